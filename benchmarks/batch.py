"""10,000 twenty-year hourly `prosumer` rows from one table, on two cores."""

import random
import tempfile
from pathlib import Path

from measuring import Usage, bare_no_op_seconds, report, wattworth

HOME = """\
currency: UAH
start_year: 2026
years: 20
discount_rate: 0.12
weather: {pvlib: 723170TYA.CSV}
pv: {dc_kw: 5, tilt_deg: 30, degradation_rate: 0.005, capex_per_kw: 17000, opex_rate: 0.01}
load: {annual_kwh: 5000}
battery: {capacity_kwh: 10, power_kw: 5, reserve_fraction: 0.5, capex_per_kwh: 9000, life_years: 12, fade_rate: 0.02}
grid: {outages: {evening: {from: '17:00', to: '21:00', months: [12, 1, 2]}}}
tariff:
  buy:
    price_per_kwh: {value: 4.32, growth_rate: 0.08}
    zones: [{from: '23:00', to: '07:00', factor: 0.5}]
  sell:
    green: {until_year: 2029, netting: monthly, price_per_kwh: 5.9, tax_rate: 0.23}
    market: {netting: hourly, price_per_kwh: 2.5}
model: {kind: prosumer}
"""
COLUMNS = "name,extends,pv.dc_kw,battery.capacity_kwh,tariff.buy.price_per_kwh.value,pv.tilt_deg,weather.pvlib\n"
SITES = ("723170TYA.CSV", "703165TY.csv", "12839.tm2")


def write(study: Path, count: int, edited: bool = False) -> Path:
    """Every row has its own sizes and price, on one of three sites and ten tilts."""
    draw = random.Random(1)
    rows = [
        f"home-{n},home,{draw.uniform(2, 30):.3f},{draw.uniform(2, 30):.3f},"
        f"{draw.uniform(3, 8) + (edited and n == 7):.3f},{draw.randrange(10, 60, 5)},{draw.choice(SITES)}\n"
        for n in range(count)
    ]
    for path, text in (("parts/home.yaml", HOME), ("scenarios/homes.csv", COLUMNS + "".join(rows))):
        (study / "config" / path).parent.mkdir(parents=True, exist_ok=True)
        (study / "config" / path).write_text(text)
    return study


def run(study: Path, checkout: Path | None = None) -> Usage:
    return wattworth("run", study, "--", "--cores", 2, checkout=checkout)


def megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(write(folder / "compile", 2))
        small, cold = run(write(folder / "small", 1_000)), run(write(large := folder / "large", 10_000))
        jobs = len(list(large.glob("results/store/specs/*/*")))
        sizes = [megabytes(large / part) for part in ("results/store", "results", "data/history")]
        page = (large / "results/report.html").stat().st_size / 1e6
        idle, edited = run(large), run(write(large, 10_000, edited=True))
    bare = bare_no_op_seconds()
    print(f"Seconds: bare no-op {bare:.2f}; 1,000 rows {small.seconds:.1f}; 10,000 rows {cold.seconds:.1f}.")
    print(
        f"{jobs} jobs. MB on disk: store {sizes[0]:.0f}, published {sizes[1] - sizes[0]:.0f}, history {sizes[2]:.1f}."
    )
    report(
        [
            ("Cold, in bare no-ops", cold.seconds / bare, 80),
            ("Nothing to do, in bare no-ops", idle.seconds / bare, 6),
            ("One row edited, in bare no-ops", edited.seconds / bare, 15),
            ("Time of 10,000 rows over that of 1,000", cold.seconds / small.seconds, 10),
            ("Largest process, MB", max(cold.megabytes, edited.megabytes), 2000),
            ("The study's page, MB", page, 5),
        ]
    )
