"""Recorder: the only place where evaluations are counted."""

from cecbench.record import Record
from cecbench.recorder._copies import bound, counted_elsewhere, is_bound
from cecbench.recorder._foreign import CountingCalls, counting_calls
from cecbench.recorder._logbook import diversity
from cecbench.recorder._recorder import Excerpt, Recorder, disqualify, endless, largest_batch

__all__ = [
    "CountingCalls",
    "Excerpt",
    "Record",
    "Recorder",
    "bound",
    "counted_elsewhere",
    "counting_calls",
    "disqualify",
    "diversity",
    "endless",
    "is_bound",
    "largest_batch",
]
