"""Users' seeded runs repeat only if the values keep every bit that the first release gave."""

import hashlib
import json
import math

import numpy as np
import pytest

import cecbench
from support import ROOT, reference

SAME_BITS = ["cec2005", "cec2014", "cec2015", "cec2017", "cec2020", "cec2021", "cec2022"]


def points_for(f, known):
    """The reference points, uniform ones at many scales, and some that overflow."""
    unit = np.random.PCG64(f.number).random_raw((45, f.dim)) / 2.0**63 - 1
    scales = [100.0] * 32 + [1e-300, 1e-9, 1e3, 1e6, 1e20, 1e100, 1e154, 1e200, 1e300]
    spread = unit[:41] * np.array(scales)[:, None]
    spikes = unit[41:].copy()
    spikes[range(4), [0, -1, 1, -2]] = 1e160, -1e307, 1.7e308, 2.9e307
    return np.vstack([known, spread, spikes])


def digests(suite):
    found = {}
    for number, dim, variant, known, _, _ in reference(suite):
        f = cecbench.get(suite, number, dim, variant=variant, noise=False)
        points = points_for(f, known)
        values = np.array([f(points), [f(point) for point in points]])
        values[np.isnan(values)] = math.nan
        key = f"F{number} D={dim} {variant or ''}".strip()
        found[key] = hashlib.sha256(values.astype("<f8").tobytes()).hexdigest()[:12]
    return found


@pytest.mark.parametrize("suite", SAME_BITS)
def test_every_bit_is_that_of_the_first_release(suite):
    saved = json.loads((ROOT / "tests" / "released" / "0.1.0" / "bits.json").read_text())
    assert digests(suite) == saved[suite]


@pytest.mark.parametrize("suite", ["cec2013", "cec2019"])
def test_every_bit_is_that_of_the_second_release(suite):
    saved = json.loads((ROOT / "tests" / "released" / "0.2.0" / "bits.json").read_text())
    assert digests(suite) == saved[suite]


@pytest.mark.parametrize("suite", ["cec2010", "cec2013-lsgo"])
def test_every_bit_of_the_sums_by_groups(suite):
    saved = json.loads((ROOT / "tests" / "runtime" / "large-scale-bits.json").read_text())
    assert digests(suite) == saved[suite]


@pytest.mark.parametrize("suite", ["cec2013", *SAME_BITS[1:]])
def test_no_coordinate_can_hide_a_nan_or_an_infinity(suite):
    for number, dim, variant, known, _, _ in reference(suite):
        f, one = cecbench.get(suite, number, dim, variant=variant), np.eye(dim, dtype=bool)
        assert np.isnan(f(np.where(one, np.nan, known[1]))).all(), f
        for infinity in (np.inf, -np.inf):
            points = np.where(one, infinity, known[1])
            assert not np.isfinite([*f(points), *map(f, points)]).any(), f
