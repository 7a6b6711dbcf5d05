"""The calculator in a real Chromium, and the workbook in LibreOffice.

Those tests need `scripts/check_calculator_and_workbook.py`, which sets both up.
"""

import datetime
import os
import re
import shutil
import subprocess
from itertools import islice

import numpy as np
import openpyxl
import pytest

from orangecontrib.frl import AntecedentMiner, ChecklistLearner, FRLClassifier, RiskListLearner
from orangecontrib.frl._classifier import list_of
from orangecontrib.frl._exports.questions import questions
from orangecontrib.frl._lists.columns import ColumnReader
from tests.exports.running import with_notices
from tests.published_scores import SCORES, news2, patients, wells, wells_for_thrombosis
from tests.reference import plain_rows
from tests.tables import AWKWARD, make_table, mixed_table, quick

HOSTILE = [
    "=1+1",
    '</script><img src=x onerror="document.title=1">',
    '"&A1&"',
    "<r>x</r>",
    "@SUM(1) else",
]


def cases():
    """Lists of each kind on the tables of the exports' property test, and published scores."""
    miner = AntecedentMiner(negations=True, cuts=4)
    learners = [quick(miner=miner, rule_cost=0.002), RiskListLearner(), ChecklistLearner()]
    for seed in range(6):
        names = (
            np.random.default_rng(seed)
            .permutation([*AWKWARD, "a\\b", '"""', "select"])[:3]
            .tolist()
        )
        train, test = (mixed_table(seed + at, 300 - 200 * at, 0.2, names) for at in (0, 1))
        model = with_notices(learners[seed % 3], train)
        texts = [HOSTILE[at % len(HOSTILE)] for at in range(len(model.rules))]
        labels = dict(zip(names, HOSTILE, strict=False)) if seed % 2 else {}
        yield (
            model.with_wording(title=HOSTILE[1], actions=texts, labels=labels, note=HOSTILE[0]),
            test,
        )
    for score in (news2, wells, wells_for_thrombosis):
        data, (signs, rules) = patients(score)[1], SCORES[score]
        yield FRLClassifier.from_signs(signs, data, rules=rules, target="yes"), data[:100]


