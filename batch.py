"""The same as `bms batch`."""

import sys

from bms_mesa.cli import main

if __name__ == "__main__":
    main(["batch", *sys.argv[1:]])
