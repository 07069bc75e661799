"""Install the last commit from a wheel and from a git URL, and run each outside the checkout."""

import os
import subprocess
import sys
import tempfile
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


with tempfile.TemporaryDirectory() as scratch:
    url = f"git+{ROOT.as_uri()}"
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", scratch, url], check=True
    )
    check(str(next(Path(scratch).glob("*.whl"))), Path(scratch) / "from-wheel")
    check(url, Path(scratch) / "from-git")
