"""``python -m hilbring``."""

from hilbring.cli import main

if __name__ == "__main__":
    main()
