"""Examples, published coefficients, icons and help."""

from importlib.resources import files
from pathlib import Path


def read_text(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def path_of(name: str) -> Path:
    """Return where a resource is on the disk, for Qt, which reads its pictures by their file names."""
    return Path(__file__).parent / name
