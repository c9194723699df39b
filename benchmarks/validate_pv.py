"""The PV chain against PySAM's Pvwattsv8, and against a measured plant if its folder is given.

python benchmarks/validate_pv.py [FOLDER]
"""

import calendar
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.energy_peers import pvwatts_kw_per_kw
from support.handmade_weather import pv_output, typical_year
from support.measured_plant import compare

SITES = {"Greensboro": "723170TYA.CSV", "Sand Point": "703165TY.csv"}
HELD = {"south, 35°": (35, 180, "open"), "east, 60°": (60, 90, "open"), "west, 60°": (60, 270, "open")}
SHOWN = {"east wall": (90, 90, "open"), "south, 35°, `roof`": (35, 180, "roof")}
TOLERANCE = 0.025


def against_pvwatts() -> bool:
    print("| Site | Array | wattworth, kWh/kW | PVWatts | Difference | Target | Hourly RMS, W/kW |")
    print("|---|---|---|---|---|---|---|")
    met = True
    for site, name in SITES.items():
        for array, (tilt, azimuth, mounting) in (HELD | SHOWN).items():
            ours = pv_output(typical_year(name), tilt_deg=tilt, azimuth_deg=azimuth, mounting=mounting)
            theirs = pvwatts_kw_per_kw(typical_year(name), tilt, azimuth, mounting)
            difference, rms = ours.sum() / theirs.sum() - 1, np.sqrt(np.mean((ours - theirs) ** 2))
            met &= array not in HELD or abs(difference) <= TOLERANCE
            target = f"±{TOLERANCE:.1%}" if array in HELD else "none"
            totals = f"{ours.sum():,.0f} | {theirs.sum():,.0f}"
            print(f"| {site} | {array} | {totals} | {difference:+.1%} | {target} | {rms * 1000:.1f} |")
    return met


def against_measurements(folder: Path) -> None:
    hours, size_kw = compare(folder)
    print(f"\nSize fitted on 2012: {size_kw:.2f} kW. Complete hours in 2013: {len(hours):,}.\n")
    print("| 2013 | Measured, kWh | Modelled | Error |\n|---|---|---|---|")
    months = hours.groupby(hours.index.month).sum().rename(index=dict(enumerate(calendar.month_abbr)))
    for month, (measured, modelled) in (*months.iterrows(), ("Year", hours.sum())):
        print(f"| {month} | {measured:,.0f} | {modelled:,.0f} | {modelled / measured - 1:+.1%} |")
    print("\n| Daylight hours of 2013 | Mean power, W | Mean absolute error | RMS error | Correlation |")
    print("|---|---|---|---|---|")
    for clock, table in (("stamps read as local time", hours), ("stamps as labelled", compare(folder, False)[0])):
        day = table[table["modelled"] > 0] * 1000
        error = day["modelled"] - day["measured"]
        errors = f"{error.abs().mean():.0f} | {np.sqrt((error**2).mean()):.0f}"
        print(f"| {clock} | {day['measured'].mean():,.0f} | {errors} | {day['modelled'].corr(day['measured']):.3f} |")


if __name__ == "__main__":
    agrees = against_pvwatts()
    if len(sys.argv) > 1:
        against_measurements(Path(sys.argv[1]))
    sys.exit(0 if agrees else 1)
