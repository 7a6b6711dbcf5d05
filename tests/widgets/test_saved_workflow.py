import pytest

from tests.formats.test_saved import FOLDERS, expected


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_saved_workflow_opens_with_its_settings_and_predictions(canvas, heart, folder):
    widgets, then = (
        canvas.open((folder / "workflow.ows").read_bytes()),
        expected(folder)["workflow"],
    )
    for title, settings in then["settings"].items():
        assert {name: getattr(widgets[title], name) for name in settings} == settings
    for title, values in then["predictions"].items():
        assert canvas.output(widgets[title], "Model")(heart[:40]).tolist() == values
    assert len(canvas.output(widgets["Rule List Viewer"], "Selected Data")) == then["selected rows"]
    if "ranked rows" in then:
        assert len(canvas.output(widgets["Rule List Viewer"], "Ranked Data")) == then["ranked rows"]
    else:
        matching = canvas.output(widgets["Antecedent Miner"], "Matching Data")
        assert len(matching) == then["matching rows"]
        assert len(canvas.output(widgets["Cost Sweep"], "Points")) == 2
