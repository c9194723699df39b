"""The power curves of NREL's turbine-models package, read from its files because importing it takes seconds."""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path


@dataclass(frozen=True)
class Turbine:
    """A tabulated curve. One without `rated_kw` is generic, and gives its power per kW of nameplate."""

    speeds_m_s: tuple[float, ...]
    powers: tuple[float, ...]
    rated_kw: float | None


@cache
def curve_files() -> Mapping[str, Path]:
    """The file of each turbine, by its name."""
    spec = find_spec("turbine_models")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("turbine-models is not installed.")
    return {path.stem: path for path in sorted(Path(spec.origin).parent.glob("data/*/*.csv"))}


@cache
def turbine_named(name: str) -> Turbine:
    """One of `curve_files`, with its nameplate power."""
    path = curve_files()[name]
    rows = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    generic = "Power [-]" in rows[0]
    cells = ((row["Wind Speed [m/s]"], row["Power [-]" if generic else "Power [kW]"]) for row in rows)
    speeds, powers = zip(*((float(speed), float(power)) for speed, power in cells if speed), strict=True)
    return Turbine(speeds, powers, None if generic else _nameplate_kw(path))


def _nameplate_kw(curve: Path) -> float:
    sheet = curve.parents[2] / "specs" / curve.parent.name / f"{curve.stem}.yaml"
    # A name rounds its rating, as in 2.6MW for 2,550 kW, so it serves only where there is no data sheet.
    text = sheet.read_text(encoding="utf-8") if sheet.exists() else ""
    found = re.search(r"^rated_power: *([\d.]+)", text, re.MULTILINE) or re.search(r"_([\d.]+)kW", curve.stem)
    if found is None:
        raise LookupError(f"turbine-models gives no rating for {curve.stem}.")
    return float(found[1])
