"""What the app keeps of a study between requests. None of it is needed after a restart."""

import threading
from collections import OrderedDict
from pathlib import Path

from wattworth.app.clients.appraiser import Appraiser, Assessed
from wattworth.app.clients.client_files import SITE, locked, values_at, write_values
from wattworth.app.clients.client_forms import ClientForms
from wattworth.app.clients.making import Maker
from wattworth.core.charts import Bars, Chart, Line
from wattworth.core.errors import InputError
from wattworth.core.storage.digest import digest
from wattworth.report.locales.messages import LANGUAGES, Locale, locale_for
from wattworth.scenario.config_folder import CONFIG_FILE

_MOST_CHARTS = 64


class Workplace:
    """One study in the app."""

    def __init__(self, root: Path) -> None:
        self.root, self.appraiser, self.maker = root, Appraiser(root), Maker(root)
        self._last_good: dict[tuple[str, str], Assessed] = {}
        self.searches: dict[str, tuple[str, Assessed]] = {}
        """Each client's last, after a digest of all that it rests on."""
        self._charts: OrderedDict[str, tuple[Chart, Locale, str]] = OrderedDict()
        self._listing, self._drawing = threading.Lock(), threading.Lock()

    def locale(self, accepted: str = "") -> Locale:
        """The study's language, or until it has one the browser's."""
        wanted = (each.strip()[:2] for each in accepted.split(","))
        return locale_for(next((each for each in (self._stated_language(), *wanted) if each in LANGUAGES), "en"))

    def set_language(self, language: str) -> None:
        """For the screens, and for all that a run writes."""
        with locked(self.root):
            if language in LANGUAGES and language != self._stated_language():
                write_values(self.root, CONFIG_FILE, values_at(self.root, CONFIG_FILE) | {"language": language})

    def answer(self, forms: ClientForms, name: str) -> tuple[Assessed | None, bool]:
        """That of a file as it is saved, or else the last that it had. And whether the screen has moved on since."""
        key, assessed = (forms.client.id, name), self.appraiser.appraised(forms.asking(name))
        if assessed.result and assessed.result.ledger:
            self._last_good[key] = assessed
        last = self._last_good.get(key)
        return last, last is not assessed or any(forms.client.files[each].waits for each in (name, SITE))

    def chart_address(self, chart: Chart, locale: Locale, currency: str) -> str:
        """It is drawn only if a page asks for it, so the figures need not wait."""
        series = [(str(layer.label), layer.y.tolist()) for layer in chart.layers if isinstance(layer, Line | Bars)]
        key = digest(chart.name, series, locale.language, currency)
        with self._listing:
            self._charts[key] = chart, locale, currency
            self._charts.move_to_end(key)
            if len(self._charts) > _MOST_CHARTS:
                self._charts.popitem(last=False)
        return f"/charts/{key}.svg"

    def drawn(self, key: str) -> str:
        """Raises KeyError for one that is no longer kept."""
        from wattworth.report.figures.drawing import svg_of

        with self._drawing:
            return svg_of(*self._charts[key])

    def _stated_language(self) -> str:
        try:
            return str(values_at(self.root, CONFIG_FILE).get("language"))
        except InputError:
            return ""  # A run reports it.
