import os
from pathlib import Path

import pytest
from hypothesis import settings

from survsearch.allocation.allocation import allocate
from survsearch.operations.examples import example
from survsearch.sorties.tasking import assign_areas

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # where the offscreen platform finds no fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"]) / "Fonts"))
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_settings_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("SURVSEARCH_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture(scope="session")
def raft():
    return example("life-raft")


@pytest.fixture(scope="session")
def raft_tasking(raft):
    return assign_areas(allocate(raft))
