"""The same as `bms run`."""

import sys

from bms_mesa.cli import main

if __name__ == "__main__":
    main(["run", *sys.argv[1:]])
