"""Small studies with a history, run in this process so that a run takes a fraction of a second."""

import sys
from contextlib import redirect_stderr, redirect_stdout
from graphlib import TopologicalSorter
from io import StringIO
from unittest.mock import patch

from wattworth.cli.main import main
from wattworth.pipeline.job import run_job
from wattworth.pipeline.planning.preparation import prepare
from wattworth.pipeline.store.publish import publish
from wattworth.pipeline.store.results import Store
from wattworth.pipeline.store.specs import read_spec

HUT, ROWS, PRICES = "config/parts/hut.yaml", "config/scenarios/rows.csv", "data/prices.csv"
ANNUITY = 0.5 + sum(1.1**-year for year in range(1, 10)) + 0.5 * 1.1**-10
"""Of ten years at 10%, with half years at both ends. The hut's NPV is its bill times this, less the capex."""
QUARTER = {
    HUT: """\
currency: UAH
start_year: 2024
years: 10
discount_rate: 0.1
model:
  kind: off_grid_hybrid
  capex: 50000
  generation_kwh_per_year: 6000
  consumption_kwh_per_year: 2000
  retail_price_per_kwh: {file: data/prices.csv, column: retail}
""",
    ROWS: "name,extends,model.consumption_kwh_per_year\nsmall,hut,1000\nlarge,hut,5000\nmiddling,hut,2000\n",
    PRICES: b"year,retail\r\n2024,4\r\n",
}
DEARER = {PRICES: b"year,retail\r\n2024,5\r\n"}


def compute(root):
    """All of a run but its publishing."""
    plan, store = prepare(root), Store(root)
    for ref in TopologicalSorter({node.ref: node.needs for node in plan.nodes}).static_order():
        run_job(read_spec(store.spec_path(ref), store), store)
    return plan


def run(root):
    """A whole run, which gives its id."""
    plan = compute(root)
    publish(plan, Store(root))
    return plan.run_id


def on(root, *arguments, expect=0):
    """The output of a history command on a study, once its exit code is as expected."""
    output = StringIO()
    words = ["wattworth", *map(str, arguments), "--study", str(root)]
    with patch.object(sys, "argv", words), redirect_stdout(output), redirect_stderr(output):
        try:
            main()
        except SystemExit as stop:
            code, told = (1, stop.code) if isinstance(stop.code, str) else (stop.code, "")
    assert code == expect, output.getvalue() + told
    return output.getvalue() + told


def contents(folder):
    """The bytes of every file under a folder."""
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def records(root):
    """The files of the recorded runs, oldest first."""
    return sorted((root / "data/history/runs").glob("*.json"))


def flip(path, position):
    """Change one byte."""
    content = bytearray(path.read_bytes())
    content[position] ^= 1
    path.write_bytes(content)
