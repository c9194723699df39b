"""What stands beside the site's fields: its use, bill and outages with nothing built."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from wattworth.app.clients.client_files import SITE
from wattworth.app.clients.client_forms import ClientForms
from wattworth.app.clients.uploads import inspected, suggested
from wattworth.app.forms.fields import Scope
from wattworth.app.forms.towns import town_at
from wattworth.app.forms.use_form import FILE_KEYS
from wattworth.app.web.controls import Controls
from wattworth.app.web.workplace import Workplace
from wattworth.core.catalogue import LOAD
from wattworth.core.charts import MONTH_AXIS, Axis, Bars, Chart
from wattworth.core.result import Result
from wattworth.core.text import Text, say
from wattworth.models.prosumer.terms import BASELINE_BILL, BASELINE_UNSERVED_HOURS
from wattworth.models.quote import hours_text
from wattworth.report.locales.messages import Locale


def site_content(workplace: Workplace, controls: Controls) -> dict[str, Any]:
    """That of `site.html`."""
    forms, is_sound = controls.forms, controls.check(SITE)
    (assessed, is_stale), scope = workplace.answer(forms, SITE), forms.scope(SITE)
    content = {
        "town": town_at(scope.at("site.latitude_deg"), scope.at("site.longitude_deg")),
        "is_stale": is_stale or not is_sound,
        "is_sound": is_sound,
        "doubts": list(_doubts(forms, scope)),
        "figures": [],
    }
    if assessed is None or (result := assessed.result) is None:
        return content
    bars = Bars("", np.arange(1.0, 13), result.tables["monthly"].get(LOAD, np.zeros(12)))
    chart = Chart("use", say("What is used in each month"), MONTH_AXIS, Axis(say("Energy"), "kWh"), (bars,))
    return content | {
        "figures": list(_figures(result, forms.locale)),
        "chart": (workplace.chart_address(chart, forms.locale, result.currency), chart.title),
        "warnings": controls.plain.of_notes(note for note in result.notes if note.kind == "warning"),
        "understood": controls.plain.of_notes(note for note in result.notes if note.kind != "warning"),
        "has_file": any(scope.at(f"{block}.file") for block in FILE_KEYS),
    }


def _figures(result: Result, locale: Locale) -> Iterator[tuple[Text, str]]:
    values = {name: metric.value or 0.0 for name, metric in result.metrics.items()}
    used, bill, dark = (values.get(term.name, 0.0) for term in (LOAD, BASELINE_BILL, BASELINE_UNSERVED_HOURS))
    yield say("Used in a year"), locale.quantity(used, "kWh", "")
    yield say("Electricity bill in the first year"), locale.quantity(bill, "currency", result.currency)
    yield say("Hours without power in the first year"), hours_text(dark, locale)


def _doubts(forms: ClientForms, site: Scope) -> Iterator[tuple[Text, list[str]]]:
    """A run reads a file as its settings say, and cannot know that those were only suggested."""
    for block in (block for block in FILE_KEYS if site.at(f"{block}.file")):
        found = inspected(forms.appraiser.files(), str(site.at(f"{block}.file")))
        keys = suggested(found, block).keys()
        if found.format and not keys and block == "load":
            yield say("This does not look like a file of consumption. Check the chart."), []
        elif found.lacks and keys - {"file"}:
            lead = say("The file leaves something open, which was filled in for you. Check the total and the chart.")
            yield lead, [problem.what for problem in found.lacks]
