"""Make an environment, in the folder given, with the oldest dependencies on the newest Python.

Both come from pyproject.toml: each `>=` is taken exactly, and the Python is the newest on this machine among
the classifiers, since old releases have no wheels for a later one.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]


def floors() -> list[str]:
    requirements = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dask"]
    if unbounded := [line for line in requirements if ">=" not in line]:
        sys.exit(f"Give a floor in pyproject.toml for {', '.join(unbounded)}.")
    return [line.replace(">=", "==") for line in requirements]


def pythons() -> Iterator[Path]:
    """Newest first. Those of pyenv are on the path only while they are selected."""
    folders = [Path(folder) for folder in os.get_exec_path()]
    if shutil.which("pyenv"):
        root = subprocess.check_output(["pyenv", "root"], text=True).strip()
        folders += sorted(Path(root).glob("versions/*/bin"), reverse=True)
    versions = [line.split(" :: ")[-1] for line in PROJECT["classifiers"] if "Python :: 3." in line]
    for version in sorted(versions, key=lambda version: -int(version.split(".")[1])):
        yield from filter(Path.exists, (folder / f"python{version}" for folder in folders))


def newest_python() -> Path:
    for python in pythons():
        if subprocess.run([python, "-c", "import ensurepip"], capture_output=True).returncode == 0:
            return python
    sys.exit("No Python among the classifiers in pyproject.toml can make an environment on this machine.")


if __name__ == "__main__":
    folder, python = Path(sys.argv[1]), newest_python()
    print(f"Installing the floors on {python.name}.", flush=True)
    subprocess.run([python, "-m", "venv", "--clear", folder], check=True)
    install = [folder / "bin/pip", "install", "--quiet", "--no-compile"]
    subprocess.run([*install, "--editable", f"{CHECKOUT}[test]", *floors()], check=True)
