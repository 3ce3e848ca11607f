"""The faults of earlier releases in running other libraries' optimizers, which stored runs bear."""

import json
import re

_NO_RESTARTS = "switched its restarts off and started it at the centre of the box"
#: Before release 0.3: the specs that were affected, and what cecbench did to them.
_FAULTS = {
    r"minionpy:(BIPOP_aCMAES|RCMAES)\b": _NO_RESTARTS,
    r"minionpy:A?CMAES\b": "started it at the centre of the box",
    r"minionpy:\w+\(": "passed its options unchecked, so that minionpy may have ignored some",
    r"(mealpy:)?(OriginalSSpiderO|OriginalEFO)\b": "let its epochs outgrow its schedule",
    r"pygmo:xnes\b(?!.*force_bounds)": "let it stick to the bounds of the box",
    r"(mealpy:)?OriginalPSS\b": "left its first population unseeded",
}


def correction(spec: str, versions: str) -> str:
    """What to say after the words "runs" if a release made them wrongly; else "".

    Args:
        spec: The optimizer, as a store has it.
        versions: The packages of the runs, as a store has them.
    """
    fault = next((text for pattern, text in _FAULTS.items() if re.match(pattern, spec)), None)
    release = json.loads(versions).get("cecbench", "") if fault and versions else ""
    if not release.startswith(("0.1.", "0.2.")):
        return ""
    return f" made by cecbench {release}, which {fault}. Run them again with --redo"
