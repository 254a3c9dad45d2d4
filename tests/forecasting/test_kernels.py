import numba

from forecasting.kernels import on_first_compile


def test_a_compile_is_announced_once():
    told, double = [], numba.njit(lambda x: 2 * x)
    with on_first_compile(lambda: told.append("compiling")):
        double(1), double(1.0)
    assert told == ["compiling"]
