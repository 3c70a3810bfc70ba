"""Let Windows open a double-clicked case with the bundle, wherever its stick now is."""

import sys
from contextlib import suppress
from itertools import product
from pathlib import Path

from survsearch.case.file import SUFFIX

WINDOW_PROGRAM = "Start SurvSearch.exe"
_ASSOCIATIONS_CHANGED = 0x08000000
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
        # On Windows the second root shows the first, and so is left alone. Wine keeps them apart.
        roots = ((winreg.HKEY_CURRENT_USER, "Software\\Classes\\"), (winreg.HKEY_CLASSES_ROOT, ""))
        for (root, lead), (key, value) in product(roots, values.items()):
            with suppress(OSError), winreg.CreateKey(root, lead + key) as opened:
                if winreg.QueryValue(opened, None) != value:
                    winreg.SetValue(opened, "", winreg.REG_SZ, value)
                    ctypes.windll.shell32.SHChangeNotify(_ASSOCIATIONS_CHANGED, 0, None, None)
