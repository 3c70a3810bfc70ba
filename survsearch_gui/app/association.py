"""Let Windows open a double-clicked case with the bundle, wherever its stick now is."""

import sys
from contextlib import suppress
from pathlib import Path

from survsearch.case.file import SUFFIX

WINDOW_PROGRAM = "Start SurvSearch.exe"
_KIND = "SurvSearch.Case"


def associate_cases() -> None:
    """For this user alone, so it needs no administrator."""
    if sys.platform == "win32" and getattr(sys, "frozen", False):
        import ctypes
        import winreg

        program = Path(sys.executable).with_name(WINDOW_PROGRAM)
        values = {
            SUFFIX: _KIND,
            _KIND: "SurvSearch case",
            rf"{_KIND}\DefaultIcon": f'"{program}",0',
            rf"{_KIND}\shell\open\command": f'"{program}" "%1"',
        }
        with suppress(OSError), winreg.CreateKey(winreg.HKEY_CURRENT_USER, r"Software\Classes") as classes:
            for key, value in values.items():
                with winreg.CreateKey(classes, key) as opened:
                    is_new = winreg.QueryValue(opened, None) != value
                    winreg.SetValue(opened, "", winreg.REG_SZ, value)
                if is_new:
                    ctypes.windll.shell32.SHChangeNotify(0x08000000, 0, None, None)  # SHCNE_ASSOCCHANGED
