"""One call at a port: evaluate its points, and count them if it has a tally."""

import math

from cecbench.kernels._counting import claim, count, give_back, tally_at
from cecbench.kernels._layout import FAILED, FINISHED, PORT, RUNNING
from cecbench.kernels._remembering import evaluate_at
from cecbench.kernels._routines import evaluate_routine
from cecbench.kernels.simd import doubles_at, export, structure

port_at = structure(PORT)


@export
def call_routine(address: int, points: int, n: int, values: int, parts: int, room: int) -> int:
    """`call` for a routine. It evaluates only what is counted, and counts all that it evaluates."""
    port = port_at(address)
    if port.tally == 0:
        done = evaluate_routine(port.routine, points, n, values, parts, room)
        return n if done == n else FAILED
    if tally_at(port.tally).stop != RUNNING:
        return FINISHED
    allowed = claim(port.tally, n)
    if allowed == 0 < n:  # other threads are making the last evaluations
        return FINISHED
    done = evaluate_routine(port.routine, points, allowed, values, parts, room)
    counted = count(port.tally, points, done, values)
    if done < allowed:
        give_back(port.tally, allowed - done)
        return FAILED
    for surplus in range(done, n):
        doubles_at(values)[surplus] = math.inf
    return counted


@export
def call(address: int, points: int, n: int, values: int) -> int:
    """Write the values of n points. Gives how many were counted, or FINISHED or FAILED."""
    port = port_at(address)
    if port.routine:
        return call_routine(address, points, n, values, 0, 0)
    run = tally_at(port.tally)
    if port.tally and run.stop != RUNNING:
        return FINISHED
    evaluate_at(port, points, min(n, run.budget - run.evaluations) if port.tally else n, values)
    return count(port.tally, points, n, values) if port.tally else n
