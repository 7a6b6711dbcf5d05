from .. import FRLLearner
from ._bases.frl_learner import FRLLearnerWidget
from ._host.resources import icon


class OWFRL(FRLLearnerWidget):
    name = "FRL"
    description = "Learn a falling rule list: if-then rules, the riskiest cases first."
    icon = icon("frl")
    priority = 20
    keywords = "frl, falling rule list, rules, decision list, risk, interpretable"

    LEARNER = FRLLearner
