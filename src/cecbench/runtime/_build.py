"""Compile the kernels to one object file. `_cache` runs this in a process of its own.

The argument is the file to write: an object, or assembly (.s), or LLVM's own text (.ll).
"""

import contextlib
import gc
import os
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

import numba
from llvmlite import binding as llvm

from cecbench.kernels import exports
from cecbench.runtime._objects import ENTRY_POINTS, target_machine

_APART = "cecbench_basic"
#: Those of a user's numba settings that would break the kernels.
_SETTINGS = {"DISABLE_JIT": False, "BOUNDSCHECK": None, "DEBUGINFO_DEFAULT": 0}


def _skip_numbas_own_output() -> None:
    """Numba optimises each kernel and makes machine code of it, and none of that is used.

    These methods are private. If the build fails without them, `_cache` calls `build_here`.
    """
    from numba.core import codegen

    library = codegen.JITCodeLibrary
    for name in ("_optimize_functions", "_optimize_final_module", "_finalize_specific"):
        setattr(library, name, lambda *_: None)
    library.get_pointer_to_function = lambda self, _name: self._ensure_finalized() or 0
    codegen.JITCPUCodegen.set_env = lambda *_: None


def _optimise(module: llvm.ModuleRef) -> None:
    """LLVM's usual pipeline, less its work on loops: ours are short, and vectorised by hand.

    The early passes find that no kernel raises, which that pipeline looks for too soon.
    """
    machine = target_machine()  # the passes point to it, and do not keep it alive
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = tuning.slp_vectorization = False
    tuning.loop_interleaving = tuning.loop_unrolling = False
    builder = llvm.create_pass_builder(machine, tuning)
    passes = llvm.create_new_module_pass_manager()
    for name in ("sroa", "simplify_cfg", "always_inliner", "sroa", "ipsccp", "simplify_cfg"):
        getattr(passes, f"add_{name}_pass")()
    passes.run(module, builder)
    builder.getModulePassManager().run(module, builder)


def _optimised(symbols: Iterable[str]) -> llvm.ModuleRef:
    """Some exports, linked and optimised as a whole."""
    module = llvm.parse_assembly("")
    for symbol in symbols:
        function = exports()[symbol]()
        part = llvm.parse_assembly(function.inspect_llvm())
        part.get_function(function.native_name).name = symbol
        module.triple, module.data_layout = part.triple, part.data_layout
        module.link_in(part)
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in (*ENTRY_POINTS, _APART):
            value.linkage = "internal"
    _optimise(module)
    if any(function.name.startswith(("numba_", "NRT_")) for function in module.functions):
        raise RuntimeError("a kernel can raise or allocate, which would need numba's runtime")
    return module


def build_here() -> bytes:
    """The object file, from this process. Its numba is left as it was, so this is slower."""
    with contextlib.ExitStack() as stack:
        for name, value in _SETTINGS.items():
            stack.callback(setattr, numba.config, name, getattr(numba.config, name))
            setattr(numba.config, name, value)
        return bytes(target_machine().emit_object(_optimised(exports())))


def _build(path: Path) -> None:
    """Write the whole, or as .bc the part that is built on a second core."""
    if path.suffix == ".bc":
        path.write_bytes(_optimised([_APART]).as_bitcode())
        return
    apart = path.with_suffix(".bc")
    with subprocess.Popen([sys.executable, "-P", "-m", "cecbench.runtime._build", apart]):
        module = _optimised(symbol for symbol in exports() if symbol != _APART)
    module.link_in(llvm.parse_bitcode(apart.read_bytes()))
    apart.unlink()
    if path.suffix in (".s", ".ll"):
        text = target_machine().emit_assembly(module) if path.suffix == ".s" else str(module)
        path.write_text(text, encoding="utf-8")
    else:
        path.write_bytes(target_machine().emit_object(module))


if __name__ == "__main__":
    gc.disable()  # the process is short, and collecting takes a tenth of it
    _skip_numbas_own_output()
    _build(Path(sys.argv[1]))
    os._exit(0)  # so does tidying up
