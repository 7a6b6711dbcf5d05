"""The Orange learners for strictly and softly falling rule lists."""

import inspect
from dataclasses import dataclass, fields
from typing import Any, Literal

import numpy as np
from Orange.classification import Learner
from Orange.data import Domain, Instance, Table
from Orange.util import dummy_callback, wrap_callback

from ._classifier import FRLClassifier
from ._fitting.settings import FRLSettings
from ._messages.checks import check_choice, check_number, check_target, check_weight
from ._messages.notices import warn
from ._miner import AntecedentMiner, ProgressCallback, check_miner, settings_of
from ._preparation import catalogue
from ._preparation.misreading import signs_of_misreading
from ._preparation.training import TrainingSet, check_table, class_problem
from .core.control import COMPILING as COMPILING
from .core.control import Monitor, run_watched
from .core.rows.bitsets import BitSets

Search = Literal["branch-and-bound", "monte-carlo"]

RULE_COST = 0.01
EFFORT = 0.2
MAX_COST = 1e9
#: The share of the progress bar that mining takes.
MINING_SHARE = 0.2


@dataclass(frozen=True)
class Mined:
    """A table made ready for a search. It serves any weight and any costs."""

    original: Table
    catalogue: catalogue.Catalogue
    sets: BitSets
    notices: tuple[str, ...]


class RuleListLearner(Learner):
    """What the strict and the soft learner share."""

    __returns__ = FRLClassifier
    supports_weights = True

    target: str | None
    weight: float | str
    rule_cost: float
    max_rules: int | None
    min_captured: int
    extra_rules: int
    search: str
    effort: float | None
    time_limit: float | None
    iterations: int
    stop_probability: float
    curiosity: float
    random_state: int | None
    miner: AntecedentMiner | None

    def _configure(self, name: str, arguments: dict[str, Any]) -> None:
        Learner.__init__(self, arguments["preprocessors"])
        for argument, value in arguments.items():
            if argument not in ("self", "preprocessors", "__class__"):
                setattr(self, argument, value)
        self.name = name
        self._check()

    @property
    def params(self) -> dict[str, Any]:
        """The arguments that would make this learner again."""
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    @property
    def fitted_parameters(self) -> list[Learner.FittedParameter]:
        return [
            # Without a maximum, Parameter Fitter takes the present value, which may be None.
            self.FittedParameter("max_rules", "Most rules", int, 0, 9),
            self.FittedParameter("min_captured", "Fewest rows in a rule", int, 1, None),
            self.FittedParameter("extra_rules", "Extra rules", int, 0, None),
        ]

    def incompatibility_reason(self, domain: Domain) -> str | None:
        return class_problem(domain)

    def __call__(
        self, data: Table, progress_callback: ProgressCallback | None = None
    ) -> FRLClassifier:
        """Learn a list. An exception raised by `progress_callback` stops the fit at once."""
        callback = progress_callback or dummy_callback
        if isinstance(data, Instance):
            data = Table.from_list(data.domain, [data])
        callback(0, "Preprocessing...")
        mined = self._mine(data, wrap_callback(callback, end=MINING_SHARE))
        model = self._fit_mined(mined, wrap_callback(callback, start=MINING_SHARE))
        callback(1)
        warn(model.notices)
        return model

    def fit_storage(self, data: Table) -> FRLClassifier:
        """Learn from a table that is already preprocessed."""
        return self._fit_mined(self._mine(data, dummy_callback, preprocess=False), dummy_callback)

    def _mine(self, data: Table, callback: ProgressCallback, preprocess: bool = True) -> Mined:
        self._check()
        check_table(data)
        miner = settings_of(self.miner or AntecedentMiner())
        prepared = self.preprocess(data) if preprocess else data
        catalogue.check_size(miner, len(prepared), prepared.domain.attributes)

        def job(monitor: Monitor) -> Mined:
            training = TrainingSet(prepared, self.target)
            found = catalogue.mine(miner, training, monitor, until=0.8)
            notices = (*training.notices(), *signs_of_misreading(data))
            return Mined(data, found, found.distinct_bit_sets(monitor), notices)

        return run_watched(job, callback)

    def _fit_mined(self, mined: Mined, callback: ProgressCallback) -> FRLClassifier:
        def job(monitor: Monitor) -> FRLClassifier:
            from ._fitting.frl import fit_list  # Numba loads at the first fit, not with the canvas

            found = fit_list(self._settings(), mined.catalogue, mined.sets, mined.notices, monitor)
            return FRLClassifier(
                *found, mined.catalogue.training.data.domain, mined.original.domain
            )

        model = run_watched(job, callback)
        model.name, model.original_data = self.name, mined.original
        model.used_vals = [np.unique(mined.catalogue.training.classes)]
        return model

    def _settings(self) -> FRLSettings:
        names = {field.name for field in fields(FRLSettings)}
        return FRLSettings(**{name: self.params[name] for name in names & self.params.keys()})

    def _check(self) -> None:
        check_target(self.target)
        check_weight(self.weight)
        check_number("rule_cost", self.rule_cost, 0, MAX_COST)
        if hasattr(self, "rise_cost"):
            check_number("rise_cost", self.rise_cost, 0, MAX_COST)
        check_number("max_rules", self.max_rules, 0, whole=True, also=[None])
        check_number("min_captured", self.min_captured, 1, whole=True)
        check_number("extra_rules", self.extra_rules, 0, whole=True)
        check_choice("search", self.search, ["branch-and-bound", "monte-carlo"])
        check_number("effort", self.effort, 0, above=True, also=[None])
        check_number("time_limit", self.time_limit, 0, above=True, also=[None])
        check_number("iterations", self.iterations, 1, whole=True)
        check_number("stop_probability", self.stop_probability, 0, 1)
        check_number("curiosity", self.curiosity, 0, 1)
        check_number("random_state", self.random_state, 0, whole=True, also=[None])
        if isinstance(self.miner, AntecedentMiner):
            check_miner(self.miner)
        elif self.miner is not None:
            raise ValueError(f"miner must be an AntecedentMiner, or None; got {self.miner!r}.")


