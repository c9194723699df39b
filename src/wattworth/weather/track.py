"""Weather without gaps at the source's own step, and its passage to the steps of a timeline."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from wattworth.core.arrays import Floats, Ints
from wattworth.core.calendar.timeline import Timeline
from wattworth.files.time.samples import first_instant
from wattworth.weather.place import Place
from wattworth.weather.quantities import DNI, POA
from wattworth.weather.sun import sine_of_height

_SUN_STEP_S = 300


def edges_of(timeline: Timeline) -> Floats:
    """The start of each step and the end of the last, in seconds since 1970."""
    return first_instant(timeline) + np.arange(len(timeline) + 1) * (timeline.step_minutes * 60.0)


def middles_of(timeline: Timeline) -> Floats:
    """The middle of each step, in seconds since 1970."""
    return edges_of(timeline)[:-1] + timeline.step_minutes * 30


@dataclass(frozen=True)
class Track:
    """Samples that cover a timeline. Each stands for an interval of `step_s` around its centre, in UTC seconds."""

    centres: Floats
    step_s: float
    columns: Mapping[str, Floats]

    def nests_in(self, timeline: Timeline) -> bool:
        """Whether every step of the timeline holds the same number of samples, at the same minutes."""
        return timeline.step_minutes * 60 % self.step_s == 0 and bool(np.allclose(np.diff(self.centres), self.step_s))

    def lag_s(self, timeline: Timeline) -> float:
        """How long after the middle of a step the samples that nest in it centre."""
        return float(self.centres[self._samples_within(timeline)[:, 0]].mean() - middles_of(timeline)[0])

    def gathered(self, timeline: Timeline) -> "Track":
        """The mean of the samples that nest in each step, with the instant on which they centre."""
        samples = self._samples_within(timeline)
        means = {name: values[samples].mean(axis=0) for name, values in self.columns.items()}
        return Track(self.centres[samples].mean(axis=0), timeline.step_minutes * 60, means)

    def smoothly_on(self, timeline: Timeline) -> dict[str, Floats]:
        """Slow quantities, such as temperature: averaged into longer steps, and interpolated into shorter ones."""
        if self.nests_in(timeline):
            return dict(self.gathered(timeline).columns)
        middles = middles_of(timeline)
        return {name: np.interp(middles, self.centres, values) for name, values in self.columns.items()}

    def sampled_on(self, timeline: Timeline) -> dict[str, Floats]:
        """Wind: a row for each sample in a step. Nothing is averaged, since power goes with the cube of speed."""
        samples = self._samples_within(timeline)
        return {name: values[samples[0] if len(samples) == 1 else samples] for name, values in self.columns.items()}

    def spread_on(self, timeline: Timeline, place: Place | None) -> dict[str, Floats]:
        """Irradiance on steps that its samples do not nest in. Each sample keeps its energy and its clearness."""
        ends = (self.centres[:1] - self.step_s / 2, self.centres[-1:] + self.step_s / 2)
        old = np.concatenate([ends[0], (self.centres[1:] + self.centres[:-1]) / 2, ends[1]])
        new = edges_of(timeline)
        grid = np.arange(min(old[0], new[0]), max(old[-1], new[-1]) + 2 * _SUN_STEP_S, _SUN_STEP_S)
        height = sine_of_height(place, grid[:-1] + _SUN_STEP_S / 2) if place else np.ones(len(grid) - 1)
        spread = {}
        for name, values in self.columns.items():
            # Energy arrives evenly by a clock that runs with the sun, and that crawls at night so as never to stop.
            pace = (height > 0) * 1.0 if name in (DNI, POA) else height
            clock = np.concatenate([[0], np.cumsum(pace + 1e-4)])
            energy = np.concatenate([[0], np.cumsum(values * np.diff(old))])
            arrived = np.interp(np.interp(new, grid, clock), np.interp(old, grid, clock), energy)
            spread[name] = np.maximum(np.diff(arrived), 0) / (timeline.step_minutes * 60)
        return spread

    def only(self, *names: str) -> "Track":
        """The same samples with those of these columns that it has."""
        return replace(self, columns={name: self.columns[name] for name in names if name in self.columns})

    def _samples_within(self, timeline: Timeline) -> Ints:
        """The samples nearest to evenly spaced moments of each step. One at a step's start belongs to that step."""
        step_s = timeline.step_minutes * 60
        count = int(np.ceil(step_s / self.step_s))
        moments = edges_of(timeline)[:-1] + ((np.arange(count) + 0.5) * step_s / count)[:, np.newaxis]
        borders = (self.centres[1:] + self.centres[:-1]) / 2
        return np.asarray(np.searchsorted(borders, moments - 1e-3), dtype=np.int64)
