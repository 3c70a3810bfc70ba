"""Start SurvSearch from a checkout. tools/launch.py installs what it needs first."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path[1:1] = [str(Path(__file__).parent / folder) for folder in ("core", "resources")]
    from survsearch_gui.cli import main

    sys.exit(main())
