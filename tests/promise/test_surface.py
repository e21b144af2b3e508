"""The comparisons fail for each kind of break, and let additions through."""

from types import SimpleNamespace

import numpy as np
import pytest

from promise import surface


def released(first, /, second, third=3, *, option="a", **more):
    pass


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (released, None),
        (lambda renamed, second, third=3, new=4, *, extra=1, option="a", **rest: 0, None),
        (lambda first, /, other, third=3, *, option="a", **more: 0, "second is gone"),
        (lambda first, /, second, new=0, third=3, *, option="a", **more: 0, "third has left"),
        (lambda first, /, second, *, third=3, option="a", **more: 0, "third has left"),
        (lambda first, second, /, third=3, *, option="a", **more: 0, "no longer a keyword"),
        (lambda first, /, second, third=3, *, option="b", **more: 0, "no longer defaults"),
        (lambda first, /, second, third=3, *, option, **more: 0, "no longer defaults"),
        (lambda first, /, second, third=3, *, option="a", new, **more: 0, "new and required"),
        (lambda first, /, second, third=3, *, option="a": 0, "**more is gone"),
    ],
)
def test_signatures(function, reason):
    breaks = surface.signature_breaks(surface.signature(released), function)
    assert reason in breaks[0] if reason else breaks == []


def result(count=5, **changes):
    rows = (SimpleNamespace(mean=0.1),)
    parts = {"periods": np.ones(count), "psa": np.ones((1, count)), "rows": rows}
    return SimpleNamespace(**parts | changes)


@pytest.mark.parametrize(
    ("later", "lost"),
    [
        (result(7, new=1), 0),
        (result(psa=np.ones(5)), 1),
        (result(psa=np.ones((1, 6))), 1),
        (result(psa=np.ones((1, 5), np.float32)), 1),
        (result(rows=(SimpleNamespace(average=0.1),)), 1),
        (result(rows=()), 2),
    ],
)
def test_attributes(later, lost):
    before = surface.from_text(surface.as_text(surface.describe(result())))
    assert len(surface.losses(before, surface.describe(later, before))) == lost


@pytest.mark.parametrize(
    ("rows", "lost"),
    [
        ([{"mean": 1, "new": None}], 0),
        ([{"average": 0.1}], 1),
        ([{"mean": "0.1"}], 1),
        ([{"mean": 0.1}, {"mean": None}], 1),
        ([{"mean": 0.1}, {}], 1),
    ],
)
def test_json(rows, lost):
    before = surface.describe_json({"rows": [{"mean": 0.1}]})
    assert len(surface.losses(before, surface.describe_json({"rows": rows}))) == lost
