"""Small inputs compile nothing, and a broken compiler costs only speed."""

import ctypes
import os
import signal

import pytest
from command import parse

HARD = "generate random -k 4 -n 150 -m 400 -o g.txt"
SET_MDWE, REFUSE_EXEC_GAIN = 65, 1


def with_empty_cache(cest, **more):
    return {**os.environ, "NUMBA_CACHE_DIR": str(cest.folder / "cache"), **more}


def test_small_inputs_and_the_scipy_back_end_compile_nothing(cest):
    cest("generate random -k 4 -n 25 -m 60 -o small.txt")
    cest(HARD)
    for line in (
        "extremes small.txt --proof-time 0",
        "solve g.txt --min --backend scipy --restarts 4",
    ):
        assert "Compiling" not in cest(line, env=with_empty_cache(cest)).stderr
    assert not (cest.folder / "cache").exists()


BREAKAGES = {
    "numba missing": ("numba.py", "raise ImportError('Numba needs NumPy 2.3 or less')"),
    "llvmlite missing": ("llvmlite.py", "raise ImportError"),
    "crash": ("numba.py", "import os; os.abort()"),
    "name moved": (
        "sitecustomize.py",
        "import numba.core.typing.templates as t; del t.infer_global",
    ),
    "disabled": ("sitecustomize.py", "import os; os.environ['NUMBA_DISABLE_JIT'] = '1'"),
    "no executable memory": (
        "sitecustomize.py",
        f"import ctypes; ctypes.CDLL(None).prctl({SET_MDWE}, {REFUSE_EXEC_GAIN}, 0, 0, 0)",
    ),
}


@pytest.mark.parametrize("breakage", BREAKAGES)
def test_a_broken_compiler_gives_one_note_and_the_right_value(cest, breakage):
    if "memory" in breakage and ctypes.CDLL(None).prctl(SET_MDWE + 1, 0, 0, 0, 0) != 0:
        pytest.skip("this kernel cannot forbid executable memory")
    name, text = BREAKAGES[breakage]
    cest.write(f"broken/{name}", text)
    cest("generate random -k 4 -n 9 -m 25 -o g.txt")
    environment = with_empty_cache(cest, PYTHONPATH=str(cest.folder / "broken"))
    line = "solve g.txt --min --quiet --no-output --proof-time 0"
    wanted = cest(line).stdout.strip()
    done = cest(f"{line.replace('--quiet', '')} --backend numba --expect {wanted}", env=environment)
    assert done.stderr.count("NumPy and SciPy do the work") == 1


def test_ctrl_c_ends_compiling_and_leaves_a_result(cest):
    cest(HARD)
    process = cest.start("solve g.txt --min --json --no-output", env=with_empty_cache(cest))
    assert "Compiling" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    record = parse(cest.finish(process, code=130).stdout)
    assert "Compiling was interrupted" in " ".join(record["notes"])
    assert record["bounds"]["lower"] <= record["eigenvalue"] <= record["bounds"]["upper"]
    assert not (cest.folder / "cache").exists()


def test_a_time_limit_lets_every_kernel_be_compiled_at_once(cest):
    cest(HARD)
    line, environment = "solve g.txt --proof-time 0 --no-output", with_empty_cache(cest)
    assert "Compiling" in cest(f"{line} --min --time-limit 1", env=environment).stderr
    assert "Compiling" not in cest(f"{line} --type L", env=environment).stderr


def test_the_settings_of_numba_do_not_reach_the_kernels(cest):
    cest("generate sunflower -k 4 --degree 16 -o g.txt")
    line = "solve g.txt --backend numba --json --no-output --expect 2"
    record = parse(cest(line, env=with_empty_cache(cest, NUMBA_OPT="0")).stdout)
    assert record["settings"]["backend"] == "numba"
