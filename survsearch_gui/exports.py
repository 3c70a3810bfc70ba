"""The files that a plan can be exported as, for the window and the command line alike.

`EXPORTS` lists them. Its keys are the flags of `survsearch solve`, so they never change. The `pdf` package is
imported only where it is used, so that the other exports work without loading Qt.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from survsearch.analysis.results import Results
from survsearch.disk import write_atomically
from survsearch.errors import InputError, Tick, no_tick
from survsearch.reports.action_plan import message_text
from survsearch.reports.geo_files import geojson_bytes, gpx_bytes, kml_bytes, rtz_bytes, rtz_zip_bytes
from survsearch.reports.log_papers import handover, sitrep, suspension_review
from survsearch.reports.paper import Paper
from survsearch.reports.plan_csv import belief_csv, plan_csv
from survsearch.reports.probability_files import geotiff_bytes
from survsearch.reports.sortie_files import sorties_csv, waypoints_csv
from survsearch.reports.summary_csv import summary_csv
from survsearch.sorties.tasking import Tasking

if TYPE_CHECKING:
    from survsearch_gui.pdf.pages import Pages


@dataclass(frozen=True)
class Options:
    """The planner's choices for exports. Each export takes those that concern it."""

    paper: str = "a4"  # or "letter"
    semicolons: bool = False  # CSV with semicolons and decimal commas
    old_plotter: bool = False  # GPX with short names and short routes
    with_appendix: bool = True
    issued: datetime = field(default_factory=lambda: datetime.now(UTC))  # the time that the plan bears


@dataclass(frozen=True)
class _Request:
    """One file that is being written: what it is made from, and the warnings that arise on the way."""

    results: Results
    options: Options
    suffix: str  # of the file's name, in lower case
    tick: Tick
    warnings: list[str] = field(default_factory=list)

    def tasking(self) -> Tasking:
        """Return the plan's tasking. Refuse a plain grid, which has none."""
        if self.results.tasking is None:
            raise InputError("that needs a case on a chart")
        return self.results.tasking

    def tasking_for_routes(self) -> Tasking:
        """Return the tasking for a file of areas or routes, and warn if it has none to put there."""
        tasking = self.tasking()
        if not tasking.orders:
            self.warnings.append("No sortie is tasked, so the file holds no areas or routes.")
        return tasking


@dataclass(frozen=True)
class Export:
    """One kind of file."""

    title: str  # in the menu and in the command line's help
    ending: str  # of the suggested file name
    content: Callable[[_Request], bytes]
    needs_chart: bool = True
    needs_checks: bool = False  # it must wait for the last of the results: the outlook and the checks
    is_text_or_pdf: bool = False  # it is text, unless the file's name ends in .pdf

    def is_pdf(self, path: Path) -> bool:
        """Say whether this export would be a PDF under a file's name. If so, Qt must be started first."""
        if self.is_text_or_pdf:
            return path.suffix.lower() == ".pdf"
        return self.ending == ".pdf"

    def save(self, results: Results, options: Options, path: Path, tick: Tick = no_tick) -> list[str]:
        """Write the file, and return any warnings about it."""
        request = _Request(results, options, path.suffix.lower(), tick)
        write_atomically(path, self.content(request))
        return request.warnings


def _plan_pdf(request: _Request) -> bytes:
    """Write the briefing, the units' pages and perhaps the appendix."""
    from survsearch_gui.pdf.contents import report_pages

    options = request.options
    pages = report_pages(request.results, options.paper, options.issued, options.with_appendix, request.tick)
    return _pdf_of(pages, request)


def _log_paper(write: Callable[[Results, Tasking], Paper], request: _Request) -> bytes:
    """Write a paper that is drawn from the log: as text, or as a PDF if the file's name says so."""
    paper = write(request.results, request.tasking())
    if request.suffix != ".pdf":
        return paper.as_text().encode()

    from survsearch_gui.pdf.papers import paper_pages

    return _pdf_of(paper_pages(paper, request.options.paper), request)


