"""Find the charts in the planner's folders, and remember what each one covers.

Opening a thousand charts takes many seconds. So their descriptions are kept in an index file, each under its
file's size and time of change. The index is only a cache: without it, the charts are opened again.
"""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from pydantic import TypeAdapter

from survsearch.disk import stamp_of, write_atomically
from survsearch.errors import Cancelled, InputError, Tick, no_tick
from survsearch.rasters.chart_file import ChartFile, Description
from survsearch.rasters.mbtiles import MbTiles
from survsearch.rasters.single_image import SingleImage

_READERS: dict[str, type[MbTiles] | type[SingleImage]] = {
    ".mbtiles": MbTiles,
    ".kap": SingleImage,
    ".tif": SingleImage,
    ".tiff": SingleImage,
    ".gtif": SingleImage,
    ".geotiff": SingleImage,
}
_MOST_FILES_READY = 64  # more than one view draws


class Chart(NamedTuple):
    """One file in a folder of charts, or a folder that cannot be searched."""

    path: Path
    stamp: tuple[int, int] | None  # changes when the file does
    description: Description


@contextmanager
def faults_of_a_chart() -> Iterator[None]:
    """Turn whatever goes wrong in reading a chart into an `InputError`.

    Charts come from many programs, and pass through several libraries. No chart may stop a plan being drawn.
    """
    try:
        yield
    except (InputError, Cancelled):
        raise
    except OSError as error:
        raise InputError(f"it cannot be opened ({error.strerror or error})") from error
    except Exception as error:
        raise InputError(f"it holds something unexpected ({error})") from error


@lru_cache(maxsize=_MOST_FILES_READY)
def chart_file(path: Path, stamp: tuple[int, int] | None) -> ChartFile:
    """Return the reader of a file. It is made again when the file's stamp changes."""
    if not path.is_file():
        raise InputError("it is missing")
    return _READERS[path.suffix.lower()](path)


class Library:
    """The descriptions of charts, and the file that keeps them between runs."""

    def __init__(self, index_file: Path) -> None:
        self._index_file = index_file
        self._known: dict[Path, Chart] = {}  # only those that can be read, since a fault may pass
        with suppress(OSError, ValueError):
            charts = TypeAdapter(list[Chart]).validate_python(json.loads(index_file.read_bytes()))
            self._known = {chart.path: chart for chart in charts}

    def search(self, folders: Sequence[Path], tick: Tick = no_tick) -> list[Chart]:
        """Describe every chart in some folders and those within them. Nothing that is found is an error."""
        charts: list[Chart] = []
        paths: list[Path] = []
        for folder in folders:
            paths += _chart_paths(folder, charts, tick)

        known_before = dict(self._known)
        for number, path in enumerate(dict.fromkeys(paths)):
            tick(number / len(paths))
            charts.append(self._described(path))

        if self._known != known_before:
            with suppress(InputError):  # the charts are then opened again in the next run
                index = json.dumps(list(self._known.values()), default=str)
                write_atomically(self._index_file, index.encode())
        return charts

    def _described(self, path: Path) -> Chart:
        """Describe a file, which is opened only if it is new or has changed."""
        stamp = stamp_of(path)
        known = self._known.get(path)
        if known and known.stamp == stamp:
            return known
        try:
            with faults_of_a_chart():
                chart = Chart(path, stamp, chart_file(path, stamp).describe())
        except InputError as error:
            return Chart(path, stamp, Description(note=str(error)))
        self._known[path] = chart
        return chart


def _chart_paths(folder: Path, faults: list[Chart], tick: Tick) -> list[Path]:
    """Return the files in and under a folder that are named as charts. Add unreadable folders to `faults`."""

    def note_fault(error: OSError) -> None:
        cause = f"the folder cannot be opened ({error.strerror})"
        if isinstance(error, FileNotFoundError):
            cause = "the folder is missing. Is its drive plugged in?"
        faults.append(Chart(Path(error.filename or folder), None, Description(note=cause)))

    paths = []
    for parent, _folders, names in os.walk(folder, onerror=note_fault):
        tick(0.0)
        # macOS leaves a "._" file of its own beside each file on a stick.
        shown = [Path(parent, name) for name in names if not name.startswith("._")]
        paths += [path for path in shown if path.suffix.lower() in _READERS]
    return sorted(paths)
