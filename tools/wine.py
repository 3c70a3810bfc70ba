"""Run the tests and build the bundle as Windows programs, from Linux, under Wine."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LOCK = ROOT / "tools" / "versions.txt"
WORK = Path(tempfile.gettempdir()) / "survsearch-wine"
PYTHON, WHEELS, PREFIX = WORK / "python", WORK / "wheels", WORK / "prefix"
SYSTEM = PREFIX / "drive_c/windows/system32"
CHECKOUT = "Álvaro's cases/SurvSearch"  # an accent and a space, as a user's folder may have
NOISE = re.compile(r"(wine: Read access denied for device|X connection to) .*\n")
ICU = "78"
ENVIRONMENT = {
    "WINEPREFIX": str(PREFIX),
    "WINEPATH": f"Z:{PYTHON}/Library/bin",  # without it, PyInstaller leaves out Python's own DLLs
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe,winemenubuilder.exe=;ucrtbase,mscms=n,b",
    "LC_ALL": "C.UTF-8",
}
OFFLINE_PIP = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": f"Z:{WHEELS}", "PIP_NO_COMPILE": "0"}


def run(*words: str | Path) -> None:
    subprocess.run(words, cwd=ROOT, check=True)


def fetch_python() -> None:
    """conda-forge's build for Windows, which needs no installer."""
    create = ("micromamba", "create", "-qy", "--platform=win-64", "-c", "conda-forge", "-p")
    run(*create, PYTHON, "python=3.11")
    run(*create, WORK / "icu", "--no-deps", f"icu={ICU}")
    for folder in ("lib", "conda-meta"):  # Wine would take "lib" for "Lib"
        shutil.rmtree(PYTHON / folder, ignore_errors=True)
    shutil.copy(PYTHON / "LICENSE_PYTHON.txt", PYTHON / "LICENSE.txt")


def fetch_wheels() -> None:
    wanted, building = WORK / "wanted.txt", WORK / "building.in"
    building.write_text("hatchling\neditables\n")
    extras = [f"--extra={extra}" for extra in ("grib", "charts", "test", "bundle")]
    target = ("--python-platform=x86_64-pc-windows-msvc", "--python-version=3.11")
    run(
        sys.executable,
        "-m",
        "uv",
        "pip",
        "compile",
        "-q",
        "pyproject.toml",
        building,
        *extras,
        "-c",
        LOCK,
        *target,
        "-o",
        wanted,
    )
    for_target = ("--only-binary=:all:", "--platform=win_amd64", "--python-version=3.11", "--no-deps")
    run(sys.executable, "-m", "pip", "download", "-q", "-r", wanted, *for_target, "-d", WHEELS)


def stand_in(name: str, exports: list[str]) -> None:
    """A DLL of Windows 10 that Wine 8 lacks. Each export is forwarded, or is `refuse`, which returns 0."""
    code, listing = WORK / "refuse.o", WORK / f"{name}.def"
    source = b".globl refuse\nrefuse: xor %eax,%eax\nret\n"
    subprocess.run(["x86_64-w64-mingw32-as", "-o", code], input=source, check=True)
    listing.write_text("\n".join(["EXPORTS", *exports, ""]))
    run("x86_64-w64-mingw32-ld", "--shared", "-e", "0", "-o", SYSTEM / f"{name}.dll", code, listing)


def make_prefix() -> None:
    subprocess.run(["wine", "winecfg", "-v", "win10"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    run("wineserver", "-w")
    for library in ("icuuc", "icudt"):
        shutil.copy(WORK / f"icu/Library/bin/{library}{ICU}.dll", SYSTEM)
    shutil.unpack_archive(next(WHEELS.glob("[Pp]y[Ss]ide6*.whl")), WORK / "qt", "zip")
    converters = set(
        re.findall(
            rb"\bucnv_\w+", (WORK / "qt/PySide6/Qt6Core.dll").read_bytes().replace(b"ucnv_", b" ucnv_")
        )
    )
    shutil.rmtree(WORK / "qt")
    stand_in("icuuc", [f"{name} = icuuc{ICU}.{name}_{ICU}" for name in map(bytes.decode, converters)])
    stand_in("bcryptprimitives", ["ProcessPrng = advapi32.SystemFunction036"])
    colour = ("OpenColorProfileW", "CloseColorProfile", "GetColorProfileFromHandle", "WcsCreateIccProfile")
    stand_in("mscms", [f"{name} = refuse" for name in colour])
    shutil.copy(PYTHON / "ucrtbase.dll", SYSTEM)  # Wine's own lacks functions that NumPy calls
    for font in Path("/usr/share/fonts/truetype/dejavu").glob("*.ttf"):
        shutil.copy(font, PREFIX / "drive_c/windows/Fonts")


def set_up() -> None:
    if not (WORK / "ready").exists():
        shutil.rmtree(WORK, ignore_errors=True)
        PREFIX.mkdir(parents=True)
        fetch_python()
        fetch_wheels()
        make_prefix()
        (WORK / "ready").touch()
    else:
        fetch_wheels()


def copy_checkout() -> Path:
    """A copy, since Windows needs a .venv of its own."""
    copy = PREFIX / "drive_c" / CHECKOUT
    copy.mkdir(parents=True, exist_ok=True)
    for old in copy.iterdir():
        if old.is_dir() and old.name not in (".venv", "build", "dist"):
            shutil.rmtree(old)
    unwanted = shutil.ignore_patterns(
        ".venv", ".git", ".*_cache", ".hypothesis", "__pycache__", "build", "dist"
    )
    return shutil.copytree(ROOT, copy, ignore=unwanted, dirs_exist_ok=True)


def launch(copy: Path, words: list[str]) -> int:
    """Python under Wine can write to a pipe, but not to a file."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    if samples := environment.get("SURVSEARCH_SAMPLES"):
        environment["SURVSEARCH_SAMPLES"] = f"Z:{Path(samples).resolve()}"
    command = ["wine", str(PYTHON / "python.exe"), "tools/launch.py", *words]
    with subprocess.Popen(
        ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24", *command],
        cwd=copy,
        env=environment | OFFLINE_PIP,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        for line in process.stdout or ():
            print(NOISE.sub("", line.decode(errors="replace").replace("\r", "")), end="", flush=True)
    return process.returncode


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", nargs=argparse.REMAINDER, help="for launch.py, in place of test and bundle")
    task = parser.parse_args().task
    if not shutil.which("micromamba"):
        parser.error("micromamba is not on the path. It fetches Python for Windows: install it first")
    os.environ.update(ENVIRONMENT)
    set_up()
    copy, status = copy_checkout(), 0
    for words in [task] if task else [["test"], ["bundle"]]:
        status = launch(copy, words) or status
        if words == ["bundle"] and (copy / "dist/SurvSearch").exists():
            shutil.rmtree(ROOT / "dist/SurvSearch-windows", ignore_errors=True)
            (ROOT / "dist").mkdir(exist_ok=True)
            print(shutil.move(copy / "dist/SurvSearch", ROOT / "dist/SurvSearch-windows"))
    return status


if __name__ == "__main__":
    sys.exit(main())
