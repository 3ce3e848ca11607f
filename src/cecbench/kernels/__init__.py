"""Compiled mathematics. Internal: only the names in `cecbench.__all__` are public.

`_layout`, `_graph`, `_program`, `_machine` and `_cache` run in the user's process and need
no numba. The other modules are numba source, which `_build` turns into one object file.
"""
