"""Fields as a page shows them: in its language, each with what is wrong in it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from wattworth.app.clients.client_files import SITE
from wattworth.app.clients.client_forms import ClientForms, place_faults
from wattworth.app.forms.fields import FormField, SelectField
from wattworth.app.forms.number_fields import NumberField
from wattworth.app.forms.pickers import FieldGroup, Picker, Tick
from wattworth.core.errors import Problem
from wattworth.core.storage.digest import digest
from wattworth.core.text import Label, say
from wattworth.report.locales.messages import NO_BREAK, Locale, locale_for
from wattworth.report.plain_words import PlainWords
from wattworth.scenario.validation import FILL_IN


@lru_cache(maxsize=4096)
def element_id(name: str) -> str:
    """A name may hold any of a user's letters."""
    return f"e{digest(name)[:10]}"


@lru_cache(maxsize=4096)
def _caption(label: Label, unit: str, language: str) -> str:
    locale = locale_for(language)
    words = locale.text(label)
    return ", ".join(filter(None, (words[:1].upper() + words[1:], unit and locale.unit(unit, ""))))


@dataclass
class Controls:
    """Those of one client."""

    forms: ClientForms
    faults: dict[str, list[Problem]] = field(default_factory=dict)
    """By the name of a field, and by that of a file for those that belong to no field."""

    @property
    def locale(self) -> Locale:
        """The page's."""
        return self.forms.locale

    @cached_property
    def plain(self) -> PlainWords:
        """For the library's messages."""
        return PlainWords(self.locale, "prosumer")

    def check(self, name: str) -> bool:
        """Find a file's faults, and say whether it has none."""
        problems = self.forms.problems(name)
        placed = place_faults(problems, self.forms.fields(name)) if problems else {}
        self.faults |= {own or name: each for own, each in placed.items()}
        return not problems

    def kept(self, name: str, part: str, caller: Callable[[], str]) -> str:
        """A part of a file's form, which is filled again only if it has changed."""
        client, faults = self.forms.client, {own: self.fault(own) for own in self.faults if own.startswith(name)}
        given = client.files[name].data, client.files[SITE].saved, client.journal.aside.get(name), faults
        return self.forms.appraiser.remembered(digest(name, part, given, self.locale.language), caller)

    def caption(self, control: FormField) -> str:
        """Its label and unit."""
        return _caption(control.label, control.unit, self.locale.language)

    def local(self, control: FormField, text: str) -> str:
        """A number with the language's decimal mark, unless that could be taken for one of thousands."""
        is_clear = isinstance(control, NumberField) and (
            text.startswith("0.") or len(text.partition(".")[2].partition(" ")[0]) != 3
        )
        return text.replace(".", self.locale.decimal) if is_clear else text

    def worded(self, problem: Problem) -> str:
        """In the page's language, where the library has it so."""
        return self.locale.text(problem.in_a_form)

    def fault(self, name: str) -> str:
        """Those of a field or a file."""
        return "\n".join(dict.fromkeys(map(self.worded, self.faults.get(name, ()))))

    def state(self, control: FormField) -> str:
        """`wrong`, or `needed` while it is only blank."""
        problems = self.faults.get(control.name, ())
        return "" if not problems else "needed" if all(each.plain == FILL_IN for each in problems) else "wrong"

    def faulty(self, fields: Iterable[FormField]) -> list[FormField]:
        """Those that are either."""
        return [each for each in fields if each.name in self.faults]

    def trust(self, control: FormField) -> str:
        """How old and how sure the figures behind a choice are."""
        if not (abouts := control.abouts if isinstance(control, Picker) else ()):
            return ""
        date = min(about.as_of for about in abouts)
        if any(about.certainty == "unconfirmed" for about in abouts):
            return self.locale.text(say("Figures of {date}, partly unconfirmed.", date=date))
        return self.locale.text(say("Figures of {date}.", date=date))

    def summary(self, group: FieldGroup) -> Iterator[tuple[str, str]]:
        """What is folded, in a line for each inner group and one for the rest."""
        groups = [each for each in group.members if isinstance(each, FieldGroup)]
        for title, fields in [(each.title, each) for each in groups] or [("", group)]:
            yield self.locale.text(title), "; ".join(filter(None, map(self._brief, fields)))

    def _brief(self, control: FormField) -> str:
        label, text = _caption(control.label, "", self.locale.language), control.text or control.default
        label = label[:1].lower() + label[1:] if label[1:2].islower() else label
        if isinstance(control, Tick):
            return label * control.is_on
        if isinstance(control, SelectField):
            return f"{label}: {self.locale.text(control.choices[text])}" * (text != "false")
        unit = control.unit * (" " not in text) and self.locale.unit(control.unit, "", text)
        return f"{label} {self.local(control, text)}{NO_BREAK * (unit not in ('', '%'))}{unit}" * bool(text)
