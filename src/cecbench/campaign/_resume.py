"""Decide whether a campaign may add to the runs that a store holds."""

import functools
import json
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import asdict, replace

from cecbench.adapting import NATIVE, VALUE
from cecbench.campaign._plan import Settings
from cecbench.campaign._specs import Optimizer
from cecbench.common import in_words
from cecbench.results import Configuration, as_data, configuration, correction
from cecbench.store import Entrant, Store, Use, Version
from cecbench.suites import Description
from cecbench.usercode import Snapshot, Verdict, changes_between, verdict

Key = tuple[int, int]
Warn = Callable[[str], None]

_FOR_A_LABEL = "Use another label or another store, --redo to drop the stored runs"
_FOR_A_SUITE = "Give the suite another name, use another store, or --redo all of those labels"


def code_changes(stored: Entrant, other: Entrant) -> str:
    """What differs in the code of one label in two stores, in words; "" if nothing does."""
    return "" if stored.code == other.code else in_words(changes_between(stored.uses, other.uses))


def entrant_of(optimizer: Optimizer, settings: Settings, snapshot: Snapshot | None) -> Entrant:
    """What the store is to keep of an optimizer."""
    identity = snapshot and snapshot.identities[None]
    code, uses = (identity.summary, identity.json) if identity else ("", "")
    name = optimizer.spec.partition("(")[0]
    made = Configuration(
        name, as_data(optimizer.options), optimizer.defaults, optimizer.code, optimizer.form
    )
    return Entrant(
        optimizer.label, optimizer.spec, code, uses=uses, settings=made.json, **asdict(settings)
    )


def with_form(optimizer: Optimizer, stored: Entrant | None, constrained: bool) -> Optimizer:
    """The optimizer with its form of the constraints. A stored label keeps that of its runs."""
    usual, defaults = optimizer.defaults.get("constraints"), dict(optimizer.defaults)
    form = str(usual) if usual in (NATIVE, VALUE) else "own"
    if stored and stored.spec == optimizer.spec and stored.form in (NATIVE, VALUE):
        form = stored.form
    if usual in (NATIVE, VALUE):
        del defaults["constraints"]
        defaults |= {"constraints": form} if constrained else {}
    return replace(optimizer, defaults=defaults, form=form if constrained else "none")


def as_begun(optimizer: Optimizer, stored: Entrant | None) -> Optimizer:
    """A named optimizer with those defaults of its stored runs that have changed since."""
    if stored is None or optimizer.prefix != "builtin" or stored.spec != optimizer.spec:
        return optimizer
    before = configuration(stored.spec, stored.settings).defaults
    kept = {
        name: value
        for name, value in before.items()
        if type(value) is float and optimizer.defaults.get(name, value) != value
    }
    return replace(optimizer, options=kept | optimizer.options, defaults=optimizer.defaults | kept)


def _refuse_other_settings(store: Store, where: str, stored: Entrant, wanted: Entrant) -> None:
    if wanted.strict_bounds and not stored.strict_bounds:
        if store.has_left_box(wanted.label):
            raise ValueError(
                f"the runs of {where} were made without strict bounds, and some have left the "
                "box. Give --redo to run them again within it, or --no-strict-bounds to go on as "
                "they began"
            )
        stored = replace(stored, strict_bounds=True)  # the rule has made no difference to them
    if found := [f"{name} is {a} there and {b} here" for name, a, b in stored.differences(wanted)]:
        raise ValueError(
            f"the settings conflict with those of {where}: {'; '.join(found)}. {_FOR_A_LABEL}"
        )


def admitted(
    store: Store, wanted: Entrant, snapshot: Snapshot | None, accept_edit: bool, warn: Warn
) -> Entrant:
    """The entrant as it may join its label's stored runs. The store is not changed.

    Raises:
        ValueError: The settings differ, or the code does and the user has not accepted that.
    """
    stored, where = store.entrant(wanted.label), f"{wanted.label!r} in {store.path}"
    if stored is None:
        return wanted
    _refuse_other_settings(store, where, stored, wanted)
    for text in {correction(stored.spec, each) for each in store.versions(wanted.label)} - {""}:
        warn(f"{where} has runs{text}")
    changes, doubt = verdict(stored.uses, snapshot, None) if snapshot else Verdict([])
    if not changes:
        if doubt:
            warn(f"the code of {where} could not be checked in full against its runs: {doubt}")
        return replace(wanted, code=stored.code)
    if not accept_edit:
        raise ValueError(
            f"the code of {where} has changed since its runs were stored ({in_words(changes)}). "
            f"{_FOR_A_LABEL}, or --accept-edit if the change cannot alter a finished run"
        )
    warn(
        f"the code of {where} has changed ({in_words(changes)}); the runs that its earlier code "
        "finished are kept"
    )
    return wanted


_parsed = functools.lru_cache(maxsize=8)(json.loads)


def _edits(snapshot: Snapshot, use: Use) -> list[str]:
    """What has changed in a function since some runs were made on it."""
    stored, key = _parsed(use.version.uses), use.row.key
    own, whole = stored["functions"].get(str(key)), stored.get("suite")
    if whole and not (changes := verdict(whole, snapshot, key).changes):  # in format 4
        return []
    return verdict(own, snapshot, key).changes if own else changes


def admitted_version(
    store: Store,
    description: Description,
    snapshot: Snapshot | None,
    redone: Collection[str],
    accept_edit: bool,
) -> tuple[Version, dict[Key, str]]:
    """A defined suite as it may join a store's runs, and its accepted edits in words.

    Raises:
        ValueError: Stored runs of a label that is not being redone are of other functions.
    """
    identities = snapshot.identities if snapshot else {}
    codes, edited, labels = {}, {}, defaultdict[Use, list[str]](list)
    for use in store.function_uses():
        if use.label not in redone:
            labels[replace(use, label="")].append(repr(use.label))
    for use, names in labels.items():
        row, where = use.row, f"the runs of {', '.join(names)} in {store.path}"
        if conflict := description.conflict(row):
            raise ValueError(
                f"the suite {description.name!r} has changed since {where}: {conflict}. "
                f"{_FOR_A_SUITE}"
            )
        codes[row.key] = row.code
        if snapshot and row.key in identities and (changes := _edits(snapshot, use)):
            edited[row.key] = (
                f"the code or the data of F{row.number} ({row.name}) has changed since {where} "
                f"({in_words(changes)})"
            )
    if edited and not accept_edit:
        raise ValueError(
            f"{next(iter(edited.values()))}. {_FOR_A_SUITE}. If the change cannot alter a value, "
            "give --accept-edit"
        )
    rows = tuple(
        replace(
            row, code=own.summary if (own := identities.get(row.key)) else codes.get(row.key, "")
        )
        for row in description.rows
    )
    uses = json.dumps({"functions": {str(key): each.json for key, each in identities.items()}})
    return Version(replace(description, rows=rows), uses), edited
