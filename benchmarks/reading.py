"""How reading scales with a file's length, and what an oversized file costs before it is refused.

Each case runs in a process of its own, so that its peak memory is its own. Times are CPU seconds without start-up.
"""

import gzip
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from wattworth.core.calendar.timeline import Timeline
from wattworth.core.errors import InputError
from wattworth.core.storage.datafile import DataFile
from wattworth.files.series.reader import read_series
from wattworth.files.settings import SeriesSettings
from wattworth.files.tables.records import read_records
from wattworth.weather.settings import SiteSettings, WeatherSettings

ZONE = "Europe/Kyiv"
SITE = {"latitude_deg": 49.84, "longitude_deg": 24.03, "timezone": ZONE}
REPEATS = 3
OVERSIZE_MB = 600
MEMORY_CAP_MB = 400


def write_meter(path: Path, years: int) -> Path:
    """Quarter hours on the local clock, with day-first dates, semicolons and decimal commas."""
    clock = Timeline(ZONE, 2015, years, 15).local.tolist()
    kwh = np.random.default_rng(1).gamma(2, 0.06, len(clock))
    rows = (
        f"{moment:%d.%m.%Y %H:%M};" + f"{value:.3f}".replace(".", ",") for moment, value in zip(clock, kwh, strict=True)
    )
    path.write_text("\n".join(["Час;Споживання, кВт·год", *rows]), encoding="cp1251")
    return path


def write_portal(path: Path, years: int) -> Path:
    """Solarman's five-minute rows on the local clock, with stamps that drift and one row in twenty dropped."""
    random = np.random.default_rng(1)
    quarters = Timeline(ZONE, 2015, years, 15).local.astype("datetime64[s]")
    clock = (quarters[:, np.newaxis] + [0, 300, 600] + random.integers(0, 120, (len(quarters), 3))).ravel()
    clock = clock[random.random(len(clock)) > 0.05].tolist()
    made, used = random.gamma(2, 300, (2, len(clock))).tolist()
    rows = (
        f"Home,{moment:%Y/%m/%d %H:%M:%S},UTC+02:00,{pv:.2f},{load:.2f},{pv - load:.2f},{n % 100}.00"
        for n, (moment, pv, load) in enumerate(zip(clock, made, used, strict=True))
    )
    header = "Plant Name,Updated Time,Time Zone,Production Power(W),Consumption Power(W),Grid Power(W),SoC(%)"
    path.write_text("\n".join([header, *rows]))
    return path


def write_weather(path: Path, years: int) -> Path:
    """A plain table of quarter hours in UTC, with global irradiance alone, so that it must be split."""
    utc = Timeline(ZONE, 2015, years, 15).utc
    random = np.random.default_rng(1)
    day = (utc - utc.astype("datetime64[Y]")) / np.timedelta64(1, "D")
    declination, latitude = -0.409 * np.cos(2 * np.pi * (day + 10) / 365), np.radians(SITE["latitude_deg"])
    turn = -np.cos(2 * np.pi * (day + SITE["longitude_deg"] / 360))
    sine = np.maximum(np.sin(latitude) * np.sin(declination) + np.cos(latitude) * np.cos(declination) * turn, 0)
    cloud = random.uniform(0, 1, len(utc))
    columns = (sine * (1000 - 700 * cloud), cloud, random.normal(9, 6, len(utc)), random.gamma(4, 1, len(utc)))
    rows = (f"{t}Z,{g:.1f},{c:.2f},{a:.1f},{w:.1f}" for t, g, c, a, w in zip(utc, *columns, strict=True))
    path.write_text("\n".join(["time,ghi_w_m2,cloud_fraction,temperature_degc,wind_m_s", *rows]))
    return path


def write_scenarios(path: Path) -> Path:
    rows = (f"row-{n},base,{1 + n / 1000},{100_000 + 7 * n},{n % 20}%" for n in range(10_000))
    path.write_text("\n".join(["name,extends,pv.dc_kw,model.capex,discount_rate", *rows]))
    return path


