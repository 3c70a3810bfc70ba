"""Names a NetCDF file's variables as a table's header names its columns."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xarray import Dataset


def variable_titles(dataset: "Dataset") -> list[str]:
    """Return each variable's name with its unit, in alphabetical order."""
    return sorted(f"{name} {each.attrs.get('units', '')}" for name, each in dataset.variables.items())
