"""From the lists of the folds to what one list, learned from all rows, will do on new ones.

Each fold's list flags another share of the rows, so their mean describes the learner, and not this
list. This list's own training figure, less the drop that the folds saw, does.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._lists.figures import Z
from .._lists.performance import Estimate
from .._lists.rules import RuleList
from .._messages.notices import Notice, notice
from .measures import (
    DECISIONS,
    Measured,
    Tested,
    auc,
    brier,
    observed_rate,
    variance_between,
    variance_of,
)

#: Rows that also chose the list tell less of it than new ones. Set by benchmarks/intervals.py.
REUSED = 0.85
#: A figure may go on moving by so much of its change from the earlier rows to the later ones, plus
#: so much of its trend over the later periods. Set by benchmarks/populations.py.
GOES_ON, TREND_GOES_ON = 0.6, 1.1


@dataclass(frozen=True)
class Refits:
    """The same rows were `seen` by the `final` list, and `tested` on the lists of the folds."""

    final: RuleList
    #: The training rows of the final list, and then of each fold's.
    trained: Sequence[Tested]
    seen: Tested
    tested: Tested
    #: The share of the rows that a fold learned from.
    learned: float
    #: If the folds are periods: what the final list says of the rows before the first.
    earlier: Tested | None = None

    def corrected(self, measure: Callable[[Tested], Measured]) -> Estimate:
        held_out = self._reused(measure(self.tested))
        return self._around(self._value(measure, held_out), held_out, measure)

    def flagging(self, share: float) -> "Refits":
        """The folds have other rules, so a cut-off is carried over as the share that it flags."""
        return replace(
            self,
            trained=[one.flagging(share) for one in self.trained],
            seen=self.seen.flagging(share),
            tested=self.tested.flagging(share),
            earlier=self.earlier and self.earlier.flagging(share),
        )

    def _value(self, measure: Callable[[Tested], Measured], held_out: Measured) -> float:
        """Optimism falls with the root of the number of rows, so this list has less than those."""
        if self.earlier is not None:  # earlier rows may be unlike those to come
            return held_out.value
        own, *folds = (measure(one).value for one in self.trained)
        known = [one for one in folds if not math.isnan(one)]
        drop = float(np.mean(known)) - held_out.value if known else 0.0
        return own - math.sqrt(self.learned) * drop

    def extra_variance(self, measure: Callable[[Tested], Measured]) -> float:
        """What a figure has beyond the variance of its rows, since the drop is uncertain too."""
        variance = variance_between(measure(self.seen), measure(self.tested), self.tested)
        return variance * self.learned if self.earlier is None else variance

    def _around(
        self, value: float, rows: Measured, measure: Callable[[Tested], Measured]
    ) -> Estimate:
        """With periods, the interval also reaches to where the figure seems to be heading."""
        found = rows.estimate(value, self.extra_variance(measure))
        if self.earlier is None or not found.is_known:
            return found
        own, periods = measure(self.seen).value, np.unique(self.seen.fold)
        each = np.array([measure(self.seen[self.seen.fold == at]).value for at in periods])
        known = ~np.isnan(each)
        slope = np.polyfit(periods[known], each[known], 1)[0] if known.sum() > 2 else 0.0
        heading = GOES_ON * (own - measure(self.earlier).value)
        heading = np.nan_to_num(heading) + TREND_GOES_ON * slope * (len(periods) + 1) / 2
        shifts = [0.0, float(heading), float(np.nan_to_num(own - found.value))]
        return rows.bounded(found.value, found.low + min(shifts), found.high + max(shifts))

    def fading(self) -> Iterator[Notice]:
        """A notice if the list ranks the later rows worse than the earlier ones, beyond chance."""
        if self.earlier is not None:
            then, now = auc(self.earlier), auc(self.seen)
            spread = math.sqrt(variance_of(then, self.earlier) + variance_of(now, self.seen))
            if then.value - now.value > Z * spread:
                yield notice("fading", then=then.value, now=now.value)

    def auc(self) -> Estimate:
        if len(set(self.final.probabilities)) == 1:
            return Estimate(0.5, 0.5, 0.5)
        found = self.corrected(auc)
        if self._reused(auc(self.tested)).estimate().low <= 0.5:
            # Folds that found no rules show no drop, but they bear nothing out either.
            return found._replace(low=min(found.low, 0.5))
        return found

    def estimates(self) -> dict[str, Estimate]:
        return {"auc": self.auc(), "brier": self.corrected(brier)} | self.decisions()

    def decisions(self) -> dict[str, Estimate]:
        values = self._rates()
        rate = observed_rate(self.tested).value
        hits, passes = rate * values["sensitivity"], (1 - rate) * values["specificity"]
        values["ppv"] = hits / (hits + 1 - rate - passes or math.nan)
        values["npv"] = passes / (passes + rate - hits or math.nan)
        found = {}
        for name, measure in DECISIONS.items():
            rows = self.seen if name in ("ppv", "npv") else self.tested
            found[name] = self._around(values[name], self._reused(measure(rows)), measure)
        if len(flags := set(self.final.flagged * 1.0)) == 1:  # this holds on any rows
            for name, value in (("sensitivity", min(flags)), ("specificity", 1 - min(flags))):
                found[name] = Estimate(*[float(value)] * 3)
        return found

    def _rates(self) -> dict[str, float]:
        rates = {name: DECISIONS[name] for name in ("sensitivity", "specificity")}
        if len(flags := set(self.final.flagged * 1.0)) == 1:
            return {"sensitivity": min(flags), "specificity": 1 - min(flags)}
        if self.earlier is None:
            values = [self._value(one, one(self.tested)) for one in rates.values()]
        else:
            # This list's own rates on the later rows, less what their sum exceeds the folds' by.
            # Each rate takes a share of that by its variance, as chance flatters it by as much.
            seen, held_out = (
                [one(rows) for one in rates.values()] for rows in (self.seen, self.tested)
            )
            excess = sum(one.value for one in seen) - sum(one.value for one in held_out)
            parts = np.array([1 / max(one.size, 1) for one in seen])
            values = [
                one.value - excess * part
                for one, part in zip(seen, parts / parts.sum(), strict=True)
            ]
        return dict(zip(rates, np.clip(values, 0, 1).tolist(), strict=True))

    @staticmethod
    def _reused(measured: Measured) -> Measured:
        return measured._replace(size=REUSED * measured.size)
