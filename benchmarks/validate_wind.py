"""The wind stage against windpowerlib, on the same curves and shear.

python benchmarks/validate_wind.py
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.energy_peers import windpowerlib_kw
from support.handmade_weather import typical_year
from wattworth.generation.wind import stage as wind
from wattworth.generation.wind.settings import WindSettings

SITES = {"Sand Point": "703165TY.csv", "Greensboro": "723170TYA.CSV"}
HUB_HEIGHTS_M = {"Skystream3.7_2.1kW_3.7": 15, "BergeyExcel10_8.9kW_7": 30, "VestasV82_1.65MW_82": 80}
SHEAR = 0.14
TOLERANCE = 0.005


def main() -> int:
    print("| Site | Turbine | Hub, m | wattworth, kWh | windpowerlib | Difference | Target |")
    print("|---|---|---|---|---|---|---|")
    worst = 0.0
    for site, name in SITES.items():
        for turbine, height in HUB_HEIGHTS_M.items():
            settings = WindSettings(turbine=turbine, hub_height_m=height, shear_exponent=SHEAR, losses_fraction=0)
            result = wind.compute(settings.request(), typical_year(name))
            ours = result.columns["kw_per_kw"].sum() * result.facts["rated_kw"]
            theirs = windpowerlib_kw(typical_year(name), turbine, height, SHEAR).sum()
            worst = max(worst, abs(ours / theirs - 1))
            totals = f"{ours:,.0f} | {theirs:,.0f}"
            print(f"| {site} | `{turbine}` | {height} | {totals} | {abs(ours / theirs - 1):.3%} | {TOLERANCE:.1%} |")
    return int(worst > TOLERANCE)


if __name__ == "__main__":
    sys.exit(main())
