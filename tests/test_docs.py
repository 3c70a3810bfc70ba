import re
import shlex
from pathlib import Path

import pytest

from survsearch import parse_position, solve
from survsearch.drift.forcing import parse_reading
from survsearch.notation.times import parse_time
from survsearch_gui.cli import main
from tests.reference import PAPER_CASES, problem_of

ROOT = Path(__file__).parents[1]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text("utf-8")


def block(language):
    return re.search(f"```{language}\n(.*?)```", page("command-line"), re.S)[1]


def test_the_commands_run(tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)
    for line in filter(None, block("sh").replace("\\\n", "").splitlines()):
        assert main(shlex.split(line)[1:]) == 0
    assert {"plan.pdf", "routes.gpx", "plan.txt"} <= {each.name for each in tmp_path.iterdir()}


def test_the_library_example_runs():
    names = {}
    exec(block("python"), names)
    assert names["plan"].converged


def test_every_form_that_is_listed_can_be_typed():
    for kind, parse in (
        ("Position", parse_position),
        ("Time", parse_time),
        ("Wind", lambda text: parse_reading(text, "wind")),
    ):
        forms = re.findall("`(.+?)`", re.search(rf"^\| {kind}.*", page("formats"), re.M)[0])
        assert len([parse(each) for each in forms]) >= 3


def test_the_table_of_cases_is_what_the_solver_gives():
    for case in PAPER_CASES:
        reward = solve(problem_of(case["problem"])).expected_reward
        assert f"| {case['published']['expected_reward']:.2f} | {reward:.4f} |" in page("method")


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))], ids=lambda path: path.name
)
def test_links_lead_somewhere(path):
    for link in re.findall(r"\]\((.+?)\)", path.read_text("utf-8")):
        name, _, anchor = link.partition("#")
        target = path.parent / name if name else path
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.+)$", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings]
