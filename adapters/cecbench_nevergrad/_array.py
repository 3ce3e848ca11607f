"""nevergrad's `Array` without most of its bookkeeping. It gives the same points, bit for bit.

A stock candidate is six objects: the array, two layers, a dictionary, its constant sigma and an
index of those. nevergrad copies and walks them all several times for each evaluation. A lean one
is a single object, which shares a `_Form` with its relatives and makes its layers on demand. As
soon as anything adds a layer or reaches for sigma, it unfolds, and nevergrad's own code applies.
"""

import functools
import itertools
import os
import uuid
from collections.abc import Iterator
from typing import Any, NamedTuple, Self

import nevergrad as ng
import numpy as np
from nevergrad.parametrization._datalayers import Bound
from nevergrad.parametrization._layering import ArrayCasting
from nevergrad.parametrization.utils import Subobjects

from cecbench.adapting import Array

_STOCK_VALUE = vars(ng.p.Array)["value"]
_uids: Iterator[str]


def _renew_uids() -> None:
    """Each process counts from a random number, since candidates travel in pickles."""
    global _uids
    _uids = map(hex, itertools.count(uuid.uuid4().int))


_renew_uids()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_uids)


class _Form(NamedTuple):
    """All that an array with a constant sigma, and bouncing bounds or none, needs of its parts."""

    sigma: Any
    #: Sigma for each coordinate. NumPy is quicker with that than with one number.
    scale: Array
    #: Infinite where there is no bound.
    lower: Array
    upper: Array
    #: The class and the attributes of each layer.
    layers: list[tuple[type, dict[str, Any]]]


def _states(layers: list[Any]) -> list[tuple[type, dict[str, Any]]]:
    return [(type(layer), vars(layer) | {"_layers": None}) for layer in layers]


def _form_of(array: Any) -> _Form | None:
    """The form of an unfolded array, or None if the user has made more of it."""
    parts, layers = array.parameters._content, array._layers[1:]
    sigma, kinds = parts["sigma"], [type(layer) for layer in layers]
    if len(parts) > 1 or type(sigma) is not ng.p.Constant:
        return None
    if array._random_state is None or sigma._random_state is None:  # they draw a global seed yet
        return None
    lower, upper = np.full(array._value.shape, -np.inf), np.full(array._value.shape, np.inf)
    if kinds == [Bound, ArrayCasting] and getattr(layers[0]._transform, "_bounce", False):
        for ours, theirs in zip((lower, upper), layers[0].bounds, strict=True):
            if theirs is not None:
                ours[...] = theirs
    elif kinds != [ArrayCasting]:
        return None
    return _Form(
        sigma._value, np.full(lower.shape, sigma._value, float), lower, upper, _states(layers)
    )


def _is_outside(x: Array, form: _Form) -> bool:
    return b"\1" in (x < form.lower).tobytes() or b"\1" in (x > form.upper).tobytes()


def _sigma_of(array: Any) -> Any:
    form = getattr(array, "_form", None)
    return array.sigma.value if form is None else form.scale


