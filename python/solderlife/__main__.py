"""The `solderlife` command."""

import sys

from . import _native
from ._calling import WORKER


def main() -> int:
    return _native.command_line(sys.argv[1:], WORKER)


if __name__ == "__main__":
    sys.exit(main())
