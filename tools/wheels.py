"""Gather the wheels for an offline install into dist, and check that each set resolves alone."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LOCK = ROOT / "tools" / "versions.txt"
# What uv calls each system, and the wheel tags that it takes.
SYSTEMS = {
    "windows": ("x86_64-pc-windows-msvc", ["win_amd64"]),
    "macos": ("aarch64-apple-darwin", ["macosx_15_0_arm64"]),
    "linux": (
        "x86_64-manylinux_2_34",
        ["manylinux2014_x86_64", *(f"manylinux_2_{minor}_x86_64" for minor in range(17, 35))],
    ),
}


def run(module: str, *words: str | Path) -> None:
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "15.0"}  # the oldest that ecCodes runs on
    subprocess.run([sys.executable, "-m", module, *words, "--quiet"], cwd=ROOT, env=environment, check=True)


def gather(system: str, python: str, scratch: Path) -> Path:
    platform, tags = SYSTEMS[system]
    folder, wanted = ROOT / "dist" / f"wheels-{system}", scratch / f"{system}.txt"
    shutil.rmtree(folder, ignore_errors=True)
    target = ("--python-platform", platform, "--python-version", python)
    # pip would judge "only on Windows" by this machine, so uv lists the packages.
    extras = ("--extra=grib", "--extra=charts")
    run("uv", "pip", "compile", "pyproject.toml", *extras, "-c", LOCK, *target, "-o", wanted)
    for_target = (f"--python-version={python}", *(f"--platform={tag}" for tag in tags))
    run("pip", "download", "-r", wanted, "-c", LOCK, "--only-binary=:all:", *for_target, "-d", folder)
    run("pip", "wheel", ".", "--no-deps", "-w", folder)
    alone = ("--no-index", "--no-cache", "--find-links", str(folder), "--target", str(scratch / system))
    run("uv", "pip", "install", "--dry-run", *alone, *target, "survsearch[grib,charts]")
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--system", choices=SYSTEMS, action="append", help="all three, if none is given")
    parser.add_argument("--python", default="3.11", help="the version on the offline machine")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for system in arguments.system or SYSTEMS:
            wheels = list(gather(system, arguments.python, Path(scratch)).iterdir())
            size_mb = sum(each.stat().st_size for each in wheels) / 1e6
            print(f"{wheels[0].parent}: {len(wheels)} wheels, {size_mb:.0f} MB; it resolves with no index")


if __name__ == "__main__":
    main()
