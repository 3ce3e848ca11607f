"""Decide whether a campaign may add to the runs that a store holds under its labels."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from cecbench.campaign._code import digest
from cecbench.campaign._plan import Settings
from cecbench.campaign._specs import Optimizer
from cecbench.campaign._survey import unsteady
from cecbench.campaign._uses import Uses
from cecbench.store import Entrant, Store

_NAMES_SHOWN = 8
_WAYS_OUT = "Use another label or another store"


def _refuse_other_settings(where: str, stored: Entrant, wanted: Entrant) -> None:
    shown, there = {None: "the official one"}, asdict(stored)
    if differences := [
        f"{name} is {shown.get(there[name], there[name])} there and {shown.get(value, value)} here"
        for name, value in asdict(wanted).items()
        if name not in ("code", "uses") and there[name] != value
    ]:
        raise ValueError(
            f"the settings conflict with those of {where}: {'; '.join(differences)}. {_WAYS_OUT}"
        )


def _changes(stored: Entrant, optimizer: Optimizer) -> str:
    """What differs from when the runs were stored, in words; "" if nothing does."""
    if not stored.uses:  # format 1 has a digest of the one file or function
        same = stored.code == optimizer.code or "" in (stored.code, optimizer.code)
        return "" if same else optimizer.spec.split(":")[0]
    before, now = Uses.of_json(stored.uses), optimizer.uses
    names = before.changes(now)
    if any(": " in name and before.texts.get(name) == now.texts.get(name) for name in names):
        names = before.changes(now, unsteady(optimizer))
    if not names:
        return ""
    # What is merely new or gone follows from a change in what uses it.
    names.sort(key=lambda name: name not in before.values or name not in now.values)
    text = "; ".join(names[:_NAMES_SHOWN]) + "; ..." * (len(names) > _NAMES_SHOWN)
    edited = [file for file in now.files if before.files.get(file) not in (None, now.files[file])]
    unnamed = [file for file in edited if f"{file}: " not in text]
    return f"{text}; after an edit of {', '.join(unnamed)}" if unnamed else text


def enrol(
    store: Store, optimizers: Sequence[Optimizer], settings: Settings, edited: bool
) -> list[str]:
    """Enter all the optimizers or none, and give any warnings.

    An edit is refused unless the user accepts it, or it may be the cure for failed runs.
    """
    entrants, notes = [], []
    for optimizer in optimizers:
        uses, where = optimizer.uses, f"{optimizer.label!r} in {store.path}"
        code = digest(sorted(uses.values.items())) if uses.values else ""
        wanted = Entrant(optimizer.label, optimizer.spec, code, uses=uses.json, **asdict(settings))
        if stored := store.entrant(optimizer.label):
            _refuse_other_settings(where, stored, wanted)
            if not (changes := _changes(stored, optimizer)):
                wanted = replace(wanted, code=stored.code)
                if not stored.uses and len(uses.files) > 1:
                    notes.append(
                        f"the runs of {where} were stored without a record of what it imports, so "
                        f"of {', '.join(uses.files)} only its own file could be checked"
                    )
            elif edited or store.has_failures(optimizer.label):
                notes.append(
                    f"the code of {where} has changed ({changes}); the runs that its earlier code "
                    "finished are kept"
                )
            else:
                raise ValueError(
                    f"the code of {where} has changed since its runs were stored ({changes}). "
                    f"{_WAYS_OUT}, or --accept-edit if the change cannot alter a result"
                )
        entrants.append(wanted)
    store.enrol(entrants)
    return notes
