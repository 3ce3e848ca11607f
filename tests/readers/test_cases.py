"""Small files as people save them, each with the summary that it must give."""

import json
import re

import pytest

import cecbench
from support import PUBLIC

CASES = sorted((PUBLIC.parent / "cases").glob("*files/*/expected.json"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.parent.name)
def test_a_case_gives_its_summary(path):
    case = json.loads(path.read_text())
    words = case["options"]
    options = {flag.lstrip("-"): value for flag, value in zip(words[::2], words[1::2], strict=True)}
    try:
        found = cecbench.load(
            path.parent / case["source"], suite=case["suite"], **options
        ).summary()
    except ValueError as refusal:
        advice = re.search(r'--pattern "(.*)"', str(refusal))
        assert case["may_refuse"], refusal
        found = cecbench.load(
            path.parent / case["source"], suite=case["suite"], pattern=advice[1]
        ).summary()
    assert len(found) == len(case["summary"])
    for row in case["summary"]:
        keys = [key for key in row if key != "mean"]
        own = found[(found[keys] == [row[key] for key in keys]).all(axis=1)]
        assert own["mean"].tolist() == pytest.approx([row["mean"]], rel=1e-9), row
