"""Break each check that makes a quick path or a proof sound, and see that a test fails. `make mutants` runs it."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[2]
TESTS = "tests/kernels", "tests/analyses/test_lane_proof.py", "tests/analyses/test_nonlinear.py"
TESTS += ("tests/analyses/test_worst_place.py",)
RUNS, ABREAST, SMOOTH = "cleared_in_a_run", "VARIANTS_ABREAST or variants_abreast", "SMOOTH_LAYOUT"
HALF, CLAIM = "HALF_OF_A_SYMMETRIC_BRIDGE", "never_proved"
TRAIN = "a_train"
# The file, the check, what stands in for it, and the tests that must fail.
MUTANTS = (
    ("traffic/runs.py", "if not _is_straight(ring, v, crossing, start, stop):", "if False:", RUNS),
    (
        "traffic/runs.py",
        "    return greatest(tagged_peak(domain, t, start, stop, state)) < 0.0",
        "    return True",
        RUNS,
    ),
    (
        "traffic/runs.py",
        "return state, worst(ring.domain, v, ring.sections, frame.columns, state)[1] < 0.0",
        "return state, True",
        RUNS,
    ),
    ("analyses/simd_batch/exchange.py", "where(turns[k] > still, alive, 0.0)", "alive", ABREAST),
    ("analyses/simd_batch/collapse.py", "where(slack < 0.0, 0.0, ", "where(slack < -1e300, 0.0, ", ABREAST),
    ("analyses/simd_batch/collapse.py", "> v.arch.segments * axis.span", "> 1e300", ABREAST),
    ("analyses/simd_batch/collapse.py", "if s.results[_PROVED, place]:", "if first + place < count:", ABREAST),
    ("structure/smooth/layout.py", "or v.loads.pressure ", "", SMOOTH),
    ("structure/smooth/layout.py", "local.type == PATCH_LOAD and", "False and", SMOOTH),
    (
        "structure/smooth/layout.py",
        "return not overhangs(axis, -1.0) and not overhangs(axis, 1.0)",
        "return True",
        SMOOTH,
    ),
    ("structure/smooth/layout.py", "int(v.arch.segments) % 2 == 0 and ", "", SMOOTH),
    ("structure/smooth/layout.py", "_has_loads_by_points(v) or ", "", SMOOTH),
    ("traffic/symmetry.py", " and _is_even_section(v.section)", "", HALF),
    ("traffic/symmetry.py", " and _has_even_loads(v)", "", HALF),
    ("traffic/symmetry.py", " and _has_mirrored_spans(v)", "", HALF),
    ("traffic/symmetry.py", "is_mirrored and v.vehicle.is_symmetric", "is_mirrored", HALF),
    ("traffic/gaps.py", "> 1.0\n", "> 1.1\n", "HIGH_GAPS"),
    ("structure/blocks/window.py", "margin = 2 * window.reach", "margin = 0", "WINDOW_OF_SPANS"),
    ("traffic/place_trial.py", "if before < heights.ceiling and", "if False and", "AXLES_WITH_THE_LANE"),
    ("traffic/by_mechanisms/seeds.py", "if hint.hinges:", "if False:", TRAIN),
    ("traffic/by_mechanisms/lines.py", "sag = share * (1.0 - share) * gap", "sag = 0.0", TRAIN),
    ("traffic/by_mechanisms/finish.py", "_TIE = 1.001", "_TIE = 1.0", TRAIN),
    ("traffic/by_mechanisms/choice.py", "4.0 * _bulge_over(way, gap)", "0.0", TRAIN + " or MECHANISMS_AS_LINES"),
    (
        "traffic/runs.py",
        "state)[1] < 0.0:\n            return k - 1",
        "state)[1] < 1e300:\n            return k - 1",
        "a_notch",
    ),
    ("traffic/worst_lane.py", " or is_coarse", "", "few_joints"),
    ("traffic/gaps.py", " or (is_far and has_lane(v))", "", "few_joints"),
    ("traffic/proof/room.py", "if is_whole and not lack:", "if not lack:", CLAIM),
    ("traffic/proof/responses.py", "if gap_start < gap_stop:", "if False:", CLAIM),
    ("traffic/proof/layers.py", "min(wanted / most, 1.0)", "1e3 * wanted / most", CLAIM),
    ("sections/lens.py", "lever * axial[k & 2] - tip", "middle", CLAIM),
    ("analyses/nonlinear/trial.py", "amplitude) > _ALIKE", "amplitude) > 0.0", "other_sign"),
    ("analyses/nonlinear/influence.py", "if end.how in (CONCRETE, STEEL):", "if False:", "in_proportion"),
    ("batch.py", "if batch.slots[k, MOVES_STATICS] and", "if False and", "SHARED_STATICS"),
)


def is_caught(file, check, broken, tests):
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "kernels", folder, dirs_exist_ok=True)
        path = Path(folder, "fastarch_kernels", file)
        assert check in path.read_text(), f"{file} has no {check!r}"
        path.write_text(path.read_text().replace(check, broken))
        command = [sys.executable, "-m", "pytest", "-qx", *TESTS, "-k", tests]
        done = subprocess.run(
            command, cwd=ROOT, env=os.environ | {"PYTHONPATH": folder}, capture_output=True, text=True
        )
    return done.returncode == 1 and "AssertionError" in done.stdout


if __name__ == "__main__":
    missed = 0
    for mutant in [MUTANTS[int(number)] for number in sys.argv[1:]] or MUTANTS:
        missed += not (caught := is_caught(*mutant))
        print("caught" if caught else "MISSED", *mutant[:2], flush=True)
    sys.exit(missed)
