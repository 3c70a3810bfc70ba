"""Start SurvSearch from a checkout."""

import sys

from survsearch_gui.cli import main

if __name__ == "__main__":
    sys.exit(main())
