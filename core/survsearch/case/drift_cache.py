"""Copies of computed paths, which let a saved case open at once with the figures that it had.

They are only caches. Each has a key that is made from the saved inputs, and is used while that matches.
Otherwise the paths are drifted again, which gives the same paths but takes seconds.

- The case's own file holds the first drift alone, so news never makes it grow.
- The paths after the news go into this computer's cache folder, for the last few cases that were saved.
- A case from an earlier release keeps its paths after the news in its own file, until the next news. They
  could not be drifted again exactly.
"""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from survsearch.case import derivation
from survsearch.case.case import ChartedCase
from survsearch.case.grid import ChartGrid
from survsearch.case.log import StartLearned
from survsearch.case.paths import SampledPaths
from survsearch.disk import read_bytes, write_atomically
from survsearch.record import Record

_MOST_KEPT_ON_THIS_COMPUTER = 6  # a usual one is under 10 MB

Saved = dict[str, Any]
"""A case's inputs, as the JSON of its file has them."""


class _First(Record):
    key: str
    paths: SampledPaths


class _Latest(Record):
    key: str
    paths: SampledPaths
    grid: ChartGrid


class DriftCache(Record):
    """The copies that a case's own file holds."""

    first: _First | None = None
    latest: _Latest | None = None

    @classmethod
    def of(cls, case: ChartedCase, saved: Saved) -> "DriftCache":
        cache = cls()
        if case.incident and not case.tracks:
            cache = cache.changed(
                first=_First(key=_first_key(case, saved), paths=derivation.first_paths(case))
            )
        latest = _latest_of(case, saved)
        if latest and latest.paths.is_from_earlier_release:
            cache = cache.changed(latest=latest)
        return cache

    def offer_to(self, case: ChartedCase, saved: Saved) -> None:
        """Give a case that has just been read whichever copies belong to its inputs."""
        if self.first and self.first.key == _first_key(case, saved):
            self.first.paths.require_objects(len(case.objects))
            derivation.remember_first(case, self.first.paths)
        if not derivation.has_moved_on(case):
            return

        key = _latest_key(case, saved)
        latest = self.latest if self.latest and self.latest.key == key else _kept_on_this_computer(key)
        if latest:
            latest.paths.require_objects(len(case.objects))
            derivation.remember_latest(case, derivation.PathsOnGrid(latest.paths, latest.grid))


def keep_on_this_computer(case: ChartedCase, saved: Saved) -> None:
    """Keep the paths after the news in the cache folder. If that fails, the case only opens more slowly."""
    latest = _latest_of(case, saved)
    if latest is None or latest.paths.is_from_earlier_release:
        return
    with suppress(OSError, ValueError):
        folder = _cache_folder()
        folder.mkdir(parents=True, exist_ok=True)
        path = folder / f"{latest.key}.paths"
        if not path.exists():
            write_atomically(path, json.dumps(latest.model_dump(mode="json")).encode())
        path.touch()

        newest_first = sorted(folder.glob("*.paths"), key=lambda kept: -kept.stat().st_mtime_ns)
        for old in newest_first[_MOST_KEPT_ON_THIS_COMPUTER:]:
            old.unlink()


def _kept_on_this_computer(key: str) -> _Latest | None:
    with suppress(OSError, ValueError):
        return _Latest.model_validate(json.loads(read_bytes(_cache_folder() / f"{key}.paths")))
    return None


def _cache_folder() -> Path:
    from platformdirs import user_cache_path

    chosen_home = os.environ.get("SURVSEARCH_HOME")
    return Path(chosen_home, "cache") if chosen_home else user_cache_path("SurvSearch", appauthor=False)


def _latest_of(case: ChartedCase, saved: Saved) -> _Latest | None:
    """Return a case's latest paths, unless they are just its first."""
    latest = derivation.latest_paths(case)
    if latest is None or not derivation.has_moved_on(case):
        return None
    return _Latest(key=_latest_key(case, saved), paths=latest.sampled, grid=latest.grid)


def _first_key(case: ChartedCase, saved: Saved) -> str:
    """Return the key of the first drift. Changes and weights are part of it only where they bear on it."""
    incident = saved.get("incident")
    objects = saved["objects"]
    inputs = [incident, [search_object["leeway"] for search_object in objects]]
    if any("change" in search_object for search_object in objects):
        inputs.append([search_object.get("change") for search_object in objects])
    if incident and any(start.get("objects") for start in incident["starts"]):
        inputs.append([search_object.get("weight") for search_object in objects])
    if case.learned_starts:
        inputs.append([saved["log"]["entries"][number - 1] for number in case.log.standing(StartLearned)])
        inputs.append([search_object.get("weight") for search_object in objects])
    return _key(inputs)


def _latest_key(case: ChartedCase, saved: Saved) -> str:
    news = [saved["log"]["entries"][number - 1] for number in derivation.news_that_moves_paths(case)]
    inputs = [saved.get(name) for name in ("incident", "tracks", "objects", "grid_choice")]
    # Paths that are too sure are carried on, where the same inputs would now be drifted afresh.
    first = derivation.first_paths(case)
    is_too_sure = bool(first and first.is_too_sure)
    if case.learned_starts:
        inputs.append(_first_key(case, saved))
    return _key([inputs, news, derivation.horizon(case).isoformat(), is_too_sure])


def _key(saved: object) -> str:
    """Return a digest of inputs as the file has them, so that later releases' new fields do not change it."""
    return hashlib.sha256(json.dumps(saved, sort_keys=True).encode()).hexdigest()