def write_oversized(folder: Path) -> dict[str, Path]:
    megabyte = b"0,0\n" * 250_000
    plain, packed, book = (folder / name for name in ("plain.csv", "packed.csv.gz", "book.xlsx"))
    with plain.open("wb") as stream:
        stream.truncate(OVERSIZE_MB * len(megabyte))
    packed.write_bytes(gzip.compress(megabyte) * OVERSIZE_MB)
    with zipfile.ZipFile(book, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("[Content_Types].xml", "")
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for _ in range(OVERSIZE_MB):
                sheet.write(megabyte)
    return {"CSV": plain, "gzip": packed, "xlsx": book}


def run_case(case: str, path: Path) -> None:
    if case == "oversized":
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP_MB * 10**6,) * 2)
    if case.startswith("weather"):
        # Only here, so that pvlib does not count in the memory of the other cases.
        from wattworth.weather.stage import compute
    started, refusal = time.process_time(), ""
    try:
        if case == "scenarios":
            read_records(DataFile.at(path))
        elif case.startswith("weather"):
            compute(WeatherSettings(file=DataFile.at(path)).request(SiteSettings(**SITE), None, 15))
        else:
            timeline = Timeline(ZONE, 2015, 10 if case.endswith(" 10") else 1, 15)
            read_series(SeriesSettings(file=DataFile.at(path)), "power", timeline, "load")
    except InputError as error:
        refusal = str(error)
    seconds = time.process_time() - started
    # The kernel's own figure, since ru_maxrss starts from that of the parent.
    peak_kb = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM"))
    print(json.dumps({"seconds": seconds, "peak_mb": int(peak_kb.split()[1]) * 1024 / 1e6, "refusal": refusal}))


def measure(case: str, path: Path, repeats: int = REPEATS) -> tuple[float, float]:
    """The best time and the peak memory."""
    command = [sys.executable, __file__, case, str(path)]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    runs = [json.loads(subprocess.check_output(command, env=one_thread)) for _ in range(repeats)]
    if ("limit" not in runs[0]["refusal"]) if case == "oversized" else runs[0]["refusal"]:
        sys.exit(f"{path.name}: {runs[0]['refusal'] or 'was not refused'}")
    return min(run["seconds"] for run in runs), max(run["peak_mb"] for run in runs)


def scaling(kind: str, write: Callable[[Path, int], Path], folder: Path) -> list[tuple[str, float, float]]:
    one, _ = measure(f"{kind} 1", write(folder / "one.csv", 1))
    ten, peak = measure(f"{kind} 10", write(folder / "ten.csv", 10))
    print(f"Rows of {kind}: one year in {one:.2f} s, ten in {ten:.2f} s")
    return [(f"{kind}, ten years / one year, time", ten / one, 12), (f"{kind}, ten years, peak MB", peak, 1000)]


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        results = [
            *scaling("meter", write_meter, folder),
            *scaling("portal", write_portal, folder),
            *scaling("weather", write_weather, folder),
            ("10,000 scenario rows, s", measure("scenarios", write_scenarios(folder / "rows.csv"))[0], 0.5),
        ]
        for form, path in write_oversized(folder).items():
            seconds, peak = measure("oversized", path, 1)
            results.append((f"{OVERSIZE_MB} MB {form} refused, s", seconds, 2))
            results.append((f"{OVERSIZE_MB} MB {form} refused, peak MB", peak, MEMORY_CAP_MB))
    for label, value, target in results:
        print(f"{label:<38}{value:8.2f}   at most {target:<6}{'' if value <= target else 'MISSED'}")
    return int(any(value > target for _, value, target in results))


if __name__ == "__main__":
    sys.exit(run_case(sys.argv[1], Path(sys.argv[2])) if sys.argv[1:] else main())
