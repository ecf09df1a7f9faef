"""Factor from simulated samples at the paper's own size: 2048 bits, with Table 5's d, m and log D.

Usage: python benchmarks/factoring.py [BITS D M LOG_D]. It needs the extra `lattice`.
"""

import sys
import time
from random import Random

from pebblecheck.model.factoring import postprocessing, reduction, sampling
from pebblecheck.verify.claims import published

if __name__ == "__main__":
    row = next(row for row in published.pebbling_rows(2048) if row.bkz == 160)
    bits, d, m, log_d = map(int, sys.argv[1:] or (row.bits, row.d, row.m, row.log_d))
    runs = sampling.runs(sampling.instance(bits, d, 0), m, log_d, Random(0))
    began = time.process_time()
    found = postprocessing.relations(runs, reduction.fplll(postprocessing.sample_lattice(runs)))
    factor = postprocessing.split(runs, found)
    result = f"a factor of {factor.bit_length()} bits" if factor else "no factor"
    print(
        f"n={bits} d={d} m={m} log D={log_d}: LLL took {time.process_time() - began:.0f} s, found "
        f"{len(found)} relations, and {result}"
    )
