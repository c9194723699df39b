import os
import subprocess
import sys
from importlib.resources import files

import pyarrow as pa
import pyarrow.parquet as pq

from wattworth.files.tables.columnar import read_columnar

PROBE = """
import datetime, zoneinfo
from wattworth.core.calendar.timeline import Timeline
from wattworth.files.settings import zone_named
print(Timeline("Europe/Kyiv", 2023).utc[0], zone_named("Europe/Atlantis"))
print(datetime.datetime(2023, 1, 1, tzinfo=zoneinfo.ZoneInfo("Europe/Kyiv")).utcoffset())
"""


def test_the_system_s_database_is_neither_read_nor_taken_from_the_user(tmp_path):
    (tmp_path / "Europe").mkdir()
    for city in ("Kyiv", "Atlantis"):
        (tmp_path / "Europe" / city).write_bytes(files("tzdata").joinpath("zoneinfo", "Asia", "Tokyo").read_bytes())
    doctored = os.environ | {"PYTHONTZPATH": str(tmp_path)}
    printed = subprocess.run([sys.executable, "-c", PROBE], env=doctored, capture_output=True, text=True, check=True)
    assert printed.stdout.split() == ["2022-12-31T22:00:00", "None", "9:00:00"]


def test_parquet_stamps_follow_the_package_s_rules():
    """Arrow reads the system's files, and knows no summer time after their table ends in 2037."""
    july_2040 = 2_224_713_600
    zones = ("Europe/Kyiv", "America/St_Johns", "UTC", "+02:00")
    table = pa.table({zone: pa.array([july_2040, None], pa.timestamp("s", zone)) for zone in zones})
    pq.write_table(table, sink := pa.BufferOutputStream())
    assert read_columnar(bytes(sink.getvalue()), "stamps.parquet").rows[1:] == [
        ["2040-07-01 03:00:00+0300", "2040-06-30 21:30:00-0230", "2040-07-01 00:00:00Z", "2040-07-01 02:00:00+0200"],
        [""] * 4,
    ]
