"""Compile a part only as far as its callers need it.

Numba would optimise each function and make machine code of it, together with all that it calls,
and then do both again in every caller. That was half of an optimizer's compile time. A part is
never called from Python, so its unoptimised form is simply handed on.
"""

from typing import Any

from llvmlite import binding as llvm
from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_STEPS = ("_optimize_functions", "_optimize_final_module", "_finalize_final_module")
#: Numba looks up one global variable of each function, which holds its Python environment.
_ENVIRONMENT = "_ZN08NumbaEnv"


class _ForLinking(JITCodeLibrary):  # type: ignore[misc]
    _final_module: Any

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._final_module.data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        whole = self._final_module
        own = [each for each in whole.global_variables if each.name.startswith(_ENVIRONMENT)]
        self._final_module = llvm.parse_assembly("\n".join(map(str, own)))
        self._final_module.triple, self._final_module.data_layout = whole.triple, whole.data_layout
        super()._finalize_final_module()
        self._environments, self._final_module = self._final_module, whole


class PartCompiler(Compiler):  # type: ignore[misc]
    """Numba's usual compiler, with such a library if this numba has the steps that it replaces."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if self.state.library is None and all(hasattr(JITCodeLibrary, step) for step in _STEPS):
            self.state.library = _ForLinking(self.state.targetctx.codegen(), "part")


def once_for_all_numbers(dispatcher: Any) -> Any:
    """Keep numba from compiling a part anew for each constant that it is given, such as 0 or -1."""
    template_for = dispatcher.get_call_template

    def plain(kind: Any) -> Any:
        is_constant = isinstance(kind, types.IntegerLiteral | types.BooleanLiteral)
        return types.unliteral(kind) if is_constant else kind

    dispatcher.get_call_template = lambda kinds, named: template_for(
        tuple(map(plain, kinds)), named
    )
    return dispatcher
