"""Try the relations on many random models: `python tests/support/net.py FIRST STOP [RELATION ...]`."""

import collections
import logging
import math
import sys
import time
import traceback

import relations
from any_model import Dice, any_tables
from fastarch.analyses import scratch

SLOW_EVERY = {relations.a_sweep_is_a_batch: 5, relations.it_is_drawn_and_reported: 25}


def main(first, stop, *names):
    logging.disable(logging.WARNING)
    scratch.UNSET = math.nan
    chosen = [each for each in (*relations.QUICK, *relations.SLOW) if not names or each.__name__.startswith(names)]
    compared, failures, seconds = collections.Counter(), collections.Counter(), collections.Counter()
    for seed in range(int(first), int(stop)):
        tables = any_tables(seed)
        for relation in chosen:
            start, name = time.perf_counter(), relation.__name__
            try:
                compared[name] += relation(tables, Dice(seed)) if names or not seed % SLOW_EVERY.get(relation, 1) else 0
            except Exception as error:
                failures[name] += 1
                where = "" if isinstance(error, AssertionError) else traceback.extract_tb(error.__traceback__)[-1]
                print(seed, name, " ".join(f"{error!r} {where}".split())[:260], flush=True)
            seconds[name] += time.perf_counter() - start
    for name in seconds:
        print(f"{name}: {compared[name]} ok results compared, {failures[name]} models failed, {seconds[name]:.0f} s")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
