"""Object files for this processor: what they export, how they are made, and how loaded."""

from llvmlite import binding as llvm

from cecbench.common import NO_FORK, processor
from cecbench.runtime import _symbols

ENTRY_POINTS = tuple(
    f"cecbench_{name}"
    for name in (
        *("method", "call", "call_routine", "call_python", "call_program"),
        *("hand_over", "round_points", "count", "snapshot", "foreign_values", "foreign_parts"),
    )
)


def target_machine() -> llvm.TargetMachine:
    """LLVM's description of that processor, set up for code that is loaded in memory."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    name, features = processor()
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, opt=3, reloc=relocation, jit=True)


def load_code(code: bytes) -> llvm.ExecutionEngine:
    """Load an object file into this process. Its code lasts as long as the engine."""
    with NO_FORK:
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        _symbols.resolve(code)
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
    return engine
