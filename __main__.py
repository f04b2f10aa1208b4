"""``python -m curvewright``."""

from .addon.cli.main import console

if __name__ == "__main__":
    console()
