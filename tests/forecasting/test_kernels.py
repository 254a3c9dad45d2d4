import numba

from forecasting.kernels import kernel, on_first_compile


def test_a_compile_is_announced_once():
    told, double = [], numba.njit(lambda x: 2 * x)
    with on_first_compile(lambda: told.append("compiling")):
        double(1), double(1.0)
    assert told == ["compiling"]


def test_a_kernel_with_nowhere_to_be_cached_is_compiled_in_memory(monkeypatch):
    def read_only(path, **_):
        raise PermissionError(path)

    monkeypatch.setattr("os.makedirs", read_only)
    double = kernel(lambda x: 2 * x)
    assert double(21) == 42
    assert double.stats.cache_path is None
