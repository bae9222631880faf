"""``python -m hypercredit``."""

from hypercredit.cli.main import run

if __name__ == "__main__":
    run()
