"""Set SurvSearch up in .venv, then run it. It needs nothing but Python 3.11 or newer.

python3 tools/launch.py [ARGUMENTS]    the window, or any survsearch command
python3 tools/launch.py test           the tests
python3 tools/launch.py lint           ruff, mypy and the import contracts
python3 tools/launch.py benchmark      the benchmarks
python3 tools/launch.py capture        pictures of every screen and page
python3 tools/launch.py bundle         a folder that runs with no Python
python3 tools/launch.py wheels         wheels for an offline install
python3 tools/launch.py wine           the tests and the bundle as Windows programs, from Linux
"""

import hashlib
import importlib.util
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SITE_PACKAGES = "Lib/site-packages" if os.name == "nt" else "lib/*/site-packages"
LOCK = ROOT / "tools" / "versions.txt"

# Each task's extras, the Debian packages of the programs that it calls, and its commands.
TASKS: dict[str, tuple[str, list[str], list[list[str]]]] = {
    "test": ("test,charts,grib", ["poppler-utils"], [["-m", "pytest", "-n", "2", "--dist=worksteal"]]),
    "lint": (
        "lint,test,charts",
        [],
        [
            ["-m", "ruff", "check", "."],
            ["-m", "ruff", "format", "--check", "."],
            ["-m", "mypy"],
            ["-c", "from importlinter.cli import lint_imports_command as run; run()"],
        ],
    ),
    "benchmark": ("benchmark,test,charts,grib", [], [["-m", "tests.benchmarks"]]),
    "capture": ("charts,grib", ["poppler-utils"], [["tools/capture.py"]]),
    "bundle": ("bundle,charts,grib", ["binutils"], [["tools/bundle.py"]]),
    "wheels": ("bundle", [], [["tools/wheels.py"]]),
    "wine": ("bundle", ["wine", "wine64", "binutils-mingw-w64-x86-64", "xvfb", "xauth"], [["tools/wine.py"]]),
}


def is_installed(package: str) -> bool:
    query = subprocess.run(["dpkg-query", "-W", "-f=${Status}", package], capture_output=True, text=True)
    return "ok installed" in query.stdout


def install_debian_packages(more: list[str]) -> None:
    """On other systems, SurvSearch names any library that it lacks when it starts."""
    if not (shutil.which("apt-get") and shutil.which("dpkg-query")):
        return
    wanted = runpy.run_path(str(ROOT / "survsearch_gui/cli/system_libraries.py"))["missing_packages"]()
    wanted += [package for package in ("fonts-dejavu-core", *more) if not is_installed(package)]
    if not importlib.util.find_spec("ensurepip"):
        wanted.append(f"python3.{sys.version_info.minor}-venv")
    if not wanted:
        return
    print("Installing system packages:", *wanted, flush=True)
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    try:
        subprocess.run([*as_root, "apt-get", "update", "-qq"], check=False)
        apt = [
            "env",
            "DEBIAN_FRONTEND=noninteractive",
            "apt-get",
            "install",
            "-y",
            "-qq",
            "--no-install-recommends",
        ]
        subprocess.run([*as_root, *apt, *wanted], check=True, stdout=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        print("That failed, so some things may not work. As root, run: apt install", *wanted, flush=True)


def point_at_checkout() -> None:
    """By relative paths. pip writes them whole in UTF-8, which Python on Windows reads in its code page."""
    for listing in VENV.glob(f"{SITE_PACKAGES}/*survsearch*.pth"):
        folders = [os.path.relpath(ROOT / name, listing.parent) for name in ("core", "resources", ".")]
        listing.write_text("\n".join(folders) + "\n", encoding="ascii")


def install_with_extras(pip: list[str], wanted: list[str]) -> None:
    """Install the checkout, leaving out the extras whose libraries are not built for this system."""
    extras = wanted
    for left_out in (["grib"], ["charts"], ["grib", "charts"]):
        if not subprocess.call([*pip, requirement_with(extras)], cwd=ROOT):
            return
        print(f"Trying without {' and '.join(left_out)}, which not every system can have.", flush=True)
        extras = [extra for extra in wanted if extra not in left_out]
    subprocess.run([*pip, requirement_with(extras)], cwd=ROOT, check=True)


def requirement_with(extras: list[str]) -> str:
    """Return pip's name for the checkout with some extras."""
    return f".[{','.join(extras)}]" if extras else "."


def set_up(extras: str, packages: list[str]) -> None:
    """Once for each set of extras and versions, so that later starts need no network."""
    recipe = f"{ROOT}{extras}".encode() + (ROOT / "pyproject.toml").read_bytes() + LOCK.read_bytes()
    stamp = VENV / f"ready-{hashlib.sha256(recipe).hexdigest()[:12]}"
    if stamp.exists():
        return
    install_debian_packages(packages)
    print(f"Setting up {VENV}. This takes a minute or two, once.", flush=True)
    point_at_checkout()
    if not PYTHON.exists() or subprocess.run([PYTHON, "-m", "pip", "-V"], capture_output=True).returncode:
        subprocess.run([sys.executable, "-m", "venv", VENV], check=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip += ["--constraint", str(LOCK), "--editable"]
    install_with_extras(pip, extras.split(","))
    point_at_checkout()
    subprocess.run([PYTHON, "-I", "-c", "import survsearch_gui, survsearch_resources"], check=True)
    stamp.touch()


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is where an older Python is told so)
        print("SurvSearch needs Python 3.11 or newer.", file=sys.stderr)
        return 2
    task = TASKS.get(words[0]) if words else None
    try:
        set_up(*task[:2]) if task else set_up("charts,grib", [])
    except subprocess.CalledProcessError:
        print(
            "Setting up failed. It needs the network once; docs/install.md says how to do without.",
            file=sys.stderr,
        )
        return 2
    if not task:
        return subprocess.call([PYTHON, ROOT / "main.py", *words])
    # pytest's workers are sent this folder's name in UTF-8, and would read it in Windows' code page.
    os.environ["PYTHONIOENCODING"] = "utf-8"
    return max([subprocess.call([PYTHON, *command, *words[1:]], cwd=ROOT) for command in task[2]])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(2)
