"""What a model declares, and what it returns."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from wattworth.core import catalogue as shared
from wattworth.core.arrays import Floats
from wattworth.core.catalogue import Term
from wattworth.core.charts import Chart
from wattworth.core.errors import Problem
from wattworth.core.noted import ExplainedValue
from wattworth.core.result import Columns, LineItem, Result
from wattworth.core.settings import Settings
from wattworth.core.text import Label, Note, Text
from wattworth.core.workings import Working
from wattworth.models.case import Case
from wattworth.models.facts import Wording
from wattworth.models.headline import Headline
from wattworth.models.project import Project
from wattworth.models.quote import Quote
from wattworth.models.registry import MODULES, Registrable, declared_by

S = TypeVar("S", bound=Settings)


@dataclass(frozen=True)
class Detail:
    """What a model adds for a single design. Its columns join, or replace, those that every scenario has."""

    charts: tuple[Chart, ...] = ()
    hourly: Columns = field(default_factory=dict)
    """Each step of the first operating year."""
    monthly: Columns = field(default_factory=dict)
    """The twelve months of the first operating year."""
    yearly: Columns = field(default_factory=dict)
    """The years 0 to T."""
    words: Mapping[str, Label] = field(default_factory=dict)
    """See `Result.words`."""
    workings: tuple[Working, ...] = ()
    line_items: tuple[LineItem, ...] = ()


@dataclass(frozen=True)
class Outcome:
    """A model's answer. With several designs, a value may have a first axis with an entry for each.

    NPV, IRR and both paybacks are worked out from the ledger, and the energy metrics from the physical stages.
    If any item is `owners_only`, so are the `project_` metrics, from the others.
    An entry in `metrics` replaces any of these but the NPV.
    """

    capex: float | Floats
    ledger: Mapping[Term, Floats]
    """Each item in years 0 to T: inflows positive, nominal and undiscounted."""
    metrics: Mapping[Term, float | Floats | ExplainedValue] = field(default_factory=dict)
    discount_rates: Floats | None = None
    """The rates of years 0 to T, if they are not the scenario's `discount_rate`."""
    detail: Callable[[], Detail] = Detail
    """Called only for a single design that gets its own folder."""
    notes: tuple[Note, ...] = ()
    metric_notes: Mapping[Term, Text] = field(default_factory=dict)
    """What to know about a metric, such as the NPV, in every design. It follows any note that the metric has."""
    debt: Floats | None = None
    """What is owed at the end of each year 0 to T on a loan in the ledger. The IRR's and paybacks' notes give it."""
    construction_years: int = 0
    """The years between year 0 and the first of operation, by which the ledger and the yearly table are longer."""


@dataclass(frozen=True)
class Model(Registrable, Generic[S]):
    """An economic model. Its module must be quick to import, since planning imports it."""

    settings: type[S]
    """The `model` block, whose `kind` is a required literal."""
    appraise: Callable[[S, Case], Outcome]
    """Raises InputError for a fault that only hourly results can reveal."""
    metrics: tuple[Term, ...]
    """Every metric that it may give, beyond those that all models share."""
    items: tuple[Term, ...]
    """Every ledger item that it may write."""
    columns: tuple[Term, ...] = ()
    """Every column that it may add to the hourly, monthly and yearly tables."""
    reads: tuple[str, ...] = ()
    """The top-level blocks that it uses, such as `pv`, and `load.flexible` if it places those. Any other is refused."""
    ignores: tuple[str, ...] = ()
    """Dotted keys within those blocks that it never reads. They are refused too."""
    problems: Callable[[S, Project], Iterable[Problem]] = lambda settings, project: ()
    """Faults that settings alone reveal, with whole dotted keys. It runs for each row of a table, so it is quick."""
    sets_discount_rate: Callable[[S], bool] = lambda settings: False
    """Whether these settings make the scenario's `discount_rate` needless."""
    vector_keys: tuple[str, ...] = ()
    """For a model whose settings declare nothing: dotted keys, with `*` for any name, that it reads only by
    `Case.number` and `Case.schedule`.

    Designs that differ in these alone are appraised in one call, and are checked only against each key's own bounds.
    """

    headline: type[Headline] = Headline
    """How its page opens: the verdict, the key metrics and the sentences under them."""
    quote: Callable[[Result, Wording], Quote] | None = None
    """What a proposal shows of a detailed result. Without it, the model's scenarios cannot be offers."""
    slow_seconds: Callable[[Project], float] = lambda project: 0.0
    """Roughly how much longer than usual each design takes, even one that differs only in money. It sizes the jobs."""
    takes_many_designs: bool = False
    """Whether it reads each setting that `varies` through `per_design` or `Horizon.rows`."""

    @property
    def is_vectorised(self) -> bool:
        """Whether several designs can share a call."""
        return self.takes_many_designs or bool(self.vector_keys)


def model_named(kind: str) -> Model[Any]:
    """The model of that kind."""
    model: Model[Any] = declared_by(kind)
    return model


def catalogue() -> tuple[Term, ...]:
    """Every metric, ledger item and column of a single appraisal by a built-in model."""
    terms = [term for term in vars(shared).values() if isinstance(term, Term)]
    for model in map(model_named, MODULES):
        terms += [*model.metrics, *model.items, *model.columns]
    return tuple(dict.fromkeys(terms))
