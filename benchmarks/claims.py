"""Checking the paper. Any arguments go to `pebblecheck verify`, as in `claims.py --full`."""

import sys

from measure import report

report(" ".join(["verify", *sys.argv[1:]]))
