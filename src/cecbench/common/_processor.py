"""The processor that the kernels are compiled for."""

import os

from llvmlite import binding as llvm

from cecbench.common._system import NO_FORK


def processor() -> tuple[str, str]:
    """The name and features of the processor to compile for, by numba's variables or rule."""
    name = os.environ.get("NUMBA_CPU_NAME")
    features = os.environ.get("NUMBA_CPU_FEATURES", "" if name == "generic" else None)
    with NO_FORK:
        if features is None:
            try:
                features = llvm.get_host_cpu_features().flatten()
            except RuntimeError:
                features = ""
        return llvm.get_host_cpu_name() if name is None else name, features
