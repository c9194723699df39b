import calendar

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from wattworth.core.calendar.timeline import Timeline
from wattworth.equipment.outages.random_years import RandomPattern, random_minutes
from wattworth.files.time.gaps import runs

UTC = Timeline("UTC", 2025, step_minutes=30)
# Clocks that change by half an hour (Lord Howe), and at midnight on the first of a month (Asunción, Havana).
ZONES = ["UTC", "Europe/Kyiv", "Asia/Kathmandu", "Australia/Lord_Howe", "America/Asuncion", "America/Havana"]
CALENDARS = [Timeline(zone, year, step_minutes=30) for zone in ZONES for year in (2020, 2023)]


def pattern(hours=4, spell=3.3, persistence=0.6, seed=1):
    return RandomPattern(tuple(np.broadcast_to(hours, 12).tolist()), spell, persistence, seed)


def minutes(outages, realisation=0, timeline=UTC, year=0):
    return random_minutes(outages, realisation, timeline, timeline.steps(year))


def half_hours(outages, count=10):
    """By realisation, day and half hour."""
    return np.array([minutes(outages, n)[:, 0].reshape(365, 48) for n in range(count)])


def spell_hours(dark):
    begins, ends = runs(dark.ravel())
    return (ends - begins) / 2


def departures(dark):
    """Each day's dark hours less the mean of its month."""
    months = np.split(dark.sum(axis=2) / 2, np.cumsum(calendar.mdays[1:12]), axis=1)
    return np.hstack([days - days.mean(axis=1, keepdims=True) for days in months])


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    hours=st.lists(st.floats(0, 24), min_size=12, max_size=12),
    spell=st.floats(0.5, 12) | st.floats(0.5, 720),
    persistence=st.floats(0, 0.99),
    seed=st.integers(0, 2**32),
    timeline=st.sampled_from(CALENDARS),
)
@example(hours=[23.99] * 12, spell=0.5, persistence=0.99, seed=0, timeline=CALENDARS[2])
@example(hours=[0.01] * 12, spell=720, persistence=0, seed=0, timeline=CALENDARS[2])
def test_each_local_month_has_its_hours_in_whole_half_hours(hours, spell, persistence, seed, timeline):
    dark = minutes(pattern(hours, spell, persistence, seed), seed % 7, timeline)
    days = np.array([calendar.monthrange(timeline.first_year, month)[1] for month in range(1, 13)])
    whole = timeline.monthly_totals(np.ones(len(timeline)))
    wanted = np.where(np.equal(hours, 24), whole, np.minimum(hours * days, whole))
    assert (dark == dark[:, :1]).all()
    assert timeline.monthly_totals(dark[:, 0] * 1.0) == pytest.approx(wanted, abs=0.25 + 1e-9)


@pytest.mark.parametrize("timeline", CALENDARS, ids=lambda each: f"{each.timezone}-{each.first_year}")
def test_24_hours_darken_their_own_month_whatever_the_clock_does(timeline):
    dark = minutes(pattern([0, 0, 24, 0, 0, 0, 0, 0, 0, 24, 0, 24]), 0, timeline)
    assert (dark[:, 0] == np.isin(timeline.month, [3, 10, 12])).all()


@pytest.mark.parametrize("zone", ["Europe/Kyiv", "Australia/Lord_Howe"])
def test_the_step_and_the_years_around_change_nothing(zone):
    alone = minutes(pattern(), 2, Timeline(zone, 2024))
    assert alone.shape == (366 * 24, 60)
    for step in (60, 30, 15):
        assert np.array_equal(minutes(pattern(), 2, Timeline(zone, 2023, 3, step), 1).ravel(), alone.ravel())


@pytest.mark.parametrize(("zone", "year"), [("Asia/Pyongyang", 2015), ("Asia/Pyongyang", 2018)])
def test_a_year_that_moves_its_zone_by_half_an_hour_is_filled(zone, year):
    timeline = Timeline(zone, year, 2)
    for index in (0, 1):
        assert minutes(pattern(24), 0, timeline, index).all()


def test_seeds_and_realisations_give_years_of_their_own():
    years = {minutes(pattern(seed=seed), n).tobytes() for seed in (0, 1, 2, 1) for n in (0, 1, 2)}
    assert len(years) == 9


def test_a_month_does_not_depend_on_the_hours_of_another():
    others = UTC.month != 2
    for february in (0, 9, 24):
        assert np.array_equal(minutes(pattern([4, february] + [4] * 10))[others], minutes(pattern())[others])


def test_more_hours_fall_on_the_same_bad_days():
    mild, harsh = (departures(half_hours(pattern(hours), 3)).ravel() for hours in (4, 8))
    assert np.corrcoef(mild, harsh)[0, 1] > 0.85


@pytest.mark.parametrize(
    ("hours", "spell", "persistence"), [(4, 3.3, 0), (4, 3.3, 0.78), (14, 5.6, 0.58), (8, 1, 0.9), (8, 2, 0.3)]
)
def test_spells_and_runs_of_bad_days_are_as_asked(hours, spell, persistence):
    dark = half_hours(pattern(hours, spell, persistence))
    days = departures(dark)
    assert spell_hours(dark).mean() == pytest.approx(spell, rel=0.05)
    assert np.corrcoef(days[:, :-1].ravel(), days[:, 1:].ravel())[0, 1] == pytest.approx(persistence, abs=0.07)


def test_spells_spread_evenly_from_half_an_hour_to_twice_their_mean():
    lengths = spell_hours(half_hours(pattern(spell=4.5)))
    assert np.percentile(lengths, [12.5, 50, 87.5]) == pytest.approx([1.5, 4.5, 7.5], abs=0.5)


def test_a_month_with_less_than_a_spell_has_one_short_one():
    assert spell_hours(minutes(pattern([0] * 3 + [0.1] + [0] * 8, spell=12))[:, 0]).tolist() == [3]


@pytest.mark.parametrize(("hours", "count", "spread"), [(4, 20, 0.1), (0.2, 150, 0.2)])
def test_no_time_of_day_is_favoured_or_spared(hours, count, spread):
    dark = half_hours(pattern(hours), count)
    starts = dark & ~np.roll(dark, 1)
    assert dark.mean(axis=(0, 1)) == pytest.approx(np.full(48, hours / 24), rel=spread)
    assert starts.sum(axis=(0, 1)) == pytest.approx(np.full(48, starts.sum() / 48), rel=3 * spread)
