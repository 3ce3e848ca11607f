"""The tables of parameter studies."""

from collections.abc import Iterator
from typing import Any

from cecbench.analysis import Analysis, Study, configurations, studies
from cecbench.exports import file_names
from cecbench.report._cells import Cell, Table, named, numeric
from cecbench.report._extras import Sheet


def shown(setting: Any) -> str:
    """A setting's value in a table or on an axis."""
    return "default" if setting is None else str(setting)


def by_stem(c: Analysis) -> dict[str, Study]:
    """The studies, by the name of their table and their figure."""
    found = studies(c)
    if len(found) == 1:
        return {"sensitivity": found[0]}
    stems = file_names(study.optimizer for study in found)
    return {f"sensitivity-{stem}": study for stem, study in zip(stems, found, strict=True)}


def _table(c: Analysis, study: Study) -> Table:
    best = min(c.mean_ranks[label] for label in study.settings)
    rows = [
        [
            named(label),
            *(Cell(shown(value)) for value in own.values()),
            numeric(c.mean_ranks[label], ".2f", c.mean_ranks[label] == best),
        ]
        for label, own in study.settings.items()
    ]
    title = (
        f"Sensitivity of {study.optimizer} to its settings on {c.benchmark.name}: mean ranks "
        f"among all {len(c.algorithms)} algorithms, best in bold"
    )
    return Table(title, ["Algorithm", *study.varied, "Mean rank"], rows)


def tables(c: Analysis) -> dict[str, Table]:
    """A table for each study."""
    return {stem: _table(c, study) for stem, study in by_stem(c).items()}


def sheets(c: Analysis) -> Iterator[Sheet]:
    """The mean ranks of all studies, and every algorithm's settings."""
    if found := studies(c):
        names = list(dict.fromkeys(name for study in found for name in study.varied))
        settings = {label: made.settings for label, made in configurations(c).items()}
        rows = [
            [label, *map(settings[label].get, names), c.mean_ranks[label]]
            for study in found
            for label in study.settings
        ]
        columns = (f"setting_{n}" if n in ("algorithm", "mean_rank") else n for n in names)
        yield "sensitivity.csv", ("algorithm", *columns, "mean_rank"), rows
    listed = [
        (label, made.optimizer, name, value, name not in made.given)
        for label, made in configurations(c).items()
        for name, value in made.settings.items()
    ]
    if listed:
        yield "settings.csv", ("algorithm", "optimizer", "setting", "value", "is_default"), listed
