"""Make a venv that sees every package of the Python that runs this, even if that is a venv."""

import site
import subprocess
import sys
import venv
from pathlib import Path


def create(folder: Path) -> Path:
    """Return the Python of the new venv."""
    venv.create(folder, system_site_packages=True, symlinks=True)
    python = folder / "bin" / "python"
    query = [python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))"]
    packages = Path(subprocess.check_output(query, text=True).strip())
    # --system-site-packages reaches only the base interpreter, and Sage often lives in a venv.
    lines = (f"import site; site.addsitedir({path!r})\n" for path in site.getsitepackages())
    (packages / "sage.pth").write_text("".join(lines))
    if subprocess.run([python, "-m", "pip", "--version"], capture_output=True).returncode:
        subprocess.run([python, "-m", "ensurepip"], check=True)
    return python


if __name__ == "__main__":
    create(Path(sys.argv[1]))