@pytest.fixture(scope="module")
def browser():
    if not os.environ.get("FRL_OFFICE"):
        pytest.skip("run scripts/check_calculator_and_workbook.py")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = (
        "headless disable-gpu disable-quic no-first-run disable-background-networking "
        "disable-component-update disable-sync"
    )
    for flag in flags.split() + (["no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


def opened(browser, model, folder):
    (page := folder / "calculator.html").write_text(model.to_calculator(), encoding="utf-8")
    browser.get(page.as_uri())
    return lambda: browser.find_element("id", "result").text


ANSWER = """return arguments[0].map(row => {
  row.forEach((at, line) => document.getElementsByName("line-" + line)[at].click());
  return document.getElementById("result").innerText;
})"""


@pytest.mark.filterwarnings("ignore::orangecontrib.frl.FRLWarning")
def test_the_calculator_gives_the_models_answer_and_keeps_text_as_text(browser, tmp_path):
    for model, data in cases():
        opened(browser, model, tmp_path)
        reader, found = ColumnReader(data, model.domain), list_of(model)
        places = [
            np.select(
                [reader.condition(band) for band in one.bands],
                range(len(one.bands)),
                len(one.bands),
            )
            for one in questions(found).values()
        ]
        results = browser.execute_script(ANSWER, np.transpose(places).tolist())
        for text, at, points in zip(
            results, model.rule_index(data), model.points(data), strict=True
        ):
            assert f"{model.rules[at].probability:.1%}" in text
            assert f"Rule {at + 1}:" in text
            assert not model.signs or text.startswith(f"{points:g} point")
            assert not found.wording.actions or found.wording.actions[at] in text
        assert browser.title == (found.wording.title or str(model).splitlines()[0])
        assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
        assert browser.get_log("browser") == []


def test_the_calculator_waits_for_the_lines_that_matter_and_takes_the_keyboard(
    browser, heart, tmp_path
):
    model = FRLClassifier.from_rules(["thal != normal", "age >= 60"], heart)
    result = opened(browser, model, tmp_path)

    def press(*keys):
        for key in keys:
            browser.switch_to.active_element.send_keys(key)

    tab, down = "\ue004", "\ue015"
    assert result() == "No result yet. 2 lines are not answered."
    press(tab, " ")
    assert browser.switch_to.active_element.accessible_name == "normal"
    assert result() == "No result yet. 1 line is not answered."
    press(down)
    assert "Rule 1: thal ≠ normal" in result()
    press(down, tab, " ")
    assert "Rule 3" in result()
    browser.set_window_size(360, 640)
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")


def recalculated(model, rows, folder):
    """For each row that is pasted in, the cells under the headers."""
    if not os.environ.get("FRL_OFFICE"):
        pytest.skip("run scripts/check_calculator_and_workbook.py")
    model.to_workbook(path := folder / "score.xlsx")
    book = openpyxl.load_workbook(path)
    book["Score"].delete_rows(len(rows) + 3, 10_000)  # to save time
    for line, row in enumerate(rows, 2):
        book["Score"].cell(line, 1, line)
        for at, name in enumerate(questions(list_of(model)), 2):
            cell = book["Score"].cell(line, at, row[name])
            if isinstance(row[name], str) and row[name] != "#N/A":
                cell.data_type = "s"
    book.save(path)
    command = [
        "soffice",
        f"-env:UserInstallation={(folder.parent / 'office').as_uri()}",
        "--headless",
    ]
    subprocess.run([*command, "--convert-to", "xlsx", "--outdir", folder / "out", path], check=True)
    header, *lines = openpyxl.load_workbook(folder / "out" / path.name, data_only=True)[
        "Score"
    ].values
    return [dict(zip(header, line, strict=True)) for line in lines[: len(rows)]]


@pytest.mark.filterwarnings("ignore::orangecontrib.frl.FRLWarning")
def test_the_workbook_gives_the_models_answer(tmp_path):
    for model, data in cases():
        rows, actions = plain_rows(data), list_of(model).wording.actions
        for at, row in enumerate(rows):
            for var in (var for var in data.domain.attributes if row[var.name] is not None):
                if var.is_time:
                    row[var.name] = datetime.date(1970, 1, 1) + datetime.timedelta(
                        seconds=row[var.name]
                    )
                row[var.name] = f" {row[var.name]}" if at % 3 == 0 else row[var.name]
        lines, index = recalculated(model, rows, tmp_path), model.rule_index(data)
        assert [line["Rule"] for line in lines] == (index + 1).tolist()
        assert [line["Probability"] for line in lines] == pytest.approx(
            model(data, model.Probs)[:, 1]
        )
        assert not actions or [line["Action"] for line in lines] == [actions[at] for at in index]
        assert not model.signs or [line["Points"] for line in lines] == model.points(data).tolist()


def test_the_workbook_reads_cells_as_the_model_does_and_names_those_that_it_cannot(tmp_path):
    columns = {"x": [1, 0.7, 0, 0], "sex": ["F", "M", "M", "M"], "code": ["1", "0", "0", "0"]}
    signs = {"x >= 0.7": 1, "sex = F": 2, "code = 1": 4, "x is missing": 8}
    model = FRLClassifier.from_signs(signs, make_table(columns, [1, 1, 0, 0]), rules="points >= 1")
    readable = [
        ((0.7, "F", 1), 7), (("0.7", " F\t", "1.0"), 7), ((0.6999, "M", 0), 0),
        (("7e-1", "NA", True), 5),
        ((None, None, None), 8), (("?", "", "true"), 12),
        ((0, "f", 2), 0), ((True, "F", False), 3),
    ]  # fmt: skip
    unreadable = [(one, "F", 1) for one in ("0,7", "high", "70%", "1 2", "1-2", "#N/A")]
    rows = [
        dict(zip(columns, row, strict=True)) for row in [*(row for row, _ in readable), *unreadable]
    ]
    lines = recalculated(model, rows, tmp_path)
    assert [line["Points"] for line in lines[:8]] == [points for _, points in readable]
    assert [at for at, line in enumerate(lines[:8]) if line["Check"]] == [6]
    assert {(line["Check"], line["Probability"]) for line in lines[8:]} == {
        ("x cannot be read. ", None)
    }


@pytest.mark.filterwarnings("ignore::orangecontrib.frl.FRLWarning")
def test_users_text_is_in_no_formula_and_no_script(tmp_path):
    model = list(islice(cases(), 2))[1][0]
    page = model.to_calculator()
    assert len(page) < 100_000
    assert (page.count("<script"), page.count("<img"), re.findall("https?:", page)) == (2, 0, [])
    model.to_workbook(tmp_path / "score.xlsx")
    book = openpyxl.load_workbook(tmp_path / "score.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows(max_row=30) for cell in row]
    assert set(HOSTILE[:3]) <= {cell.value for cell in cells if cell.data_type == "s"}
    assert not any(
        text in cell.value for cell in cells if cell.data_type == "f" for text in HOSTILE
    )
