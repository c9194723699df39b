"""The prosumer model's bills against PySAM's Utilityrate5, and its dispatch against Microgrids.py.

python benchmarks/validate_prosumer.py
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support import prosumer_peers as peers

TOLERANCE = 1e-6


def main() -> int:
    pairs = {f"bill: {name}": (peers.our_bill(name), peers.utilityrate5_bill(name)) for name in peers.TARIFFS}
    for name in peers.PLANTS:
        ours = peers.our_off_grid_year(name)
        pairs |= {f"{name}: {metric}": (ours[metric], value) for metric, value in peers.microgrids_year(name).items()}
    print(f"{'':<42}{'wattworth':>12}{'peer':>12}{'difference':>12}")
    for name, (own, theirs) in pairs.items():
        print(f"{name:<42}{own:>12,.2f}{theirs:>12,.2f}{own / theirs - 1:>12.0e}")
    worst = max(abs(own / theirs - 1) for own, theirs in pairs.values())
    print(f"The largest relative difference is {worst:.0e}, and the target is at most {TOLERANCE:.0e}.")
    for name in peers.DIFFERING:
        print(f"{'other rules: ' + name:<42}{peers.our_bill(name):>12,.2f}{peers.utilityrate5_bill(name):>12,.2f}")
    return int(worst > TOLERANCE)


if __name__ == "__main__":
    sys.exit(main())
