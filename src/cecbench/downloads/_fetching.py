"""Get files over HTTP, with retries, a limit on their size and a deadline."""

import contextlib
import datetime
import email.utils
import os
import time
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from cecbench.common import explain_wait, require

_HOST = "https://raw.githubusercontent.com"
_SECONDS_TO_CONNECT, _SECONDS_TO_READ = 10, 30
#: The deadline for all the files of one download, with their retries.
_SECONDS_IN_ALL = 900
#: Too many requests, and the answers of a server that is briefly unwell.
_WORTH_A_RETRY = (429, 502, 503, 504)
_RETRIES = 5
#: Small, so that the deadline is looked at often on a slow line.
_CHUNK = 2**10


def address_of(place: str) -> str:
    """The address of a repository, commit and path on GitHub, or on the user's mirror."""
    return f"{(os.environ.get('CECBENCH_MIRROR') or _HOST).rstrip('/')}/{quote(place)}"


def _pause_after(response: Any, retry: int) -> float:
    """The seconds that the server asks for, as a number or a date; else doubling from 1."""
    asked = response.headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    with contextlib.suppress(TypeError, ValueError):
        left = email.utils.parsedate_to_datetime(asked) - datetime.datetime.now(datetime.UTC)
        return max(0.0, float(left.total_seconds()))
    return 2.0**retry


class Fetcher:
    """One download of one or more files. Close it afterwards.

    Args:
        what: Its name in messages.
        size: The bytes that its files have together.
        by_hand: The advice that ends a message about a failure.
        most: The bytes after which to give up, if more than `size` could be sound.
    """

    def __init__(self, what: str, size: int, by_hand: str, most: int = 0) -> None:
        require("report", f"Downloading {what}")
        import requests

        explain_wait(f"Downloading {what}, {size / 1e6:.1f} MB, once", always=True)
        self._what, self._bytes_left, self._by_hand = what, most or size, by_hand
        self._deadline = time.monotonic() + _SECONDS_IN_ALL
        self._session = requests.Session()

    def close(self) -> None:
        """Close its connections."""
        self._session.close()

    def _failure(self, address: str, cause: str) -> OSError:
        return OSError(f"cannot download {address} ({cause}). {self._by_hand}")

    def _chunks(self, address: str, response: Any) -> Iterator[bytes]:
        for chunk in response.iter_content(_CHUNK):
            self._bytes_left -= len(chunk)
            if self._bytes_left < 0:
                raise ValueError(
                    f"{address} is larger than the files of {self._what}, so it does not have "
                    "their hash and is damaged or altered. It was not used"
                )
            if time.monotonic() > self._deadline:
                raise self._failure(address, f"unfinished after {_SECONDS_IN_ALL} seconds")
            yield chunk

    def get(self, place: str) -> bytes:
        """The content of the file at a place, as for `address_of`.

        Raises:
            OSError: It cannot be had, or not in time.
            ValueError: It is too large.
        """
        import requests

        address, timeout = address_of(place), (_SECONDS_TO_CONNECT, _SECONDS_TO_READ)
        for retry in range(_RETRIES + 1):
            try:
                with self._session.get(address, timeout=timeout, stream=True) as response:
                    if response.ok:
                        return b"".join(self._chunks(address, response))
            except requests.RequestException as error:
                raise self._failure(address, type(error).__name__) from None
            status, pause = response.status_code, _pause_after(response, retry)
            is_late = retry == _RETRIES or time.monotonic() + pause > self._deadline
            if status not in _WORTH_A_RETRY or is_late:
                break
            explain_wait(f"The server answered {status}; waiting {pause:.0f} s.", always=True)
            time.sleep(pause)
        raise self._failure(address, f"status {status}")
