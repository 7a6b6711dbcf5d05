import re
from string import Formatter

import numpy as np
import pandas as pd
import pytest

from orangecontrib.frl import FRLClassifier, FRLWarning, RiskListLearner
from orangecontrib.frl._messages.notice_texts import FOR_FRAMES, FOR_SCRIPTS, TEXTS, Gravity
from orangecontrib.frl._messages.notices import notice, notices_of
from orangecontrib.frl.estimators import RiskListClassifier
from orangecontrib.frl.widgets._controls.labels import FOR_THE_CANVAS
from tests.project.test_layers import MODULES
from tests.tables import fitted, make_table


def test_every_text_is_used_and_every_vocabulary_has_the_same_terms():
    source = "".join(
        path.read_text(encoding="utf-8")
        for name, path in MODULES.items()
        if "texts" not in name[-12:] or "cell" in name
    )
    assert [code for code in TEXTS if f'"{code}"' not in source] == []
    for vocabulary in (FOR_FRAMES, FOR_THE_CANVAS):
        assert set(FOR_SCRIPTS) <= set(vocabulary)
    assert all(list(Formatter().parse(text)) for _, text in TEXTS.values())


def test_a_users_name_is_never_taken_for_a_term():
    one = notice("subjects", "{max_rules} min_support")
    assert one.words(FOR_THE_CANVAS).count("{max_rules} min_support") == 2
    assert (one.columns, one.gravity) == (("{max_rules} min_support",), Gravity.SERIOUS)


def test_a_leak_is_one_notice_with_advice_for_each_reader():
    positive = np.arange(100) % 2
    model = fitted(RiskListLearner(), make_table({"billed": positive * 1.0}, positive))
    (leak,) = notices_of(model)
    assert (leak.code, leak.columns) == ("leak", ("billed",))
    assert [type(text) for text in model.notices] == [str]
    assert "Select Columns" in model.notices[0]
    assert "drop it from the frame" in leak.words(FOR_FRAMES)
    assert FRLClassifier.from_json(model.to_json()).notices == model.notices


def test_dates_as_text_in_a_frame_get_one_notice_with_advice_for_pandas():
    days = pd.date_range("2020-01-01", periods=200).strftime("%d/%m/%Y")
    age = np.random.default_rng(0).integers(20, 90, 200)
    y = np.random.default_rng(1).random(200) < np.where(age > 60, 0.7, 0.2)
    with pytest.warns(FRLWarning) as caught:
        RiskListClassifier().fit(pd.DataFrame({"seen": days, "age": age}), y)
    (text,) = (str(one.message) for one in caught)
    assert re.search("'seen' holds dates.*pandas.to_datetime", text)
    assert "Edit Domain" not in text
