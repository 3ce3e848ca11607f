"""Plan a competition's runs, and execute them in workers or on Dask."""

from cecbench.campaign._coordinator import Campaign
from cecbench.campaign._plugins import names_of, plugins
from cecbench.campaign._progress import Progress
from cecbench.campaign._resume import code_changes
from cecbench.campaign._run import run
from cecbench.campaign._specs import parse
from cecbench.campaign._survey import survey
from cecbench.campaign._timing import complexity_table, describe_machine, usual_style

__all__ = [
    "Campaign",
    "Progress",
    "code_changes",
    "complexity_table",
    "describe_machine",
    "names_of",
    "parse",
    "plugins",
    "run",
    "survey",
    "usual_style",
]
