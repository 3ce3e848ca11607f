"""Decide whether a campaign may add to the runs that a store holds under its labels."""

from collections.abc import Callable
from dataclasses import asdict, replace

from cecbench.campaign._plan import Settings
from cecbench.campaign._specs import Optimizer
from cecbench.results import Configuration, as_data, correction
from cecbench.store import Entrant, Store
from cecbench.usercode import Fingerprint, Verdict

_NAMES_SHOWN = 8
WAYS_OUT = "Use another label or another store, --redo to drop the stored runs"


def _refuse_other_settings(where: str, stored: Entrant, wanted: Entrant) -> None:
    if found := [f"{name} is {a} there and {b} here" for name, a, b in stored.differences(wanted)]:
        raise ValueError(
            f"the settings conflict with those of {where}: {'; '.join(found)}. {WAYS_OUT}"
        )


def _verdict(stored: Entrant, wanted: Entrant) -> Verdict:
    if stored.uses and wanted.uses:
        return Fingerprint.of_json(stored.uses).compared(Fingerprint.of_json(wanted.uses))
    # Format 1 has one digest, of the optimizer's own file or function.
    one, two = (Fingerprint.of_json(e.uses).first if e.uses else e.code for e in (stored, wanted))
    if one and two and one != two:
        return Verdict([wanted.spec.split(":")[0]])
    files = Fingerprint.of_json(wanted.uses).files if wanted.uses else {}
    if len(files) > 1:
        return Verdict([], f"of {', '.join(files)}, only its own file was recorded")
    return Verdict([])


def in_words(changes: list[str]) -> str:
    """The first few of some changes."""
    shown = changes if len(changes) <= _NAMES_SHOWN else [*changes[:_NAMES_SHOWN], "..."]
    return "; ".join(shown)


def code_changes(stored: Entrant, wanted: Entrant) -> str:
    """What differs in the code, in words; "" if nothing does."""
    return in_words(_verdict(stored, wanted).changes)


def entrant_of(optimizer: Optimizer, settings: Settings) -> Entrant:
    """What the store is to keep of an optimizer."""
    parcel = optimizer.parcel
    code, uses = (parcel.fingerprint.summary, parcel.fingerprint.json) if parcel else ("", "")
    made = Configuration(
        optimizer.spec.partition("(")[0], as_data(optimizer.options), optimizer.defaults
    )
    return Entrant(
        optimizer.label, optimizer.spec, code, uses=uses, settings=made.json, **asdict(settings)
    )


def admitted(
    store: Store, wanted: Entrant, accept_edit: bool, warn: Callable[[str], None]
) -> Entrant:
    """The entrant as it may join its label's stored runs. The store is not changed.

    Raises:
        ValueError: The settings differ, or the code does. An edit passes if the user accepts it,
            or if it may be the cure for failed runs.
    """
    stored, where = store.entrant(wanted.label), f"{wanted.label!r} in {store.path}"
    if stored is None:
        return wanted
    _refuse_other_settings(where, stored, wanted)
    for text in {correction(stored.spec, each) for each in store.versions(wanted.label)} - {""}:
        warn(f"{where} has runs{text}")
    changes, doubt = _verdict(stored, wanted)
    if not changes:
        if doubt:
            warn(f"the code of {where} could be checked only in part against its runs: {doubt}")
        return replace(wanted, code=stored.code)
    if not (accept_edit or store.has_failures(wanted.label)):
        raise ValueError(
            f"the code of {where} has changed since its runs were stored ({in_words(changes)}). "
            f"{WAYS_OUT}, or --accept-edit if the change cannot alter a result"
        )
    warn(
        f"the code of {where} has changed ({in_words(changes)}); the runs that its earlier code "
        "finished are kept"
    )
    return wanted
