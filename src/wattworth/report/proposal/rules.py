"""A study's proposals, read and held against the scenarios that they name."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from wattworth.analyses.compare.rules import searched_baseline, unshared_key
from wattworth.analyses.entries import Entry
from wattworth.core.errors import InputError, NoSuchName, Problem, suggest
from wattworth.models.contract import model_named
from wattworth.report.proposal.settings import ProposalSettings
from wattworth.scenario.config_folder import FIRM_FILE, PROPOSALS, yaml_layer, yaml_shelf
from wattworth.scenario.layers import Layer
from wattworth.scenario.study_files import StudyFiles
from wattworth.scenario.validation import validate


@dataclass(frozen=True)
class Proposal:
    """A valid one."""

    name: str
    source: str
    settings: ProposalSettings
    exchange_rate: float | None
    """What one unit of `also_in` costs in the first year."""


class Proposals:
    """Those of `config/proposals/`. They are known once all the study's scenarios have passed through `watching`."""

    def __init__(self, files: StudyFiles) -> None:
        self.valid: list[Proposal] = []
        self._read: dict[str, tuple[Layer, ProposalSettings]] = {}
        self._problems: list[Problem] = []
        for name, read in yaml_shelf(files, PROPOSALS).items():
            try:
                self._read[name] = (layer := read()), _settings(layer, files)
            except InputError as error:
                self._problems += error.problems

    def watching(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """The entries as they are. This ends by raising the faults of the scenarios and of the proposals together."""
        wanted = {name for _, settings in self._read.values() for name in settings.offers}
        offers: dict[str, Entry] = {}
        names = []
        try:
            for entry in entries:
                names.append(entry.name)
                offers |= {entry.name: entry} if entry.name in wanted else {}
                yield entry
        except InputError as error:
            raise InputError(*error.problems, *self._problems) from None
        for name, (layer, settings) in self._read.items():
            missing = (
                NoSuchName(f"names {offer}, which is no scenario.", suggest(Path(offer).stem, names), "offers")
                for offer in settings.offers
                if offer not in offers
            )
            named = [offers[offer] for offer in settings.offers if offer in offers]
            if problems := [*missing, *unfit(named)] or [*unlike(named), *_rate_problems(settings, named)]:
                self._problems += (replace(problem, place=layer.place_of(problem.key)) for problem in problems)
            else:
                self.valid.append(Proposal(name, layer.source, settings, _rate(settings.also_in, named)))
        if self._problems:
            raise InputError(*dict.fromkeys(self._problems))


def _settings(layer: Layer, files: StudyFiles) -> ProposalSettings:
    written = {key: value for key, value in layer.data.items() if value is not None}
    of_scenarios = {"extends": layer.extends, "about": layer.about}
    of_firm = layer
    if "firm" not in written and (files.root / FIRM_FILE).exists():
        of_firm = files.parse(yaml_layer, files.find(FIRM_FILE))
        if other := next((key for key in of_firm.data if key != "firm"), None):
            raise InputError(Problem("is not read here.", "Put all under firm:.", other, of_firm.place_of(other)))
        written |= of_firm.data
    try:
        return validate(ProposalSettings, written | {key: value for key, value in of_scenarios.items() if value}, files)
    except InputError as error:
        places = ((each, of_firm if each.key.partition(".")[0] == "firm" else layer) for each in error.problems)
        raise InputError(*(replace(each, place=own.place_of(each.key)) for each, own in places)) from None


def unfit(offers: Iterable[Entry]) -> Iterator[Problem]:
    """Each scenario that cannot be an offer."""
    for entry in offers:
        if (scenario := entry.scenario) is None:
            what, fix = f"is invalid: {entry.problems[0].key} {entry.problems[0].what}", "Name another point."
        elif scenario.kind is None or model_named(scenario.kind).quote is None:
            what, fix = "has no bills and outages to show.", "Give it model: {kind: prosumer}."
        elif not entry.detail:
            what, fix = "is not appraised in detail.", f"Write detail: true in {entry.own.place}."
        elif entry.resized:
            what = f"has {entry.resized[0]} at a price that was given for another size, or without it."
            fix = f"Give its own price, or that of this equipment's items, in {entry.own.place}."
        elif any(key.startswith("offer.") for key in scenario.chosen_keys):
            what, fix = "searches for its own price.", "State the price that is offered, and remove the search."
        elif key := searched_baseline(scenario):
            what, fix = f"searches for {key}, and that is the client's own.", "State that value in the scenario."
        else:
            continue
        yield Problem(f"names {entry.name}, which {what}", fix, "offers")


def unlike(offers: list[Entry]) -> Iterator[Problem]:
    """Each offer that does not share the first one's baseline."""
    first, *others = offers
    for other in others:
        if first.scenario and other.scenario and (key := unshared_key(first.scenario, other.scenario)):
            places = " and ".join(dict.fromkeys(each.stack.place_of(key) for each in (first, other)))
            what = f"names {first.name} and {other.name}, which do not share a baseline: they differ in {key}."
            yield Problem(what, f"See {places}. Put all that is the client's in one part, which both extend.", "offers")


def _rate_problems(settings: ProposalSettings, offers: list[Entry]) -> Iterator[Problem]:
    if (code := settings.also_in) == offers[0].currency:
        yield Problem(f"is {code}, which is the offers' own currency.", "Remove it, or name another.", "also_in")
    elif code and _rate(code, offers) is None:
        fix = f"Add exchange_rates: {{{code}: RATE}} to the scenarios, in {offers[0].currency} per {code}."
        yield Problem(f"is {code}, for which no offer has an exchange rate.", fix, "also_in")


def _rate(code: str | None, offers: list[Entry]) -> float | None:
    for scenario in filter(None, (entry.scenario for entry in offers)):
        if code in scenario.exchange_rates:
            return float(scenario.horizon.unconverted(scenario.exchange_rates[code])[0])
    return None
