"""Install the checkout into this Python with each dependency at its lower bound, and check that this is what it has."""

import re
import subprocess
import sys
import tempfile
import tomllib
from importlib.metadata import version
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
_TIED = {"llvmlite", "pydantic-core"}
"""Each release of numba or pydantic takes only its own release of these."""
_LEFT_OUT = "snakemake-executor-plugin-slurm"
"""It needs a newer NumPy than Intel Macs can have. Its bound must be its pin, which `.ci/slurm` runs."""


def floors(dependencies: list[str]) -> dict[str, str]:
    """The lower bound of each dependency. One without a bound is refused."""
    found = {}
    for dependency in dependencies:
        if not (bound := re.match(r"([\w.-]+)>=([\d.]+)", dependency)):
            sys.exit(f"pyproject.toml gives no lower bound in {dependency!r}. Write NAME>=VERSION.")
        found[_canonical(bound[1])] = bound[2]
    return found


def require_same(wanted: dict[str, str], found: dict[str, str], where: str) -> None:
    """Stop unless each version that was found is its floor."""
    wrong = [name for name in wanted if _release(found[name]) != _release(wanted[name])]
    if wrong:
        sys.exit("\n".join(f"{name} is {found[name]} {where}, but its floor is {wanted[name]}." for name in wrong))


def _canonical(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def _release(written: str) -> str:
    return re.sub(r"(\.0)+$", "", written)


def _install(*arguments: str) -> None:
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *arguments]
    subprocess.run(command, check=True)


def main() -> None:
    """Indirect dependencies keep their pins, so that a new release of one cannot fail the check."""
    wanted = floors(tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]["dependencies"])
    lines = re.findall(r"^([\w.-]+)==(\S+)$", (CHECKOUT / "constraints.txt").read_text(), re.MULTILINE)
    pins = {_canonical(name): pin for name, pin in lines}
    require_same({_LEFT_OUT: wanted.pop(_LEFT_OUT)}, pins, "in constraints.txt")
    with tempfile.TemporaryDirectory() as folder:
        indirect = Path(folder) / "constraints.txt"
        indirect.write_text("".join(f"{name}=={pins[name]}\n" for name in pins.keys() - wanted.keys() - _TIED))
        _install("--constraint", str(indirect), *(f"{name}=={floor}" for name, floor in wanted.items()))
    _install("--no-deps", str(CHECKOUT))
    require_same(wanted, {name: version(name) for name in wanted}, "as installed")
    print("Installed the floors:", ", ".join(f"{name} {version(name)}" for name in wanted))


if __name__ == "__main__":
    main()
