"""The labels of a feature grammar's trees.

A node's label is its production's left side, with the variables that its daughters bind filled in.
NLTK's own unifier does that here, so that formulas, sequences and unbound variables come out just as
from its parser. It is slow, but it runs only on nodes that are in a tree, and once for each.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable
from typing import Any

from nltk.featstruct import TYPE, FeatDict, FeatStruct, SubstituteBindingsI, find_variables, unify
from nltk.grammar import FeatureGrammar, Nonterminal, Production
from nltk.sem.logic import Variable, unique_variable

from grammarc.nltk._skeleton import parts

Bindings = dict[Variable, Any]
Names = tuple[str, ...]

# What is remembered is dropped between sentences, once it is about so many nodes.
MAX_NODES = 50_000


class Label:
    """A category with its features. Equal ones are one object, so they are quick to compare."""

    def __init__(self, category: FeatDict, variables: Names) -> None:
        self.category, self.variables = category, variables
        self.is_cyclic = category.cyclic()
        self.is_start: bool | None = None


class Labeller:
    """With `instantiates`, a variable such as `@x` gets a new name in each label, as Cooper storage needs.

    `is_left_corner` says which of NLTK's strategies to follow in naming the variables that stay unbound.
    """

    def __init__(self, grammar: FeatureGrammar, instantiates: bool, is_left_corner: bool) -> None:
        self._grammar, self._instantiates, self._is_left_corner = grammar, instantiates, is_left_corner
        self._own_variables: dict[int, frozenset[str]] = {}
        self._forget()

    def _forget(self) -> None:
        self._labels: dict[object, Label] = {}
        self._nodes: dict[tuple[Any, ...], Label | None] = {}
        self._makers: dict[tuple[Any, ...], list[tuple[Production, Bindings]]] = {}
        self._first_names: dict[tuple[Any, Names], dict[int, Names]] = {}

    def for_sentence(self) -> Labeller:
        """This one, or a new one if this has grown large or its labels must not be used again."""
        if self._instantiates or len(self._nodes) > MAX_NODES:
            return Labeller(self._grammar, self._instantiates, self._is_left_corner)
        return self

    def is_start(self, label: Label) -> bool:
        if label.is_start is None:
            start = self._grammar.start()
            label.is_start = label.category.get(TYPE) == start.get(TYPE) and bool(
                unify(label.category, start)
            )
        return label.is_start

    def mother(self, production: Production, daughters: tuple[Any, ...], start: int) -> Label | None:
        """The label over these labels and words, or None if NLTK would not build this node."""
        key = (id(production), daughters, start if self._instantiates else 0)
        if key not in self._nodes:
            self._nodes[key] = self._build(production, daughters, key[2])
        return self._nodes[key]

    def _build(self, production: Production, daughters: tuple[Any, ...], place: int) -> Label | None:
        bindings: Bindings = {}
        for position, (wanted, found) in enumerate(zip(production.rhs(), daughters, strict=True)):
            if isinstance(found, Label):
                names = self._new_names(production, position, found, bindings)
                if not _matches(wanted, found, names, bindings):
                    return None
        category = _filled(production.lhs(), bindings)
        if self._instantiates:
            marked = [variable for variable in category.variables() if variable.name.startswith("@")]
            category = _filled(category, {variable: unique_variable() for variable in marked})
        label = self._intern(category)
        # To NLTK, two productions that come to the same once they are filled in make one tree.
        makers = self._makers.setdefault((label, daughters, place), [])
        if any(_right_side(*maker) == _right_side(production, bindings) for maker in makers):
            return None
        makers.append((production, bindings))
        return label

    def _intern(self, category: FeatDict) -> Label:
        variables: dict[str, None] = {}
        key = _key(category, {}, variables)
        if key not in self._labels:
            # Trees share labels, as in NLTK, so nobody may change one.
            category.freeze()
            self._labels[key] = Label(category, tuple(variables))
        return self._labels[key]

    def _variables_of(self, production: Production) -> frozenset[str]:
        if id(production) not in self._own_variables:
            variables: dict[str, None] = {}
            for symbol in (production.lhs(), *production.rhs()):
                if isinstance(symbol, FeatStruct):
                    _key(symbol, {}, variables)
            self._own_variables[id(production)] = frozenset(variables)
        return self._own_variables[id(production)]

    def _new_names(self, production: Production, position: int, found: Label, bindings: Bindings) -> Names:
        """What NLTK would call a daughter's variables, to keep them apart from the production's."""
        if not found.variables:
            return ()
        if position or not self._is_left_corner:
            bound = find_variables([*bindings, *bindings.values()], fs_class=FeatStruct)
            return _renamed(found.variables, self._variables_of(production) | {one.name for one in bound})
        # NLTK renames a first daughter once more for each production that it tries her in.
        key = (found.category.get(TYPE), found.variables)
        if key not in self._first_names:
            names, table = found.variables, {}
            for tried in self._grammar.productions(rhs=found.category):
                if isinstance(tried.rhs()[0], Nonterminal):
                    names = _renamed(names, self._variables_of(tried))
                    table[id(tried)] = names
            self._first_names[key] = table
        return self._first_names[key].get(id(production), ())


@functools.lru_cache(1 << 16)
def _renamed(names: Names, taken: frozenset[str]) -> Names:
    """Each name with the lowest number from 2 that makes it new."""
    used, result = {*names, *taken}, []
    for name in names:
        stem = name.rstrip("0123456789") or "?"
        result.append(next(new for number in itertools.count(2) if (new := f"{stem}{number}") not in used))
        used.add(result[-1])
    return tuple(result)


def _matches(wanted: FeatDict, found: Label, names: Names, bindings: Bindings) -> bool:
    """Unifies a daughter into the bindings, after giving her variables these names."""
    if wanted.get(TYPE) != found.category.get(TYPE):
        return False
    daughter = found.category
    if not (found.is_cyclic or wanted.cyclic()):
        wanted, daughter = _in_question(wanted, daughter), _in_question(daughter, wanted)
    old = [Variable(name) for name in found.variables]
    new = [Variable(name) for name in names]
    if not set(names).isdisjoint(found.variables):
        # In a formula NLTK replaces one variable after another, so it cannot swap two.
        between = [Variable(f"{name.rstrip('0123456789')}{10**6 + i}") for i, name in enumerate(names)]
        daughter = daughter.rename_variables((), new_vars=dict(zip(old, between, strict=True)))
        old = between
    # This also reduces the daughter's formulas, even if she has no variables.
    daughter = daughter.rename_variables((), new_vars=dict(zip(old, new, strict=False)))
    return unify(wanted, daughter, bindings, rename_vars=False) is not None


def _in_question(structure: FeatDict, other: FeatDict) -> FeatDict:
    """Without the features that can neither bind nor fail. In a large grammar those are most."""
    kept = FeatDict()
    for feature, value in structure.items():
        if dict.__contains__(other, feature):
            is_settled = isinstance(value, str | int) and value == dict.__getitem__(other, feature)
        else:
            is_settled = getattr(feature, "default", None) is None
        if not is_settled:
            dict.__setitem__(kept, feature, value)
    return kept


def _filled(symbol: Any, bindings: Bindings) -> Any:  # noqa: ANN401
    return symbol.substitute_bindings(bindings) if bindings and isinstance(symbol, FeatStruct) else symbol


def _right_side(production: Production, bindings: Bindings) -> list[Any]:
    return [_filled(symbol, bindings) for symbol in production.rhs()]


def _key(structure: FeatStruct, seen: dict[int, int], variables: dict[str, None]) -> object:
    """What equal structures share. Adds the names of its variables, in the order that they stand in."""
    if id(structure) in seen:
        return FeatStruct, seen[id(structure)]
    seen[id(structure)] = len(seen)
    values: list[object] = []
    for value in parts(structure):
        if isinstance(value, str):
            values.append(value)
        elif isinstance(value, FeatStruct):
            values.append(_key(value, seen, variables))
        else:
            inner: Iterable[Variable] = value.variables() if isinstance(value, SubstituteBindingsI) else ()
            variables.update((one.name, None) for one in ([value] if isinstance(value, Variable) else inner))
            values.append((type(value), value))
    features = structure if isinstance(structure, dict) else range(len(values))
    return type(structure), frozenset(zip(features, values, strict=True))
