"""Decide whether a campaign may add to the runs that a store holds under its labels."""

from collections.abc import Sequence
from dataclasses import asdict

from cecbench.campaign._plan import Settings
from cecbench.campaign._specs import Optimizer
from cecbench.store import Entrant, Store


def _compare(store: Store, stored: Entrant, wanted: Entrant, edited: bool) -> str | None:
    """Refuse a conflict. An edit to the code may be the cure for failed runs, so note that."""
    label = f"{stored.label!r} in {store.path}"
    shown, there = {None: "the official one"}, asdict(stored)
    if differences := [
        f"{name} is {shown.get(there[name], there[name])} there and {shown.get(value, value)} here"
        for name, value in asdict(wanted).items()
        if name != "code" and there[name] != value
    ]:
        raise ValueError(
            f"the settings conflict with those of {label}: {'; '.join(differences)}. "
            "Use another label or another store"
        )
    if stored.code == wanted.code or "" in (stored.code, wanted.code):
        return None
    if not edited and not store.has_failures(stored.label):
        raise ValueError(
            f"the code of {label} has changed since its runs were stored. Use another label "
            "or another store, or --accept-edit if the change cannot alter a result"
        )
    return f"the code of {label} has changed; the runs that its earlier code finished are kept"


def enrol(
    store: Store, optimizers: Sequence[Optimizer], settings: Settings, edited: bool
) -> list[str]:
    """Enter all the optimizers or none, and give any warnings."""
    entrants = [Entrant(o.label, o.spec, o.code, **asdict(settings)) for o in optimizers]
    notes = [
        _compare(store, stored, wanted, edited)
        for wanted in entrants
        if (stored := store.entrant(wanted.label))
    ]
    store.enrol(entrants)
    return [note for note in notes if note]
