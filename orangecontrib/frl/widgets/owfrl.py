from .. import FRLLearner
from ._bases.frl_learner import FRLLearnerWidget
from ._resources import icon


class OWFRL(FRLLearnerWidget):
    name = "FRL"
    description = "The method of Chen and Rudin: the list that best fits its training rows."
    icon = icon("frl")
    priority = 20
    keywords = "frl, falling rule list, rules, decision list, risk, interpretable"

    LEARNER = FRLLearner
