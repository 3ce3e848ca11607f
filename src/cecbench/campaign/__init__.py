"""Plan a competition's runs, and execute them in workers or on Dask."""

from cecbench.campaign._coordinator import Campaign
from cecbench.campaign._execute import timed_run
from cecbench.campaign._grids import grid
from cecbench.campaign._loading import loaded
from cecbench.campaign._plan import cases
from cecbench.campaign._plugins import names_of, plugins
from cecbench.campaign._preflight import preflight
from cecbench.campaign._problems import opened
from cecbench.campaign._progress import Progress
from cecbench.campaign._resume import code_changes
from cecbench.campaign._run import run
from cecbench.campaign._specs import Optimizer, parse
from cecbench.campaign._standings import Standing
from cecbench.campaign._worker import Crew

__all__ = [
    "Campaign",
    "Crew",
    "Optimizer",
    "Progress",
    "Standing",
    "cases",
    "code_changes",
    "grid",
    "loaded",
    "names_of",
    "opened",
    "parse",
    "plugins",
    "preflight",
    "run",
    "timed_run",
]
