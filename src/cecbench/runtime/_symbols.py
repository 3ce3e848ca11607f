"""What an object file needs from the process. LLVM's loader would leave a missing address at 0.

llvmlite writes ELF, on Windows too, and Mach-O on macOS. Both are 64-bit and little-endian here.
"""

import contextlib
import ctypes
import os
import struct
from collections.abc import Iterator

from llvmlite import binding as llvm

#: The loader makes the first itself, and the second is a mark that no code refers to.
_MARKS = {"_GLOBAL_OFFSET_TABLE_", "_fltused"}
_ELF_TABLE, _MACH_TABLE = 2, 2


def _name(code: bytes, start: int) -> str:
    return code[start : code.index(b"\0", start)].decode()


def _in_elf(code: bytes) -> Iterator[str]:
    start, step, count = struct.unpack_from("<Q10xHH", code, 40)
    sections = [struct.unpack_from("<4xI16xQQI", code, start + i * step) for i in range(count)]
    for kind, offset, size, strings in sections:
        if kind == _ELF_TABLE:
            for name, section in struct.iter_unpack("<I2xH16x", code[offset : offset + size]):
                if name and not section:
                    yield _name(code, sections[strings][1] + name)


def _in_mach_o(code: bytes) -> Iterator[str]:
    at = 32
    for _ in range(struct.unpack_from("<I", code, 16)[0]):
        kind, size = struct.unpack_from("<II", code, at)
        if kind == _MACH_TABLE:
            offset, count, strings = struct.unpack_from("<III", code, at + 8)
            for name, flags in struct.iter_unpack("<IB11x", code[offset : offset + 16 * count]):
                if flags == 1:  # external and undefined
                    yield _name(code, strings + name).removeprefix("_")
        at += size


def needed(code: bytes) -> set[str]:
    """The symbols that it uses and does not define, by their names in C."""
    return set(_in_elf(code) if code.startswith(b"\x7fELF") else _in_mach_o(code)) - _MARKS


def _address(name: str) -> int | None:
    """From Python's library, or from those with C's mathematics and Windows' stack probe."""
    others = ("ucrtbase", "ntdll") if os.name == "nt" else ("libm.so.6", "libSystem.dylib")
    for library in (None, *others):
        with contextlib.suppress(OSError, AttributeError):
            function = (ctypes.CDLL(library) if library else ctypes.pythonapi)[name]
            return ctypes.cast(function, ctypes.c_void_p).value
    return None


def resolve(code: bytes) -> None:
    """Make sure that the loader finds all of them. Call it once an engine exists."""
    found = {name: llvm.address_of_symbol(name) or _address(name) for name in needed(code)}
    if missing := sorted(name for name, address in found.items() if not address):
        raise RuntimeError(
            f"cecbench cannot load its kernels: this process does not offer {', '.join(missing)}. "
            "A program that embeds Python must export its symbols, and those of the C library"
        )
    for name, address in found.items():
        llvm.add_symbol(name, address)
