"""A list has one text, which any output can print."""

import io
import re
from contextlib import redirect_stdout

import pytest

from orangecontrib.frl import FRLClassifier
from orangecontrib.frl._messages.printing import width
from tests.exports.running import printed_in, with_notices
from tests.tables import mixed_table

RULES = {
    "list": "größe >= 60 and 年齢 >= 2021-01-01\n40 <= größe < 50 and colour != red\ngröße <= 30",
    "checklist": "größe >= 60: 2\n年齢 >= 2021-01-01: 1\npoints >= 3\npoints >= 1",
}


@pytest.mark.parametrize("kind", RULES)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "ascii", "cp932"])
def test_the_text_is_the_same_everywhere_and_prints_in_line(kind, encoding):
    data = mixed_table(names=("colour", "größe", "年齢"))
    model = with_notices(FRLClassifier.from_rules, RULES[kind], data)
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)):
        text = str(model)
    assert text == str(model) and "≥ 60" in text
    starts = re.findall(r"^(.*%)  \(", printed_in(encoding, model), re.M)
    assert len(starts) == len(model.rules)
    assert len(set(map(width, starts))) == 1