class LeanArray(ng.p.Array):  # type: ignore[misc]
    """Use it as `ng.p.Array`. Its copies are lean, unless it has other layers or another sigma."""

    #: None while it is unfolded.
    _form: _Form | None = None
    #: The last value that was found to lie in the box. Optimizers may change a value in place.
    _inside = b""
    _value: Array

    @functools.cached_property
    def _layers(self) -> list[Any]:
        assert self._form is not None
        layers: list[Any] = [self]
        for kind, state in self._form.layers:
            layers.append(object.__new__(kind))
            vars(layers[-1]).update(state, _layers=layers)
        return layers

    @functools.cached_property
    def _subobjects(self) -> Any:
        return Subobjects(self, base=ng.p.Parameter, attribute="__dict__")

    @functools.cached_property
    def parameters(self) -> Any:
        """The dictionary that holds sigma."""
        self._unfold()
        return vars(self)["parameters"]

    def _unfold(self) -> None:
        if self._form is not None:
            parameters = ng.p.Dict(sigma=self._form.sigma)
            parameters._ignore_in_repr = {"sigma": "1.0"}
            parameters.random_state = self._random_state
            if self._frozen:
                parameters.freeze()
            self.__dict__.update(
                parameters=parameters, _layers=self._layers, _form=None, _inside=b""
            )

    def add_layer(self, other: Any) -> Any:
        """Add a layer, such as integer casting."""
        self._unfold()
        return super().add_layer(other)

    def copy(self) -> Self:
        """A copy that is not frozen and has no loss."""
        if (form := self._form or _form_of(self)) is None:
            stock: Self = super().copy()
            return stock
        child = object.__new__(type(self))
        child.__dict__ = state = self.__dict__.copy()
        if "_layers" in state:
            form = _Form(*form[:-1], _states(state.pop("_layers")[1:]))
            state.pop("parameters", None)
        state.pop("_subobjects", None)
        state["_form"], state["uid"], state["_value"] = form, next(_uids), self._value.copy("K")
        state["_frozen"], state["_meta"], state["loss"], state["_losses"] = False, {}, None, None
        state["parents_uids"], state["heritage"] = self.parents_uids.copy(), self.heritage.copy()
        state["_constraint_checkers"] = self._constraint_checkers.copy()
        return child

    def spawn_child(self, new_value: Any = None) -> Any:
        """A copy of the next generation."""
        if self._form is None or new_value is not None:
            return super().spawn_child(new_value)
        child = self.copy()
        child._generation, child.parents_uids = self._generation + 1, [self.uid]
        return child

    @property
    def value(self) -> Any:
        """The point. One beyond a bound bounces back."""
        if (form := self._form) is None:
            return _STOCK_VALUE.__get__(self)
        x = self._value
        if (content := x.tobytes()) != self._inside:
            if _is_outside(x, form):
                x = (2 * x.clip(form.lower, form.upper) - x).clip(form.lower, form.upper)
                self._layered_set_value(x)
            else:
                self._inside = content
        return x

    @value.setter
    def value(self, x: Any) -> None:
        is_usual = type(x) is np.ndarray and x.shape == self._value.shape
        if self._form is not None and is_usual and not _is_outside(x, self._form):
            self._layered_set_value(x)
        else:
            _STOCK_VALUE.__set__(self, x)

    @value.deleter
    def value(self) -> None:
        if self._form is None:
            _STOCK_VALUE.__delete__(self)

    @property
    def dimension(self) -> int:
        """The number of variables."""
        return self._value.size

    def get_standardized_data(self, *, reference: Any) -> Any:
        """The step from a reference, which may be a stock array, in units of its sigma."""
        reference = self if reference is None else reference
        return ((self._value - reference._value) / _sigma_of(reference)).ravel()

    def set_standardized_data(self, data: Any, *, reference: Any = None) -> Self:
        """Go to a step from a reference, which may be a stock array, or else from here."""
        reference = self if reference is None else reference
        if self._frozen or self._form is None:
            self._check_frozen()
            del self.value
        sigma = _sigma_of(reference)
        reduced = np.asarray(data) + (reference._value / sigma).ravel()
        self._value = sigma * reduced.reshape(reference._value.shape)
        _ = self.value  # it bounces now
        return self

    def freeze(self) -> None:
        """Forbid changes."""
        self._frozen = True
        if self._form is None:
            super().freeze()

    def _check_frozen(self) -> None:
        if self._frozen or self._form is None:
            super()._check_frozen()

    def _set_parenthood(self, parent: Any) -> None:
        self._unfold_like_me(parent)
        super()._set_parenthood(parent)

    def _set_random_state(self, random_state: Any) -> None:
        if random_state is None:
            self._unfold()
        super()._set_random_state(random_state)

    def satisfies_constraints(self, ref: Any = None, no_tabu: bool = False) -> Any:
        """Whether it meets the cheap constraints, and is not taboo."""
        if self._form is None or self._constraint_checkers or (ref is not None and ref.tabu_length):
            return super().satisfies_constraints(ref, no_tabu)
        return self.value is not None  # which makes it bounce

    def recombine(self, *others: Any) -> None:
        """Take after some others."""
        self._unfold()
        self._unfold_like_me(*others)
        super().recombine(*others)

    def _unfold_like_me(self, *others: Any) -> None:
        """nevergrad pairs the parts of this one with theirs."""
        for other in others:
            if self._form is None and isinstance(other, LeanArray):
                other._unfold()
