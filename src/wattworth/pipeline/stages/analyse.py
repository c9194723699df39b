"""The steps and the conclusion of a scenario's analyses."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from wattworth.analyses.settings import Scenario
from wattworth.analyses.steps import Step
from wattworth.pipeline.stages.appraise import evaluator_for, save_result
from wattworth.pipeline.store.results import PUBLIC, Ref, Store


@dataclass(frozen=True)
class StepWork:
    """One step, such as a run of designs or draws."""

    step: Step
    earlier: tuple[Ref, ...]
    stored: Mapping[str, Ref]

    def run(self, folder: Path, store: Store) -> None:
        """Carry it out."""
        from wattworth.analyses.execution import run_step

        run_step(self.step, [store.open(ref) for ref in self.earlier], folder, evaluator_for(self.stored, store))


@dataclass(frozen=True)
class ConclusionWork:
    """A scenario, and all the steps of its analyses."""

    scenario: Scenario
    steps: tuple[Ref, ...]
    stored: Mapping[str, Ref]

    def run(self, folder: Path, store: Store) -> None:
        """Draw the conclusion, and store it like any other scenario's result."""
        from wattworth.analyses.execution import conclude

        (folder / PUBLIC).mkdir()
        steps = [store.open(ref) for ref in self.steps]
        save_result(conclude(self.scenario, steps, folder / PUBLIC, evaluator_for(self.stored, store)), folder)
