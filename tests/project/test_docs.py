import doctest
import inspect
import re
from pathlib import Path

import pytest

from orangecontrib import frl
from orangecontrib.frl import estimators

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "doc").glob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [p for p in PAGES if ">>>" in text_of(p)], ids=lambda p: p.name)
def test_the_examples_print_what_the_page_shows(page):
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0


def test_links_lead_somewhere():
    links = [
        page.parent / link
        for page in PAGES
        for link in re.findall(r"\]\(([^):]+)\)", text_of(page))
    ]
    assert set(PAGES[1:]) <= set(links)
    assert [link for link in links if not link.exists()] == []


@pytest.mark.parametrize(
    "maker",
    [
        frl.RiskListLearner,
        frl.ChecklistLearner,
        frl.FRLLearner,
        frl.BayesianFRLLearner,
        frl.AntecedentMiner,
    ],
)
def test_each_argument_is_documented_with_its_default(maker):
    page = text_of(ROOT / "doc" / "scripting.md")
    for name, parameter in inspect.signature(maker).parameters.items():
        assert f"| `{name}` | `{parameter.default!r}` |".replace("'", '"') in page


PUBLIC = [getattr(module, name) for module in (frl, estimators) for name in module.__all__]
METHODS = [
    frl.RiskListLearner.alternatives,
    *(
        one
        for name, one in inspect.getmembers(frl.FRLClassifier)
        if name.startswith(("to_", "from_"))
    ),
    frl.FRLClassifier.suggestions,
]


@pytest.mark.parametrize("public", PUBLIC + METHODS, ids=lambda one: one.__name__)
def test_each_docstring_has_scikit_learns_form_and_its_example_runs(public):
    text = inspect.getdoc(public)
    assert "Examples\n--------" in text or public in METHODS
    assert "Returns\n-------" in text or inspect.isclass(public)
    if public not in (frl.FRLClassifier, frl.FRLWarning) and "**others" not in text:
        names = set(inspect.signature(public).parameters) - {"self"}
        assert names <= set(re.findall(r"\w+", text))
    example = doctest.DocTestParser().get_doctest(text, {}, public.__name__, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0
