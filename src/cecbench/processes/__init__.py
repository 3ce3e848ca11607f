"""The care of processes: start them, end all that they leave, wait for them, and mark objects."""

from cecbench.processes._guard import guarded, new_processes
from cecbench.processes._marker import Marker
from cecbench.processes._waiting import attempts

__all__ = ["Marker", "attempts", "guarded", "new_processes"]
