"""Build dist/SurvSearch, a folder that runs with no Python and no network, for the system that builds it."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

import PyInstaller.__main__
from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
BUILD, FOLDER = ROOT / "build", ROOT / "dist" / "SurvSearch"
RESOURCES = ROOT / "resources" / "survsearch_resources"
PORTABLE_FOLDERS = {
    "cases": "SurvSearch offers to save cases here.",
    "settings": "Settings and the station's units. Without this folder, they are kept on the computer.",
}


def draw_icon() -> None:
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(RESOURCES / "icons" / "survsearch.svg")).render(painter)
    BUILD.mkdir(exist_ok=True)
    image.save(str(BUILD / "survsearch.ico"))


def freeze() -> None:
    if os.name == "nt":
        draw_icon()
    places = (f"--distpath={BUILD / 'frozen'}", f"--workpath={BUILD}")
    PyInstaller.__main__.run(
        [str(ROOT / "tools/survsearch.spec"), "--noconfirm", "--log-level=WARN", *places]
    )
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.parent.mkdir(exist_ok=True)
    shutil.move(BUILD / "frozen" / "survsearch", FOLDER)
    # A USB stick cannot hold links. On Linux they are spare: each library knows where its neighbours are.
    for path in FOLDER.rglob("*") if sys.platform == "linux" else ():
        if path.is_symlink():
            path.unlink()


def needed_by(name: str, extra: str = "") -> Iterator[str]:
    for requirement in map(Requirement, metadata.requires(name) or []):
        if not requirement.marker or requirement.marker.evaluate({"extra": extra}):
            yield metadata.metadata(requirement.name)["Name"]
            yield from needed_by(requirement.name)


def gather_licences() -> None:
    """Each bundled package's own texts, and those of the system libraries that PyInstaller copied."""
    folder, index = FOLDER / "licences", []
    folder.mkdir()
    for name in sorted(
        {*needed_by("survsearch", "grib"), *needed_by("survsearch", "charts"), "pyinstaller"}, key=str.lower
    ):
        package = metadata.distribution(name)
        about = package.metadata.json
        stated = about.get("license_expression") or str(about.get("license", "")).partition("\n")[0][:80]
        index.append(f"{name} {package.version}: {stated or 'see its folder'}")
        for path in package.files or []:
            if re.match(r"licen[cs]e|copying|notice", path.name, re.I) and path.suffix not in (".py", ".pyc"):
                (folder / name).mkdir(exist_ok=True)
                shutil.copy(str(path.locate()), folder / name / "-".join(path.parts[1:]))
    for place in (Path(os.__file__).parent, Path(sys.base_prefix)):
        if (place / "LICENSE.txt").exists():
            shutil.copy(place / "LICENSE.txt", folder / "Python.txt")
    for package_name in debian_packages():
        if (notice := Path("/usr/share/doc") / package_name / "copyright").exists():
            (folder / "system").mkdir(exist_ok=True)
            shutil.copy(notice, folder / "system" / f"{package_name}.txt")
    if Path("/usr/share/common-licenses").is_dir():
        shutil.copytree("/usr/share/common-licenses", folder / "common")
    index.append(
        "Qt, GEOS and the coastline are under the LGPL. Each is a separate file here, and can be replaced."
    )
    index.append("rasterio brings GDAL and PROJ, under the MIT licence, and the libraries that they use.")
    index.append("Depths and the usual water and wind are NOAA's, in the public domain, from NOAA/PMEL/TMAP.")
    (folder / "README.txt").write_text("\n".join(index) + "\n", encoding="utf-8")


def debian_packages() -> set[str]:
    bundled = {path.name for path in (FOLDER / "_internal").glob("*.so*")}
    return {
        listing.stem.partition(":")[0]
        for listing in Path("/var/lib/dpkg/info").glob("*.list")
        if not bundled.isdisjoint(
            line.rpartition("/")[2] for line in listing.read_text(errors="replace").splitlines()
        )
    }


def main() -> None:
    freeze()
    gather_licences()
    if sys.platform == "linux":
        shutil.copy(RESOURCES / "icons" / "survsearch.svg", FOLDER)
        shutil.copy(RESOURCES / "survsearch.desktop", FOLDER)
    for name, purpose in PORTABLE_FOLDERS.items():
        (FOLDER / name).mkdir()
        (FOLDER / name / "README.txt").write_text(f"{purpose}\n", encoding="utf-8")
    failure = subprocess.run([FOLDER / "survsearch", "--help"], capture_output=True, stdin=subprocess.DEVNULL)
    if failure.returncode:  # PyInstaller only warns of a library that it cannot find
        sys.exit(f"The bundle does not start: {failure.stderr.decode(errors='replace')}")
    size_mb = sum(path.stat().st_size for path in FOLDER.rglob("*") if path.is_file()) / 1e6
    print(f"{FOLDER}: {size_mb:.0f} MB")


if __name__ == "__main__":
    main()
