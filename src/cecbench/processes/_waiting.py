"""Waits that say what they wait for, end on Ctrl-C, and have a deadline."""

import time
from collections.abc import Iterator

from cecbench.common import explain_wait

#: A shorter wait is not worth a message.
_SILENT_SECONDS = 2.0


def attempts(awaited: str, seconds: float, pause: float = 0.1) -> Iterator[None]:
    """Yield once for each try at something, until the caller leaves the loop.

    Args:
        awaited: What is waited for, to follow the words "Waiting for".
        seconds: The deadline.
        pause: The seconds between two tries.

    Raises:
        TimeoutError: The deadline has passed.
    """
    start, is_explained = time.monotonic(), False
    while True:
        yield
        waited = time.monotonic() - start
        if waited >= seconds:
            raise TimeoutError(f"waited {seconds:g} seconds in vain for {awaited}")
        if waited >= _SILENT_SECONDS and not is_explained:
            explain_wait(f"Waiting up to {seconds:g} seconds for {awaited}.", always=True)
            is_explained = True
        time.sleep(pause)
