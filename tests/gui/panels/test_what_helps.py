from tests.builders import case_with, unit_on


def test_a_chart_opens_its_analysis_on_what_would_help_most(planner):
    case = case_with(unit_on("helicopter", (3, 4)), objects=("piw",))
    planner.open(case).drawer("Analysis")
    analysis = planner.settle().case_page.analysis
    assert analysis.list.currentItem().text() == "What would help most"
    gains = [analysis.table.item(row, 1).text() for row in range(analysis.table.rowCount())]
    assert gains[0].startswith("+")
    assert gains[-1] == "does not apply"
