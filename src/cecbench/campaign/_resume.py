"""Decide whether a campaign may add to the runs that a store holds under its labels."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from cecbench.campaign._code import digest
from cecbench.campaign._plan import Settings
from cecbench.campaign._specs import Optimizer
from cecbench.campaign._survey import unsteady
from cecbench.campaign._uses import Uses
from cecbench.common import counted
from cecbench.store import Entrant, Store

_NAMES_SHOWN = 8
_WAYS_OUT = "Use another label or another store, --redo to drop the stored runs"


def _refuse_other_settings(where: str, stored: Entrant, wanted: Entrant) -> None:
    if found := [f"{name} is {a} there and {b} here" for name, a, b in stored.differences(wanted)]:
        raise ValueError(
            f"the settings conflict with those of {where}: {'; '.join(found)}. {_WAYS_OUT}"
        )


def code_changes(stored: Entrant, wanted: Entrant, optimizer: Optimizer | None = None) -> str:
    """What differs in the code, in words; "" if nothing does."""
    if not (stored.uses and wanted.uses):  # format 1 has a digest of the one file or function
        one, two = (Uses.of_json(e.uses).first if e.uses else e.code for e in (stored, wanted))
        return "" if one == two or "" in (one, two) else wanted.spec.split(":")[0]
    before, now = Uses.of_json(stored.uses), Uses.of_json(wanted.uses)
    names = before.changes(now)
    if optimizer and any(": " in n and before.texts.get(n) == now.texts.get(n) for n in names):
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
    store: Store, optimizers: Sequence[Optimizer], settings: Settings, edited: bool, redo: bool
) -> list[str]:
    """Enter all the optimizers or none, and give any warnings.

    An edit is refused unless the user accepts it, or it may be the cure for failed runs.
    """
    entrants, notes = [], []
    for optimizer in optimizers:
        uses, where = (
            replace(optimizer.uses, first=optimizer.code),
            f"{optimizer.label!r} in {store.path}",
        )
        code = digest(sorted(uses.values.items())) if uses.values else ""
        wanted = Entrant(optimizer.label, optimizer.spec, code, uses=uses.json, **asdict(settings))
        if redo:
            if dropped := store.count(optimizer.label):
                notes.append(f"dropped {counted(dropped, 'stored run')} of {where}, to redo them")
        elif stored := store.entrant(optimizer.label):
            _refuse_other_settings(where, stored, wanted)
            if not (changes := code_changes(stored, wanted, optimizer)):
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
    store.enrol(entrants, afresh=redo)
    return notes
