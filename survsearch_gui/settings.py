"""What is kept between runs, and where."""

import os
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

_MOST_RECENT = 8


def data_folder() -> Path:
    usual = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation))
    folder = Path(os.environ.get("SURVSEARCH_HOME") or usual / "SurvSearch")
    with suppress(OSError):  # whoever writes there reports it
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def settings() -> QSettings:
    return QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)


def is_on(option: str) -> bool:
    return bool(settings().value(option, False, bool))


def recent_files() -> list[Path]:
    return [Path(line) for line in str(settings().value("recent", "")).splitlines() if line]


def remember_file(path: Path) -> None:
    paths = dict.fromkeys([path.resolve(), *recent_files()])
    settings().setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))
