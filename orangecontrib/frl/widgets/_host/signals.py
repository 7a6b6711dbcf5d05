"""The Miner signal's type, with the summary that Orange shows in a widget's status bar."""

from orangewidget.utils.signals import PartialSummary, summarize

from ... import AntecedentMiner
from .._controls.labels import escape

__all__ = ["AntecedentMiner"]


@summarize.register
def _summarize_miner(miner: AntecedentMiner) -> PartialSummary:
    return PartialSummary("∧", escape(repr(miner)))
