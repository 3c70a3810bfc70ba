"""The printed plan's layout, checked from the boxes of the words in the PDF itself."""

import html
import re
from itertools import combinations
from typing import NamedTuple

import pytest

from survsearch.analysis.results import advance
from survsearch.case.searches import Briefing
from survsearch_gui.exports import EXPORTS, Options
from survsearch_gui.pdf.fonts import has_no_font, paper_font
from survsearch_gui.pdf.lettering import wrapped
from survsearch_gui.pdf.pages import Pages
from tests import crew_cases
from tests.builders import case_with, program, unit_on

BRIEFING = Briefing(
    craft="Trawler Northern Venture",
    persons="Four crew",
    coordinator="JRCC Halifax",
    on_scene_coordinator="MV Atlantic Star",
    channels="VHF 16 and 67",
)
LONG_NAME = "Coastguard Rescue Helicopter Stornoway 912"
DEVANAGARI_NAME = "बचाव नौका"
FOOTER_PT = 55
WORD = re.compile(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>')


class Word(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float
    text: str

    def overlaps(self, other):
        across = min(self.right, other.right) - max(self.left, other.left)
        down = min(self.bottom, other.bottom) - max(self.top, other.top)
        return across > 1 and down > 2


class Page(NamedTuple):
    width: float
    height: float
    words: list[Word]  # without the footer

    @property
    def text(self):
        return " ".join(word.text for word in self.words)


def pages_of(path):
    pages = []
    for markup in program("pdftotext", "-bbox", path, "-").split("<page ")[1:]:
        width, height = map(float, re.match(r'width="(.*?)" height="(.*?)"', markup).groups())
        words = [Word(*map(float, box), html.unescape(text)) for *box, text in WORD.findall(markup)]
        pages.append(Page(width, height, [word for word in words if word.top < height - FOOTER_PT]))
    return pages


def solved(case):
    results = advance(case, None)
    while not results.is_complete:
        results = advance(case, results)
    return results


@pytest.fixture(scope="module")
def sinking():
    return solved(crew_cases.sinking(n_paths=200).changed(briefing=BRIEFING))


@pytest.fixture(scope="module")
def odd_names():
    """A boat with a few minutes on scene, beside an aircraft that sweeps a wide area."""
    units = [
        unit_on("helicopter", (2, 5), name=LONG_NAME),
        unit_on("small-boat", (2, 2.4), name=DEVANAGARI_NAME, speed_kn=5),
    ]
    return solved(case_with(*units, error_nm=20, n_paths=200))


@pytest.mark.parametrize(("case", "paper"), [("sinking", "letter"), ("odd_names", "a4")])
def test_the_pages_are_full_and_legible_and_every_area_is_on_a_chart(qapp, tmp_path, request, case, paper):
    results = request.getfixturevalue(case)
    EXPORTS["pdf"].save(results, Options(paper=paper, with_appendix=case != "sinking"), tmp_path / "plan.pdf")
    pages = pages_of(tmp_path / "plan.pdf")
    for page in pages:
        assert max(word.bottom for word in page.words) > 0.3 * page.height
        assert max(word.right for word in page.words) < page.width - 30
        assert [pair for pair in combinations(page.words, 2) if Word.overlaps(*pair)] == []
        assert "…" not in page.text

    first, second, *_ = pages
    assert "Orders for" in second.text
    chart_top = next(word.bottom for word in first.words if word.text == "Where")
    chart_foot = next(word.top for word in first.words if word.text == "patch.")
    on_chart = {word.text for word in first.words if chart_top < word.top < chart_foot}
    assert {order.name for order in results.tasking.orders} <= on_chart
    assert {"Wind", "Current"} <= on_chart

    # Each order's own sketch has one label where the route ends.
    n_sketches = sum(len(re.findall(r"\bEnd\b(?! each)", page.text)) for page in pages)
    assert n_sketches == len(results.tasking.orders)


def test_a_sign_a_number_and_its_unit_stay_on_one_line(qapp):
    text = "the chance is > 99 % within 12 NM of it"
    for width_px in range(60, 200, 10):
        lines = wrapped(text, paper_font(12), width_px)
        assert " ".join(lines) == text
        assert any("> 99 %" in line for line in lines)
        assert any("12 NM" in line for line in lines)


def test_a_small_area_has_a_close_up_and_a_name_with_no_font_is_warned_of(qapp, tmp_path, odd_names, capfd):
    warnings = EXPORTS["pdf"].save(odd_names, Options(with_appendix=False), tmp_path / "plan.pdf")
    first = pages_of(tmp_path / "plan.pdf")[0]
    [small] = [order for order in odd_names.tasking.orders if order.terms["Unit"] == DEVANAGARI_NAME]
    assert f"Close-up of {small.name}" in first.text, small.terms["Size"]

    has_font = any("hi" in line.split("|") for line in program("fc-list", "-f", "%{lang}\n").splitlines())
    assert has_no_font("ब") != has_font
    assert ("ब" in "".join(warnings)) != has_font
    assert ("□□□□ □□□□" in first.text) != has_font
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("n_lines", range(50, 64, 2))
def test_a_table_stays_with_its_heading_and_no_last_page_is_nearly_empty(qapp, tmp_path, n_lines):
    pages = Pages("Title", "Footer", "letter", is_exercise=False)
    story = pages.new_story()
    story.text("line\n" * n_lines)
    story.heading("Heading")
    story.table([["Header"], ["first"], ["last"]])
    pages.add(story)
    (tmp_path / "plan.pdf").write_bytes(pages.as_pdf())

    printed = pages_of(tmp_path / "plan.pdf")
    assert printed[-1].text.endswith("Heading Header first last")
    assert sum(page.text.count("line") for page in printed) == n_lines
    assert printed[-1].words[-1].bottom > 0.28 * printed[-1].height


@pytest.mark.parametrize("kind", ["handover", "review"])
def test_the_handover_and_the_review_carry_the_briefing(qapp, tmp_path, sinking, kind):
    EXPORTS[kind].save(sinking, Options(), tmp_path / "paper.txt")
    EXPORTS[kind].save(sinking, Options(), tmp_path / "paper.pdf")
    for text in ((tmp_path / "paper.txt").read_text(), pages_of(tmp_path / "paper.pdf")[0].text):
        for typed in filter(None, BRIEFING.model_dump().values()):
            assert typed in text
