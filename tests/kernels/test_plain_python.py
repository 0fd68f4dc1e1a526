"""The kernels as plain Python, where every index is checked and their insides can be reached."""

import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import plain_runs
from fastarch.model.analysis import NAMES
from fastarch_kernels.core import simd_plain


def as_plain_python(name, **settings):
    command, env = [sys.executable, plain_runs.__file__, name], os.environ | {"NUMBA_DISABLE_JIT": "1"} | settings
    return json.loads(subprocess.check_output(command, env=env))


@pytest.mark.slow
@pytest.mark.parametrize("features", ["+avx512f", "+avx2"], ids=["packs of eight", "packs of four"])
def test_every_analysis_gives_what_it_gives_compiled(features):
    plain, compiled = as_plain_python("rows", NUMBA_CPU_FEATURES=features), plain_runs.rows()
    assert {key.split("_")[0] for row in plain for key, value in row.items() if value == "ok"} == set(NAMES)
    pd.testing.assert_frame_equal(pd.DataFrame(plain), pd.DataFrame(compiled), rtol=1e-6, atol=1e-9)


@pytest.mark.slow
def test_a_place_that_is_cleared_in_a_run_has_an_admissible_state():
    breaches = as_plain_python("breaches_in_cleared_runs")
    assert len(breaches) > 50
    assert max(breaches) < 0


@pytest.mark.parametrize(("row", "column"), [(0, -1), (0, 5), (2, 0), (-1, 0)])
def test_a_pack_beyond_its_row_is_an_error(row, column):
    with pytest.raises(IndexError):
        simd_plain.fetch(np.zeros((2, 8)), row, column)
