"""What is kept between runs, and where.

There are two folders, which are usually the same one:

- The data folder is on the computer's own disk. It holds unsaved work and the error log.
- The settings folder holds the options, the recent files, the answers about files, and the station's
  units and past buoys.

They differ for a bundle, which is SurvSearch packed to run without being installed, often from a USB
stick. A bundle keeps its settings in a folder named "settings" beside its program, so that they go
with it from one computer to the next. The variable SURVSEARCH_HOME names one folder to use for both.
"""

import os
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from platformdirs import user_data_path

if TYPE_CHECKING:
    from PySide6.QtCore import QSettings

STATION_FILE = "station.json"
_PAST_BUOYS_FILE = "buoys.json"
DIAMONDS_FILE = "diamonds.json"
ANSWERS_FILE = "answers.json"
_SETTINGS_FILE = "settings.ini"
_CHART_INDEX_FILE = "chart-index.json"
_HOME_VARIABLE = "SURVSEARCH_HOME"
_MOST_RECENT_FILES = 8  # few enough to take in at a glance, on the start page and in a menu


def data_folder() -> Path:
    """Return the folder for unsaved work and the error log, and make it if need be.

    It is never a bundle's own, so that these outlive a lost stick.
    """
    chosen_home = os.environ.get(_HOME_VARIABLE)
    if chosen_home:
        folder = Path(chosen_home)
    else:
        folder = user_data_path("SurvSearch", appauthor=False)

    with suppress(OSError):  # whoever then writes there reports the failure
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def settings_folder() -> Path:
    """Return the bundle's own settings folder if there is one that can be used, or else the data folder."""
    if os.environ.get(_HOME_VARIABLE):
        return data_folder()

    bundle_settings = _folder_beside_bundle("settings")
    if bundle_settings is None:
        return data_folder()

    try:
        is_first_run = not (bundle_settings / _SETTINGS_FILE).exists()
        if is_first_run:
            _copy_settings_into(bundle_settings)
    except OSError:  # the bundle is read-only
        return data_folder()
    return bundle_settings


def _folder_beside_bundle(name: str) -> Path | None:
    """Return the folder of this name beside the bundle's program, or None if there is no such thing."""
    is_bundle = getattr(sys, "frozen", False)  # set by PyInstaller
    if not is_bundle:
        return None

    folder = Path(sys.executable).parent / name
    with suppress(OSError):  # its stick may have been pulled out
        if folder.is_dir():
            return folder
    return None


def _copy_settings_into(bundle_settings: Path) -> None:
    """Start a new bundle's settings from those that are already kept on this computer."""
    for name in (STATION_FILE, DIAMONDS_FILE, ANSWERS_FILE, _PAST_BUOYS_FILE, _SETTINGS_FILE):
        source = data_folder() / name
        target = bundle_settings / name
        if source.exists() and not target.exists():
            shutil.copyfile(source, target)

    # Even an empty file records that this is done, and proves that the folder can be written to.
    (bundle_settings / _SETTINGS_FILE).touch()


def past_buoys_file() -> Path:
    """Return the file that keeps the station's past buoys. It may not exist."""
    return settings_folder() / _PAST_BUOYS_FILE


def settings() -> "QSettings":
    """Open the settings, to read or to change."""
    # Qt is loaded only here, since the command line must find the folders without it.
    from PySide6.QtCore import QSettings

    return QSettings(str(settings_folder() / _SETTINGS_FILE), QSettings.Format.IniFormat)


def is_on(option: str) -> bool:
    """Return whether an option is switched on. Each is off until it is set."""
    return bool(settings().value(option, False, bool))


def dragged_share(divider_name: str) -> float | None:
    """Return the share that the planner gave to a divider's first part, or None if there is no sound one."""
    try:
        share = float(str(settings().value(f"layout/{divider_name}")))
    except ValueError:
        return None
    return share if 0 < share < 1 else None


def remember_share(divider_name: str, share: float | None) -> None:
    """Keep the share of a divider's first part. None forgets it."""
    if share is None:
        settings().remove(f"layout/{divider_name}")
    else:
        settings().setValue(f"layout/{divider_name}", share)


def recent_files() -> list[Path]:
    """Return the cases that were last opened or saved, newest first. Some may no longer exist."""
    lines = str(settings().value("recent", "")).splitlines()
    return [_path_from_setting(line) for line in lines if line]


def remember_file(path: Path) -> None:
    """Put a file at the top of the recent files."""
    newest_first = [path.resolve(), *recent_files()]
    each_once = list(dict.fromkeys(newest_first))
    lines = [_path_as_setting(recent) for recent in each_once[:_MOST_RECENT_FILES]]
    settings().setValue("recent", "\n".join(lines))


def chart_folders() -> tuple[Path, ...]:
    """Return the folders of the planner's own charts. Some may no longer exist."""
    lines = str(settings().value("charts", "")).splitlines()
    return tuple(_path_from_setting(line) for line in lines if line)


def remember_chart_folders(folders: Iterable[Path]) -> None:
    """Keep these folders of charts, each once, in place of those that were kept."""
    lines = [_path_as_setting(folder) for folder in dict.fromkeys(folders)]
    settings().setValue("charts", "\n".join(lines))


def chart_index_file() -> Path:
    """Return the file that remembers what each chart covers. It may not exist."""
    return data_folder() / _CHART_INDEX_FILE


def last_folder() -> str:
    """Return the folder in which a file dialog should start, or nothing to leave that to Qt.

    It is the last one used, if that is still there, or else a bundle's own folder of cases.
    """
    setting = str(settings().value("folder", ""))
    if setting:
        with suppress(OSError):  # its drive may be gone
            folder = _path_from_setting(setting)
            if folder.is_dir():
                return str(folder)

    bundle_cases = _folder_beside_bundle("cases")
    if bundle_cases is None:
        return ""
    return str(bundle_cases)


def remember_folder(folder: Path) -> None:
    """Make the next file dialog start in this folder."""
    settings().setValue("folder", _path_as_setting(folder.resolve()))


def _path_as_setting(path: Path) -> str:
    """Return the text under which an absolute path is kept in the settings.

    A stick's drive letter may change. So a path that travels with a bundle is kept relative to the
    bundle's settings folder. Any other is kept whole.
    """
    bundle_settings = _folder_beside_bundle("settings")
    if bundle_settings is None or settings_folder() != bundle_settings:
        return str(path)

    bundle_settings = bundle_settings.resolve()
    if path.is_relative_to(_folder_that_travels(bundle_settings)):
        return os.path.relpath(path, bundle_settings)
    return str(path)


def _path_from_setting(text: str) -> Path:
    """Return the absolute path that `_path_as_setting` kept as this text."""
    # Joining leaves a path that is already absolute as it is.
    joined = settings_folder().resolve() / text
    return Path(os.path.normpath(joined))


def _folder_that_travels(bundle_settings: Path) -> Path:
    """Return the folder whose whole contents are taken to move along with a bundle.

    On a stick, that is the whole drive. On the drive that holds the user's home, which stays where it is,
    it is only the bundle's own folder.
    """
    bundle_folder = bundle_settings.parent
    mount_points = (folder for folder in bundle_settings.parents if os.path.ismount(folder))
    drive = next(mount_points, bundle_folder)
    if Path.home().is_relative_to(drive):
        return bundle_folder
    return drive
