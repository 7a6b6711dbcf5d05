"""From a file to a list of people to call, through the widgets."""

import os
import re

import numpy as np
import pandas as pd
import pytest
from AnyQt.QtGui import QPageSize
from AnyQt.QtPrintSupport import QPrintDialog
from sklearn.metrics import roc_auc_score

from tests.widgets.canvas import click, enter, rendered, saving_to

ROWS = 1200
#: There even a bare view of Qt's browser engine crashes.
IS_WINE = os.name == "nt" and "WINEPREFIX" in os.environ


@pytest.fixture(scope="module")
def customers():
    random = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "number": [f"{at:06}" for at in range(ROWS)],
            "name": random.choice(["Zoë Müller", "年齢", "=1+1", 'O\'Neil, "Jo"'], ROWS),
            "born": pd.Timestamp("1960-01-01") + pd.to_timedelta(np.arange(ROWS), "D"),
            "months": random.integers(1, 72, ROWS),
            "balance": random.normal(0, 50, ROWS).round(2),
            "contract": random.choice(["monthly", "yearly"], ROWS),
        }
    )
    risk = 2 * (frame.contract == "monthly") - frame.months / 20 - frame.balance / 60
    return frame.assign(left=np.where(risk + random.logistic(size=ROWS) > 0, "yes", "no"))


def print_into(monkeypatch, path):
    def answer(dialog):
        dialog.printer().setOutputFileName(str(path))
        dialog.printer().setPageSize(QPageSize(QPageSize.Letter))
        return QPrintDialog.Accepted

    monkeypatch.setattr(QPrintDialog, "exec", answer)
    return path


@pytest.mark.parametrize("name", ["Risk List", "Checklist"])
def test_learn_edit_check_print_and_hand_out(canvas, qtbot, customers, tmp_path, monkeypatch, name):
    roles = {"number": "mS#number", "name": "mS#name", "born": "mT#born", "left": "cD#left"}
    customers.rename(columns=roles).to_csv(tmp_path / "customers.csv", index=False)
    names = ["File", "Data Sampler", name, "Rule List Editor", "Validate List", "Rule List Viewer"]
    file, sampler, learner, editor, validate, viewer = map(canvas.add, names)
    file.add_path(str(tmp_path / "customers.csv"))
    file.load_data()
    canvas.settle()
    canvas.link(file, "Data", sampler)
    canvas.link(sampler, "Data Sample", learner, "Data")
    canvas.link(learner, "Model", editor)
    canvas.link(editor, "Model", validate)
    canvas.link(sampler, "Remaining Data", validate, "Data")
    canvas.link(validate, "Model", viewer)
    canvas.link(file, "Data", viewer)

    learned = canvas.output(learner, "Model")
    assert "in 5 folds" in str(learned)
    editor.view.selectRow(1)
    editor.toolbar.delete.trigger()
    model = canvas.output(validate, "Model")
    assert len(model.signs or model.rules) == len(learned.signs or learned.rules) - 1

    held_out = canvas.output(sampler, "Remaining Data")
    auc = f"AUC {roc_auc_score(held_out.Y, model(held_out, model.Probs)[:, 1]):.2f}"
    assert auc in validate.pages.verdict.text()
    assert auc in viewer.tabs.evidence.remarks.text()

    page = saving_to(monkeypatch, tmp_path / "card.html")
    viewer.exports.save_as("Card, as a web page")
    card = " ".join(rendered(page.read_text(encoding="utf-8")).split())
    assert all(text in card for text in (auc, *map(str, [] if model.signs else model.rules[:-1])))
    if not IS_WINE:
        printed = print_into(monkeypatch, tmp_path / "card.pdf")
        click(viewer.exports.card_button)
        qtbot.waitUntil(lambda: "card.pdf" in viewer.exports.outcome.text(), timeout=120_000)
        assert len(re.findall(rb"/Type /Page\b", printed.read_bytes())) == 1
        assert b"/MediaBox [0 0 612 792]" in printed.read_bytes()

    viewer.controls.limit_rows.click()
    enter(viewer.controls.budget, 500)
    for end in ("xlsx", "csv"):
        saving_to(monkeypatch, tmp_path / f"calls.{end}")
        click(viewer.exports.rows_button)
    book = pd.read_excel(tmp_path / "calls.xlsx", engine="openpyxl", dtype=object)
    text = pd.read_csv(tmp_path / "calls.csv", dtype={"number": str}, parse_dates=["born"])
    assert "'=1+1" in set(text["name"])
    text["name"] = text["name"].str.removeprefix("'")
    chance = model(canvas.output(file, "Data"), model.Probs)[:, 1]
    for rows in (book, text):
        places = rows["number"].astype(int)
        assert rows["Rank"].tolist() == list(range(1, 501))
        assert rows["Probability"].tolist() == pytest.approx(np.sort(chance)[::-1][:500])
        assert rows["Probability"].tolist() == pytest.approx(chance[places])
        assert rows[customers.columns].values.tolist() == customers.iloc[places].values.tolist()
        assert rows["Reason"].str.contains("months|balance|contract|^no ").all()
