"""What Linux can show of other systems, embedded Pythons and unusual accounts."""

import os
import subprocess
import sys

import lief
import pytest
from llvmlite import binding as llvm

import cecbench
from cecbench.runtime import _cache, _symbols
from support import python

VALUE = "print(cecbench.get(2017, 5, 10)([0] * 10))"
EXPECTED = cecbench.get(2017, 5, 10)([0] * 10)
TRIPLES = (
    "aarch64-unknown-linux-gnu",
    "x86_64-pc-windows-msvc-elf",  # as llvmlite names it for code that is loaded in memory
    "arm64-apple-darwin",
    "x86_64-apple-darwin",
)
#: What each system's C library has, beside Python's own functions.
OF_C = {"fma", "floor", "rint", "log1p", "memcpy", "memset", "bzero"}


@pytest.mark.long
def test_a_path_among_the_places_and_a_fork_while_compiling(tmp_path):
    output = python(
        f"""
        import os, pathlib, sys, threading, time, cecbench
        sys.path.append(pathlib.Path("here"))
        thread = threading.Thread(target=lambda: cecbench.get(2017, 1, 10)([0] * 10))
        thread.start()
        time.sleep(1)
        assert thread.is_alive()
        if child := getattr(os, "fork", lambda: None)():
            assert os.waitpid(child, 0)[1] == 0
        else:
            {VALUE}
        """,
        NUMBA_CACHE_DIR=tmp_path,
    )
    assert float(output) == EXPECTED


@pytest.mark.long
def test_an_embedded_python_without_a_home_builds_in_its_own_process(tmp_path):
    output = python(
        f"""
        import os, sys
        import cecbench
        sys.executable = os.path.abspath("blender")
        def forbid_starting_it(event, arguments):
            if event == "subprocess.Popen" and "blender" in str(arguments[1]):
                os._exit(3)
        sys.addaudithook(forbid_starting_it)
        for name in ("HOME", "XDG_CACHE_HOME"):
            os.environ.pop(name, None)
        if os.name == "posix":
            import pwd
            pwd.getpwuid = lambda uid: {{}}[uid]
        {VALUE}
        """,
        NUMBA_CACHE_DIR=tmp_path / "cache",
        NUMBA_BOUNDSCHECK=1,
    )
    assert float(output) == EXPECTED
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]


@pytest.mark.skipif(os.name != "posix", reason="it hides the account from pwd")
@pytest.mark.long
def test_without_a_home_nothing_is_written_under_a_tilde(tmp_path, monkeypatch):
    for name in ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("pwd.getpwuid", lambda uid: {}[uid])
    assert [path.parent.name for path in _cache._candidates()] == ["__pycache__"]
    results = cecbench.run(2017, "builtin:jSO", dim=10, functions=1, runs=1, budget=9, debug=True)
    assert (len(results.records()), list(tmp_path.iterdir())) == (1, [])


def test_the_key_has_numbas_version(monkeypatch):
    import numba

    assert numba.__version__.encode() in _cache._numba_version()
    before = _cache._candidates()
    monkeypatch.setattr(_cache, "_numba_version", lambda: b"0.1")
    assert not set(before) & set(_cache._candidates())


def test_a_missing_symbol_is_an_error_and_no_crash(tmp_path, monkeypatch):
    code = _cache.cached()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    _cache.keep_code(
        _cache._candidates(), code.replace(b"PyFloat_FromDouble", b"PyFloat_FromNobody")
    )
    done = subprocess.run(
        [sys.executable, "-c", f"import cecbench; {VALUE}"], capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "cannot load its kernels: this process does not offer PyFloat_FromNobody" in done.stderr


@pytest.mark.long
def test_the_symbols_that_other_systems_must_offer(tmp_path):
    """It also shows that the build's short cuts work: without them it falls back in silence."""
    settings = {"NUMBA_OPT": "0", "NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    command = [sys.executable, "-m", "cecbench.runtime._build", "kernels.ll"]
    subprocess.run(command, env=os.environ | settings, check=True)
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    for triple in TRIPLES:
        machine = llvm.Target.from_triple(triple).create_target_machine(opt=1, jit=True)
        module = llvm.parse_assembly((tmp_path / "kernels.ll").read_text())
        module.triple, module.data_layout = triple, str(machine.target_data)
        code = machine.emit_object(module)
        (tmp_path / "kernels.o").write_bytes(code)
        parsed = lief.parse(str(tmp_path / "kernels.o"))
        if "darwin" in triple:
            names = {s.name[1:] for s in parsed.symbols if s.category == s.CATEGORY.UNDEFINED}
        else:
            names = {s.name for s in parsed.symbols if s.name and not s.shndx}
        needed = _symbols.needed(code)
        assert needed == names - {"_GLOBAL_OFFSET_TABLE_", "_fltused"}, triple
        of_python = {name for name in needed if name.startswith(("Py", "_Py"))}
        assert "PyFloat_FromDouble" in of_python
        assert needed - of_python <= OF_C | ({"__chkstk"} if "windows" in triple else set()), triple
