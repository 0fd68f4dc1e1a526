"""Try the relations on many random models: `python tests/support/net.py FIRST STOP [all | RELATION ...]`.

By default a model gets the relations in turn, starting from its seed's, until one has compared a result.
"""

import collections
import logging
import math
import sys
import time
import traceback

import relations
from any_model import Dice, any_tables
from fastarch.analyses import scratch

SLOW_EVERY = {relations.a_sweep_is_a_batch: 25, relations.it_is_drawn_and_reported: 100}


def chosen_for(seed, names):
    if names and names != ("all",):
        return [each for each in (*relations.QUICK, *relations.SLOW) if each.__name__.startswith(names)]
    turn = seed % len(relations.QUICK)
    slow = [each for each, every in SLOW_EVERY.items() if not seed % every]
    return [*slow, *relations.QUICK[turn:], *relations.QUICK[:turn]]


def main(first, stop, *names):
    logging.disable(logging.WARNING)
    scratch.UNSET = math.nan
    compared, failures, seconds = collections.Counter(), collections.Counter(), collections.Counter()
    for seed in range(int(first), int(stop)):
        tables = any_tables(seed)
        for relation in chosen_for(seed, names):
            start, name, count = time.perf_counter(), relation.__name__, 0
            try:
                count = relation(tables, Dice(seed))
            except Exception as error:
                failures[name] += 1
                where = "" if isinstance(error, AssertionError) else traceback.extract_tb(error.__traceback__)[-1]
                print(seed, name, " ".join(f"{error!r} {where}".split())[:260], flush=True)
            compared[name] += count
            seconds[name] += time.perf_counter() - start
            if count and not names and relation in relations.QUICK:
                break
    for name in seconds:
        print(f"{name}: {compared[name]} ok results compared, {failures[name]} models failed, {seconds[name]:.0f} s")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