class FRLLearner(RuleListLearner):
    """Learns a list whose positive proportions never rise from top to bottom.

    It minimises (w·FN + FP)/n + C·(number of rules).

    Parameters
    ----------
    target
        The positive class value; None is the last one. All others are negative.
    weight
        w, the cost of a missed positive when a false alarm costs 1. "balanced" is
        negatives / positives. The target is predicted above the probability 1 / (1 + w).
    rule_cost
        C. More gives a shorter list.
    max_rules
        Rules before the else, extra ones included.
    min_captured
        Rows that each rule before the else must capture.
    extra_rules
        Up to this many more rules, which grade the low-risk rows and change no decision.
    search
        "branch-and-bound", or "monte-carlo", the algorithm of Chen and Rudin.
    effort
        Branch and bound's budget in work done; 1 is about a second. None runs to a proof.
    time_limit
        Seconds for either search. With it, results can differ between runs.
    iterations, stop_probability, curiosity, random_state
        The Monte-Carlo search's T, stop probability, λ and seed.
    miner
        An `AntecedentMiner`; None is the default one. Each fit mines its own rows.
    preprocessors
        As in Orange.
    """

    def __init__(
        self,
        *,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
        rule_cost: float = RULE_COST,
        max_rules: int | None = None,
        min_captured: int = 1,
        extra_rules: int = 0,
        search: Search = "branch-and-bound",
        effort: float | None = EFFORT,
        time_limit: float | None = None,
        iterations: int = 3000,
        stop_probability: float = 0.01,
        curiosity: float = 0.8,
        random_state: int | None = 0,
        miner: AntecedentMiner | None = None,
        preprocessors: Any = None,
    ) -> None:
        self._configure("FRL", locals())


class SoftFRLLearner(RuleListLearner):
    """Learns a list whose proportions may rise at a price. Its probabilities still fall.

    `rise_cost` is C₁, the price of a rise from 0 to 1. The other arguments are `FRLLearner`'s.
    """

    rise_cost: float

    def __init__(
        self,
        *,
        target: str | None = None,
        weight: float | Literal["balanced"] = "balanced",
        rule_cost: float = RULE_COST,
        rise_cost: float = 0.5,
        max_rules: int | None = None,
        min_captured: int = 1,
        extra_rules: int = 0,
        search: Search = "branch-and-bound",
        effort: float | None = EFFORT,
        time_limit: float | None = None,
        iterations: int = 6000,
        stop_probability: float = 0.01,
        curiosity: float = 0.8,
        random_state: int | None = 0,
        miner: AntecedentMiner | None = None,
        preprocessors: Any = None,
    ) -> None:
        self._configure("Soft FRL", locals())
