"""The outages in words, for the page: when they fall, what stays on in them, and what is switched off."""

from collections.abc import Iterator
from itertools import compress

from wattworth.core.calendar.clock import clock_text, weekday_flags
from wattworth.core.text import MONTHS, WEEKDAYS, Label, Text, listed, say, sentences
from wattworth.equipment.grid import Grid
from wattworth.equipment.outages.settings import Outage
from wattworth.load.flexible import USUAL_NAMES
from wattworth.models.project import Project
from wattworth.models.prosumer.backup import Backup
from wattworth.models.prosumer.peak_power import HEATING
from wattworth.models.prosumer.settings import marks_critical

WHEN, SWITCHED_OFF, CARRIED = "when", "switched_off", "carried"
CANNOT_RUN, MAY_NOT_START, ON_FUEL, CURFEW = "cannot_run", "may_not_start", "on_fuel", "curfew"
NEEDS_RECHARGING, WITH_EXISTING = "needs_recharging", "with_existing"

_NAMED_IN_A_SENTENCE = 5


def outage_words(backup: Backup) -> dict[str, Label]:
    """Each of the phrases above that applies to a single design. `CARRIED` needs a battery or a generator."""
    if not backup.meets_outages:
        return {}
    project, conditions, power = backup.case.project, backup.conditions, backup.power
    kept, switched_off = _kept_and_switched_off(project)
    words: dict[str, Label] = {SWITCHED_OFF: sentences(*_waiting(project), switched_off)}
    if when := [text for name in conditions.outages.names_in(0) for text in _when(conditions.outages.rules[name])]:
        words[WHEN] = sentences(*when)
    if not backup.has_supply.any():
        return words
    if conditions.system.generator.rated_kw.any():
        words[ON_FUEL] = say("The generator is taken to start at once, and never to run out of fuel.")
        if hours := conditions.system.generator.hours:
            start, end = clock_text(hours.start), clock_text(hours.end)
            words[CURFEW] = say("The generator may run only from {start} to {end}.", start=start, end=end)
    if power and power.exceeds(power.running, power.strongest_kw).any():
        words[CANNOT_RUN] = power.running.appliance
    elif power and power.exceeds(power.starting, power.strongest_kw).any():
        words[MAY_NOT_START] = power.starting.appliance
    if power and power.exceeds(power.running, power.limits["generator.rated_kw"]).any():
        words[NEEDS_RECHARGING] = say(
            "The generator alone is too weak for {appliance}, so that holds only if it can recharge the battery.",
            appliance=power.running.appliance,
        )
    if any(each and each.existing for each in (project.battery, project.generator)):
        words[WITH_EXISTING] = say("That counts the equipment that is there already.")
    return words | {CARRIED: kept}


def _waiting(project: Project) -> Iterator[Text]:
    if project.load and project.load.flexible:
        names = [USUAL_NAMES.get(name, name) for name in project.load.flexible]
        yield say("These loads wait for the grid: {names}.", names=listed(names))


def _when(rule: Outage) -> Iterator[Text]:
    if window := rule.window():
        yield say("The grid is down from {start} to {end}.", start=clock_text(window.start), end=clock_text(window.end))
    elif rule.off_hours and rule.on_hours:
        yield say("The grid is down for {off:g} h and up for {on:g} h, in turn.", off=rule.off_hours, on=rule.on_hours)
    elif rule.hours_per_day:
        yield say("Outages come at random, and last {length:g} h on average.", length=rule.mean_off_hours)
        yield _daily_hours(rule.daily_hours())
    else:
        yield say("The outages are those of the file.")
    if rule.months and not rule.hours_per_day:
        yield say("That holds in these months: {months}.", months=listed([MONTHS[month - 1] for month in rule.months]))
    if rule.days:
        days = listed(list(compress(WEEKDAYS, weekday_flags(rule.days))))
        yield say("That holds on these days: {days}.", days=days)
    if rule.until_year:
        yield say("They end after {year}.", year=rule.until_year)
    else:
        yield say("They go on in every year.")


def _daily_hours(hours: tuple[float, ...]) -> Text:
    if len(set(hours)) == 1:
        return say("They take {hours:.3g} h a day.", hours=hours[0])
    from_july = [*range(6, 12), *range(6)]
    months = [
        say("{month} {hours:.3g}", month=MONTHS[month], hours=hours[month]) for month in from_july if hours[month]
    ]
    return say("Hours a day without the grid: {months}.", months=listed(months))


def _kept_and_switched_off(project: Project) -> tuple[Label, Text]:
    """A phrase for what is wanted, and a sentence on what is not."""
    if not marks_critical(project):
        share = Grid.of(project.grid).critical_load_fraction.item()
        if share == 1 and project.load and project.load.flexible:
            return say("the load that cannot wait"), say("Nothing else is switched off in outages.")
        if share == 1:
            return say("the whole load"), say("Nothing is switched off in outages.")
        text = say("In outages {share:.0%} of the load stays on, and the rest is switched off.", share=share)
        return say("{share:.0%} of the load", share=share), text
    load = project.load
    uses: list[tuple[Label, bool]] = [(name, each.critical) for name, each in load.appliances.items()] if load else []
    uses += [(HEATING, project.heating.critical)] if project.heating else []
    uses += [(say("hot water"), False)] if load and load.hot_water else []
    uses += [(say("the rest of the load"), False)] if load and (load.measured_key or load.constant_kw) else []
    on, off = ([label for label, is_critical in uses if is_critical == side] for side in (True, False))
    text = say("Kept on in outages: {names}.", names=listed(on))
    if off:
        text = sentences(text, say("Switched off: {names}.", names=listed(off)))
    if len(on) > _NAMED_IN_A_SENTENCE:
        return say("the critical load"), text
    return on[0] if len(on) == 1 else say("{first} and {last}", first=listed(on[:-1]), last=on[-1]), text
