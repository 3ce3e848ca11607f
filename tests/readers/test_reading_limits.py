"""Input that is too large or damaged: a result or a clear error, never a traceback."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cecbench
from cecbench.readers.finding import _files as _sources
from made_up import FORMS, TEXT, only, zipped
from support import curves, save, text_of


def test_limits(monkeypatch):
    with pytest.raises(ValueError, match="limit for a result file"):
        only(save("big.zip", zipped({"a_5_10.txt": b"0 " * (_sources.MAX_FILE // 2 + 1)})))
    nested = zipped({"a_5_10.txt": TEXT})
    for _ in range(_sources.MAX_NESTING):
        nested = zipped({"in.zip": nested})
    with pytest.raises(ValueError, match="nested deeper"):
        only(save("deep.zip", nested))
    monkeypatch.setattr(_sources, "MAX_UNPACKED", 10_000)
    with pytest.raises(ValueError, match="unpacks to more than"):
        only(save("wide.zip", zipped({f"a_{n}_10.txt": TEXT for n in range(1, 9)})))


SAMPLES = [
    *(
        (f"a_5_10.{form if form in ('xlsx', 'mat') else 'txt'}", data)
        for form, data in FORMS.items()
    ),
    ("a.zip", zipped({"a_5_10.txt": TEXT})),
    ("a_10.txt", text_of(curves(30, 5))),
]
PIECES = st.sampled_from(
    [*'0123456789,;."\t \n\n-e%#', "inf", "nan", "1e999", "Run ", "F2", "mean", "error", "1,5"]
)


def assert_result_or_clear_error(name, content, suite):
    try:
        results = cecbench.load(save(name, content), suite=suite)
    except ValueError as error:
        assert name in str(error)
    else:
        assert len(results.summary()) >= 1
        assert not any(np.isnan(series.errors).any() for series in results._series)
        results.runs()


@settings(max_examples=400)
@given(
    st.sampled_from(SAMPLES),
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 400), st.binary(max_size=3) | PIECES), max_size=3
    ),
    st.sampled_from([2017, 2015, 2022]),
)
def test_fuzz_by_damage(sample, edits, suite):
    name, content = sample
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for share, length, new in edits:
        start = int(share * len(data))
        data[start : start + length] = new.encode() if isinstance(new, str) else new
    assert_result_or_clear_error(name, bytes(data), suite)


@settings(max_examples=600)
@given(
    st.sampled_from(["a_5_10.txt", "a_10.txt"]),
    st.lists(PIECES, max_size=40),
    st.sampled_from([2005, 2015, 2022]),
)
def test_fuzz_from_pieces(name, pieces, suite):
    assert_result_or_clear_error(name, "".join(pieces), suite)
