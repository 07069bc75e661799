"""
Check what is shipped of the last commit.

Its source archive must hold every file. A wheel built from that archive, and the git URL, must each
install and run outside the checkout.
"""

import os
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

from venv_beside_sage import create

ROOT = Path(__file__).resolve().parent.parent
SCRIPT = (
    "import sage_dyons as d; print(d.__file__, d.degeneracy(14, 1, 8), len(d.Dyon(1, 0, 1).plot()))"
)


def check(requirement: str, folder: Path) -> None:
    python = create(folder)
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def output(*command: object) -> str:
        words = list(map(str, command))
        return subprocess.check_output(words, cwd=folder, env=environment, text=True)

    output(python, "-m", "pip", "install", "-q", "--ignore-installed", requirement)
    location, value, _ = output(python, "-c", SCRIPT).split()
    command = output(folder / "bin" / "sage-dyons", "degeneracy", 7, "1/2", 4, "-N", 2)
    if not location.startswith(str(folder)) or (value, command) != ("-58671297648", "-5410\n"):
        sys.exit(f"{requirement} gave {location}, {value} and {command!r}")
    print(f"{requirement} installs and runs")


def require_whole(archive: Path, wheel: Path, tracked: set[str]) -> None:
    with tarfile.open(archive) as source, zipfile.ZipFile(wheel) as built:
        missing = tracked - {name.partition("/")[2] for name in source.getnames()}
        package = {name for name in tracked if name.startswith("sage_dyons/")}
        missing_from_wheel = package - set(built.namelist())
    for path, names in ((archive, missing), (wheel, missing_from_wheel)):
        if names:
            sys.exit(f"{path.name} lacks {', '.join(sorted(names))}")
    print(f"{archive.name} holds all {len(tracked)} files, and its wheel the whole package")


with tempfile.TemporaryDirectory() as name:
    scratch, clone = Path(name), Path(name, "clone")
    subprocess.run(
        ["git", "-c", "advice.detachedHead=false", "clone", "-q", ROOT, clone], check=True
    )
    files = subprocess.check_output(["git", "ls-files"], cwd=clone, text=True).splitlines()
    # This makes the archive, and then the wheel from the archive.
    built = subprocess.run(
        [sys.executable, "-m", "build", "-o", scratch, clone], capture_output=True, text=True
    )
    if built.returncode:
        sys.exit(built.stdout + built.stderr)
    wheel = next(scratch.glob("*.whl"))
    require_whole(next(scratch.glob("*.tar.gz")), wheel, set(files))
    check(str(wheel), scratch / "from-wheel")
    check(f"git+{ROOT.as_uri()}", scratch / "from-git")
