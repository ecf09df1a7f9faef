"""Factor from simulated samples at one size: by default 1024 bits, with the paper's parameters.

Usage: python benchmarks/factoring.py [BITS D M LOG_D]. It needs the extra `lattice`.
"""

import sys
import time
from random import Random

from pebblecheck.model.factoring import postprocessing, reduction, sampling
from pebblecheck.model.factoring.parameters import choose_for_window

if __name__ == "__main__":
    bits, d, m, log_d = map(int, sys.argv[1:] or (1024, *choose_for_window(1024, 60, 2)))
    runs = sampling.runs(sampling.instance(bits, d, 0), m, log_d, Random(0))
    began = time.process_time()
    found = postprocessing.relations(runs, reduction.fplll(postprocessing.sample_lattice(runs)))
    factor = postprocessing.split(runs, found)
    result = f"a factor of {factor.bit_length()} bits" if factor else "no factor"
    print(
        f"n={bits} d={d} m={m} log D={log_d}: LLL took {time.process_time() - began:.0f} s, found "
        f"{len(found)} relations, and {result}"
    )
