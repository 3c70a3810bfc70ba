"""What is kept between runs, and where."""

import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

STATION_FILE = "station.json"
_SETTINGS_FILE = "settings.ini"
_MOST_RECENT = 8


def data_folder() -> Path:
    """On the computer's own disk, so that unsaved work and the error log outlive a lost stick."""
    usual = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation))
    folder = Path(os.environ.get("SURVSEARCH_HOME") or usual / "SurvSearch")
    with suppress(OSError):  # whoever writes there reports it
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def _beside_bundle(name: str) -> Path | None:
    folder = Path(sys.executable).parent / name
    with suppress(OSError):
        if getattr(sys, "frozen", False) and folder.is_dir():
            return folder
    return None


def settings_folder() -> Path:
    portable = None if os.environ.get("SURVSEARCH_HOME") else _beside_bundle("settings")
    if not portable:
        return data_folder()
    try:
        if not (portable / _SETTINGS_FILE).exists():
            _carry_over(portable)
    except OSError:  # the bundle is read-only
        return data_folder()
    return portable


def _carry_over(portable: Path) -> None:
    """A new bundle starts with what an earlier one kept on this computer."""
    for name in (STATION_FILE, _SETTINGS_FILE):
        if (data_folder() / name).exists() and not (portable / name).exists():
            shutil.copyfile(data_folder() / name, portable / name)
    (portable / _SETTINGS_FILE).touch()


def settings() -> QSettings:
    return QSettings(str(settings_folder() / _SETTINGS_FILE), QSettings.Format.IniFormat)


def is_on(option: str) -> bool:
    return bool(settings().value(option, False, bool))


def _stored(path: Path) -> str:
    """What travels with a bundle is named from its settings, since a stick's letter may change."""
    if not (portable := _beside_bundle("settings")) or settings_folder() != portable:
        return str(path)
    portable = portable.resolve()
    drive = next(filter(os.path.ismount, portable.parents), portable.parent)
    travels = portable.parent if Path.home().is_relative_to(drive) else drive
    return os.path.relpath(path, portable) if path.is_relative_to(travels) else str(path)


def _restored(text: str) -> Path:
    return Path(os.path.normpath(settings_folder().resolve() / text))


def recent_files() -> list[Path]:
    return [_restored(line) for line in str(settings().value("recent", "")).splitlines() if line]


def remember_file(path: Path) -> None:
    paths = dict.fromkeys([path.resolve(), *recent_files()])
    settings().setValue("recent", "\n".join(map(_stored, list(paths)[:_MOST_RECENT])))


def last_folder() -> str:
    """Where file dialogs start."""
    stored = str(settings().value("folder", ""))
    with suppress(OSError):
        if stored and _restored(stored).is_dir():
            return str(_restored(stored))
    return str(_beside_bundle("cases") or "")


def remember_folder(folder: Path) -> None:
    settings().setValue("folder", _stored(folder.resolve()))
