"""The object file: other processors, and every state that its cache can be in."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import cecbench
from cecbench.common import processor
from cecbench.runtime import _cache
from support import ROOT, python

DIGEST = """
    import hashlib, cecbench
    from support import WITH_TABLES, reference
    digest = hashlib.sha256()
    for suite in WITH_TABLES:
        for number, dim, variant, points, _, _ in reference(suite):
            f = cecbench.get(suite, number, dim, variant=variant, seed=1)
            digest.update(f(points).tobytes() + f(points[1]).hex().encode())
    print(digest.hexdigest())
"""
VALUE = "import cecbench; print(cecbench.get(2017, 5, 10)([0] * 10))"
EXPECTED = cecbench.get(2017, 5, 10)([0] * 10)
TARGETS = [("generic", "")]
if "+avx2" in processor()[1]:
    TARGETS.append(("haswell", "+avx,+avx2,+fma"))


@pytest.mark.parametrize(("name", "features"), TARGETS)
@pytest.mark.long
def test_the_bits_do_not_depend_on_the_processor(name, features, tmp_path):
    target = {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": features, "NUMBA_CACHE_DIR": tmp_path}
    assert python(DIGEST, PYTHONPATH=ROOT / "tests", **target) == python(
        DIGEST, PYTHONPATH=ROOT / "tests"
    )
    assert len(list(tmp_path.glob("*.kernels"))) == 1


@pytest.mark.long
def test_processes_start_at_once_on_a_cold_cache(tmp_path):
    # The user's own numba settings must not reach the kernels.
    settings = {"NUMBA_CACHE_DIR": tmp_path / "cache", "NUMBA_DISABLE_JIT": 1}
    with ThreadPoolExecutor(3) as pool:
        assert (
            list(pool.map(lambda _: float(python(VALUE, **settings)), range(3))) == [EXPECTED] * 3
        )
    (kept,) = (tmp_path / "cache").iterdir()
    stamp = kept.stat().st_mtime_ns
    assert float(python(VALUE, **settings)) == EXPECTED
    assert kept.stat().st_mtime_ns == stamp


@pytest.mark.long
def test_an_edited_kernel_in_a_read_only_installation(tmp_path):
    site = tmp_path / "site"
    shutil.copytree(
        Path(cecbench.__file__).parent,
        site / "cecbench",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    kernels = site / "cecbench" / "kernels"
    (kernels / "__pycache__").touch()  # a file in its place stops even root from writing there
    home = dict.fromkeys(
        ("HOME", "XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"), tmp_path / "home"
    )
    settings = {"PYTHONPATH": site, "NUMBA_CACHE_DIR": "", **home}
    assert float(python(VALUE, **settings)) == EXPECTED
    assert len(list((tmp_path / "home").rglob("*.kernels"))) == 1

    source = kernels / "simd" / "_elementary.py"  # numba's own cache would ignore it
    source.write_text(source.read_text().replace("return s * s", "return 2.0 * s * s"))
    assert float(python(VALUE, **settings)) > EXPECTED + 10
    assert len(list((tmp_path / "home").rglob("*.kernels"))) == 2


def test_a_damaged_or_unwritable_cache_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    _cache.keep_code(_cache._candidates(), b"code")
    assert _cache.cached() == b"code"
    (kept,) = (tmp_path / "cache").iterdir()
    kept.write_bytes(kept.read_bytes()[:-1])
    assert _cache.cached() is None
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(kept / "below a file"))
    _cache.keep_code(_cache._candidates(), b"code")
    assert _cache.cached() is None


@pytest.mark.long
def test_a_terminal_or_a_notebook_is_told_of_the_compilation(tmp_path):
    code = f"""
        import io, sys
        class Cell(io.StringIO):
            parent_header = None
        sys.stderr = Cell()
        {VALUE}
        print(repr(sys.stderr.getvalue()))
    """
    first, second = (python(code, NUMBA_CACHE_DIR=tmp_path).splitlines()[1] for _ in range(2))
    assert (first.count("\\n"), "once" in first, second) == (1, True, "''")
