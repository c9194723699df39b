import pytest
from ruamel.yaml import YAML

from support.saved_tables import as_text, local_times, saved
from wattworth.core.calendar.timeline import Timeline
from wattworth.core.storage.datafile import DataFile
from wattworth.files.series.reader import read_series
from wattworth.files.settings import SeriesSettings
from wattworth.inspection.table_inspection import inspect_table


def test_the_proposed_settings_read_the_file(tmp_path):
    times = local_times("2023-05-01", 24 * 28)
    rows = [[f"{time:%d.%m.%Y %H:%M}", 0.5, 0.1] for n, time in enumerate(times) if n != 30]
    file = saved(tmp_path, as_text([["Час", "Спожито: фаза A", "Віддано"], *rows], ";", "cp1251"))
    found = inspect_table(file, "Europe/Kyiv")
    assert (found.format, found.step_minutes) == ("text in cp1251, separated by semicolons", 60)
    assert (found.period, found.gaps) == (
        "2023-05-01 00:00 – 2023-05-29 00:00",
        ("2023-05-02 06:00 – 2023-05-02 07:00",),
    )
    assert [column.total for column in found.columns] == pytest.approx([335.5, 67.1])
    assert ["unit: kWh" in found.lacks[0].fix, "extend" in found.lacks[1].fix] == [True, True]
    series = SeriesSettings(**YAML().load(found.yaml)["load"] | {"file": file})
    assert read_series(series, "power", Timeline("Europe/Kyiv", 2023), "load").values.sum() == pytest.approx(4380)


def test_a_table_by_year_is_proposed_as_a_schedule(tmp_path):
    found = inspect_table(saved(tmp_path, "year,retail\n2024,4\n2025,5\n"))
    assert (found.yaml, found.columns[0].mean, found.lacks) == ("{file: data.csv, column: retail}\n", 4.5, ())


def test_a_fault_in_the_stamps_is_reported_as_a_lack(tmp_path):
    found = inspect_table(saved(tmp_path, "time,kW\n01/02/2023 00:00,1\n01/02/2023 01:00,1\n"))
    assert "date_order" in found.lacks[0].fix


@pytest.mark.parametrize(
    ("path", "totals"),
    [
        ("load/dsmr_hourly_2024.csv", {"imports": 3743, "exports": 2128}),
        ("load/cumulative_registers.csv", {"imports": 1357, "exports": 861}),
        ("load/one_row_a_day.csv", {"imports": 269}),
        ("load/tauron_week.csv", {"imports": 51.5, "exports": 55.1}),
        ("weather/pvgis_series_2023.csv", {"generation": 3387}),
    ],
)
def test_totals_of_real_meters(samples, path, totals):
    found = {column.name.split()[0]: column.total for column in inspect_table(DataFile.at(samples / path)).columns}
    assert {name: found[name] for name in totals} == pytest.approx(totals, rel=0.002)


@pytest.mark.parametrize("season", ["spring", "autumn"])
def test_real_days_of_23_and_25_hours_have_no_gap(samples, season):
    found = inspect_table(DataFile.at(samples / f"load/tauron_{season}_clock_change.csv"))
    assert (found.gaps, found.period[10:16], found.period[-6:]) == ((), " 00:00", " 00:00")


def test_means_of_real_prices(samples):
    france = inspect_table(DataFile.at(samples / "prices/entsoe_france_2022.csv"))
    assert (round(france.columns[0].mean, 2), france.gaps, france.lacks) == (275.88, (), ())
    ukraine = inspect_table(DataFile.at(samples / "prices/ukraine_day_ahead_2022_2025.csv"))
    assert [round(mean) for _, mean in ukraine.columns[0].by_year] == [2671, 3374, 4522, 5293]
    assert "timezone: Europe/Kyiv" in ukraine.yaml


