"""The SITREP, the watch handover or the review before suspension, set on pages."""

from survsearch.reports.paper import Paper
from survsearch_gui.pdf.pages import Pages
from survsearch_gui.pdf.sizes import BODY_PX, MEDIUM_PX, SMALL_GAP_PX

_LABEL_WIDTH_PX = 150  # wide enough for "On-scene coordinator"


def paper_pages(paper: Paper, size: str) -> Pages:
    """Lay out a paper's sections in turn. `size` is "a4" or "letter"."""
    pages = Pages(paper.title, paper.byline, size, is_exercise=paper.is_exercise)
    story = pages.new_story()
    story.title(paper.title)
    story.text(paper.byline)
    for heading, lines in paper.sections.items():
        story.heading(heading, BODY_PX)  # capitals are large enough at this size
        for line in lines:
            if line.label:
                story.labelled_lines([line], _LABEL_WIDTH_PX, MEDIUM_PX)
            else:
                story.gap(SMALL_GAP_PX)
                story.text(line.text, MEDIUM_PX)
    pages.add(story)
    return pages