def _pdf_of(pages: "Pages", request: _Request) -> bytes:
    """Paint pages as a PDF, and warn of any characters that will not print."""
    request.warnings.extend(pages.font_warnings())
    return pages.as_pdf(request.tick)


def _rtz(request: _Request) -> bytes:
    """Write every route if the file is a zip. A bare RTZ file holds one, and gets the first vessel's."""
    tasking = request.tasking_for_routes()
    if request.suffix == ".zip":
        return rtz_zip_bytes(tasking)
    if not tasking.orders:
        raise InputError("no sortie is tasked, and an RTZ file must hold a route")

    vessels_orders = [order for order in tasking.orders if order.sortie.unit.craft.is_vessel]
    order = vessels_orders[0] if vessels_orders else tasking.orders[0]
    if len(tasking.orders) > 1:
        request.warnings.append(
            f"An RTZ file holds one route, so this is {order.name}. Name a .zip file to get them all."
        )
    return rtz_bytes(order, tasking.allocation.case)


def _effort_csv(request: _Request) -> bytes:
    return plan_csv(request.results.allocation, request.options.semicolons)


def _summary_csv(request: _Request) -> bytes:
    return summary_csv(request.results, request.options.semicolons)


def _action_plan_text(request: _Request) -> bytes:
    return message_text(request.results, request.tasking_for_routes(), request.options.issued).encode()


def _sorties_csv(request: _Request) -> bytes:
    return sorties_csv(request.tasking_for_routes(), request.options.semicolons)


def _waypoints_csv(request: _Request) -> bytes:
    return waypoints_csv(request.tasking_for_routes(), request.options.semicolons)


def _gpx(request: _Request) -> bytes:
    return gpx_bytes(request.tasking_for_routes(), request.options.old_plotter)


def _kml(request: _Request) -> bytes:
    return kml_bytes(request.tasking_for_routes())


def _geotiff(request: _Request) -> bytes:
    return geotiff_bytes(request.tasking())


def _geojson(request: _Request) -> bytes:
    return geojson_bytes(request.tasking_for_routes())


def _paths_csv(request: _Request) -> bytes:
    return belief_csv(request.tasking().allocation, request.options.semicolons)


EXPORTS = {
    "pdf": Export("Search plan as PDF", ".pdf", _plan_pdf, needs_chart=False, needs_checks=True),
    "csv": Export("Effort by cell as CSV", ".csv", _effort_csv, needs_chart=False),
    "summary": Export(
        "Summary by period as CSV", "-summary.csv", _summary_csv, needs_chart=False, needs_checks=True
    ),
    "message": Export("Action plan as plain text", ".txt", _action_plan_text, needs_checks=True),
    "sorties": Export("Sorties as CSV", "-sorties.csv", _sorties_csv),
    "waypoints": Export("Waypoints as CSV", "-waypoints.csv", _waypoints_csv),
    "gpx": Export("Routes as GPX", ".gpx", _gpx),
    "rtz": Export("Routes as RTZ, for ships' chart systems", "-rtz.zip", _rtz),
    "kml": Export("Areas and routes as KML", ".kml", _kml),
    "geojson": Export("Areas and routes as GeoJSON", ".geojson", _geojson),
    "geotiff": Export("The probability as a GeoTIFF", ".tif", _geotiff),
    "tracks": Export("Weighted paths as CSV", "-paths.csv", _paths_csv),
    "sitrep": Export("SITREP", "-sitrep.txt", partial(_log_paper, sitrep), is_text_or_pdf=True),
    "handover": Export(
        "Watch handover",
        "-handover.pdf",
        partial(_log_paper, handover),
        needs_checks=True,
        is_text_or_pdf=True,
    ),
    "review": Export(
        "Review before suspension",
        "-review.pdf",
        partial(_log_paper, suspension_review),
        needs_checks=True,
        is_text_or_pdf=True,
    ),
}
