"""Run the command as ``sage -python -m sage_dyons``."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
