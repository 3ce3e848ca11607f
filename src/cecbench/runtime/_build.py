"""Compile the kernels to one object file. `_cache` runs this in a process of its own."""

import sys
from pathlib import Path

from llvmlite import binding as llvm

from cecbench.kernels import compile_exports
from cecbench.runtime._cache import ENTRY_POINTS, target_machine


def optimised_module() -> llvm.ModuleRef:
    """All exports, linked and optimised as a whole."""
    module = llvm.parse_assembly("")
    for symbol, function in compile_exports().items():
        part = llvm.parse_assembly(function.inspect_llvm())
        part.get_function(function.native_name).name = symbol
        module.triple, module.data_layout = part.triple, part.data_layout
        module.link_in(part)
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in ENTRY_POINTS:
            value.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    # The kernels are vectorised by hand, and their loops are short.
    tuning.loop_vectorization = tuning.slp_vectorization = False
    tuning.loop_interleaving = tuning.loop_unrolling = False
    builder = llvm.create_pass_builder(target_machine(), tuning)
    builder.getModulePassManager().run(module, builder)
    if any(function.name.startswith(("numba_", "NRT_")) for function in module.functions):
        raise RuntimeError("a kernel can raise or allocate, which would need numba's runtime")
    return module


if __name__ == "__main__":
    _path, _machine = Path(sys.argv[1]), target_machine()
    if _path.suffix == ".s":
        _path.write_text(_machine.emit_assembly(optimised_module()), encoding="utf-8")
    else:
        _path.write_bytes(_machine.emit_object(optimised_module()))