def test_yearly_totals_of_a_measured_plant(samples):
    (power,) = inspect_table(DataFile.at(samples / "measured/pvdaq_50_ac_power.parquet")).columns
    assert [(year, round(total)) for year, total in power.by_year] == [(2012, 4989), (2013, 5017)]


def test_a_turbines_output_is_proposed_as_wind(tmp_path):
    head = '# Renewables.ninja Wind (Point API)\n# {"params": {"capacity": "1"}}\ntime,electricity\n'
    found = inspect_table(saved(tmp_path, head + "2023-01-01 00:00,0.5\n2023-01-01 01:00,0.7\n"))
    assert list(YAML().load(found.yaml)) == ["wind"]


def test_a_power_curve_is_known(tmp_path):
    found = inspect_table(saved(tmp_path, "Speed (m/s),Power (kW)\n3,0\n8,4\n12,10\n"))
    assert YAML().load(found.yaml) == {"wind": {"power_curve": "data.csv"}}


@pytest.mark.parametrize("spelling", ["2023-{:02d}-01", "{:02d}.2023"])
def test_monthly_bills_are_proposed_as_a_load(tmp_path, spelling):
    rows = [f"{spelling.format(month)},{300 + month % 3}" for month in range(1, 13)]
    found = inspect_table(saved(tmp_path, "\n".join(["date,kWh", *rows])))
    assert (found.yaml, found.lacks) == ("load:\n  file: data.csv\n", ())
    assert found.columns[0].total == pytest.approx(3612)


def test_one_of_two_auctions_is_proposed(tmp_path):
    rows = [f"2023-01-20 {hour:02d}:00,Sequence {n},{50 + n}" for hour in range(24) for n in (1, 2)]
    found = inspect_table(saved(tmp_path, "\n".join(["time,Sequence,Price (EUR/MWh)", *rows])))
    assert YAML().load(found.yaml)["tariff"]["buy"]["hourly_price"]["direction"] == "Sequence 1"


def test_a_unit_may_stand_in_brackets_beside_each_value(tmp_path):
    rows = [f"2023-01-20 00:{minute},2,Active import (kW)" for minute in ("00", "30")]
    found = inspect_table(saved(tmp_path, "\n".join(["time,value,type", *rows])))
    assert found.columns[0].total == 2
    assert not any("Kyiv" in str(note) for note in found.notes)


@pytest.mark.parametrize(
    ("header", "at_night", "key"),
    [("Energy (kWh)", 0.3, "load"), ("Energy (kWh)", 0, "pv"), ("Генерація, кВт", 0, "pv"), ("Yield (kWh)", 0, "pv")],
)
def test_generation_is_not_proposed_as_a_load(tmp_path, header, at_night, key):
    rows = [[time.isoformat(), 4 if 8 < time.hour < 16 else at_night] for time in local_times("2023-01-01", 8760)]
    found = inspect_table(saved(tmp_path, as_text([["time", header], *rows])))
    assert list(YAML().load(found.yaml)) == [key]
    assert ("installed_kw: 4.0  # only a guess" in found.yaml) == (key == "pv")


@pytest.mark.parametrize("header", ["humidity", "Rain (mm)", "Temperature (°C)", "Voltage"])
def test_what_is_not_electric_is_not_proposed_at_all(tmp_path, header):
    rows = [[time.isoformat(), 4] for time in local_times("2023-01-01", 240)]
    found = inspect_table(saved(tmp_path, as_text([["time", header], *rows])))
    assert (found.yaml, found.lacks[0].what) == ("", "No column is of power, energy or price.")


def test_dropped_samples_do_not_lower_the_total(tmp_path):
    rows = [[time.isoformat(), 2, 1] for n, time in enumerate(local_times("2023-05-01", 288 * 10, 5)) if n % 6 != 3]
    found = inspect_table(saved(tmp_path, as_text([["time", "kW", "kW"], *rows])))
    assert {column.name: column.total for column in found.columns} == {"kW (column 2)": 480, "kW (column 3)": 240}
    assert found.gaps == ()
