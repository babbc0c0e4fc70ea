"""NLTK's grammar objects, written as a grammar for the compiler.

Features, atoms and words can be any Python values, so each is written as a number. What only NLTK
can compute, such as a formula with variables, is left open. So the skeleton accepts every tree that
NLTK does, and perhaps a few more, which `_labels` then refuses.
"""

from collections.abc import Hashable, Iterable
from typing import Any

from nltk.featstruct import (
    TYPE,
    CustomFeatureValue,
    FeatDict,
    FeatList,
    FeatStruct,
    Feature,
    SubstituteBindingsI,
)
from nltk.grammar import CFG, Nonterminal, Production
from nltk.sem.logic import Expression, Variable

# The start symbol has the first line.
FIRST_LINE = 2


class Names(dict[Hashable, str]):
    """Gives equal values one name."""

    def __init__(self, prefix: str) -> None:
        self.prefix = prefix

    def __missing__(self, value: Hashable) -> str:
        self[value] = name = f"{self.prefix}{len(self)}"
        return name


class Skeleton:
    """`text` has each of the `productions` on a line, and `words` says how it spells each token."""

    def __init__(self, grammar: CFG) -> None:
        # Productions that differ only in their probabilities are one edge of NLTK's chart.
        distinct: dict[object, Production] = {}
        for production in grammar.productions():
            distinct.setdefault((production.lhs(), production.rhs()), production)
        self.productions = list(distinct.values())
        self.words = Names("w")
        self._atoms, self._features, self._variables = Names("a"), Names("f"), Names("?v")
        self._tags: dict[int, int] = {}
        self._shared: set[int] = set()
        symbols = [grammar.start(), *(s for p in self.productions for s in (p.lhs(), *p.rhs()))]
        self._defaults = _defaults(symbols)
        lines = [f"% start {self._symbol(grammar.start())}"]
        for production in self.productions:
            lines.append(
                " ".join([self._symbol(production.lhs()), "->", *map(self._symbol, production.rhs())])
            )
        self.text = "\n".join(lines)

    def _symbol(self, symbol: object) -> str:
        if isinstance(symbol, FeatDict):
            self._tags, self._shared = {}, shared_parts(symbol)
            return self._structure(symbol)
        return self._atoms[symbol] if isinstance(symbol, Nonterminal) else f"'{self.words[symbol]}'"

    def _structure(self, structure: FeatDict) -> str:
        tag = ""
        if id(structure) in self._shared:
            self._tags[id(structure)] = len(self._tags) + 1
            tag = f"({len(self._tags)})"
        category, features = "", []
        for feature, value in {**self._defaults, **structure}.items():
            has_own_unifier = (
                isinstance(feature, Feature)
                and type(feature).unify_base_values is not Feature.unify_base_values
            )
            if has_own_unifier or (feature is TYPE and isinstance(value, FeatStruct)):
                continue
            text = self._value(value)
            if text and feature == TYPE:
                category = text
            elif text:
                features.append(self._features[feature] + ("" if text.startswith("->") else "=") + text)
        return f"{tag}{category}[{', '.join(features)}]"

    def _value(self, value: object) -> str | None:
        """Its text, unless it is to be left open."""
        if isinstance(value, str | int):
            return self._atoms[value]
        if isinstance(value, Variable):
            return self._variables[value]
        if isinstance(value, FeatDict):
            return f"->({self._tags[id(value)]})" if id(value) in self._tags else self._structure(value)
        if isinstance(value, FeatList):
            if not value or id(value) in self._shared:
                return None
            return f"[{', '.join(self._value(item) or self._variables[object()] for item in value)}]"
        if isinstance(value, CustomFeatureValue) or not isinstance(value, Hashable):
            return None
        if isinstance(value, SubstituteBindingsI) and value.variables():
            return None
        if isinstance(value, Expression):
            # Equal formulas can differ in their bound variables, but not in their constants.
            simple = value.simplify()
            return self._atoms[Expression, frozenset(simple.constants() | simple.predicates())]
        if isinstance(value, tuple | frozenset) and not all(isinstance(item, str | int) for item in value):
            return None
        return self._atoms[value]


def parts(structure: FeatStruct) -> Iterable[Any]:
    """The values directly below a structure or a list."""
    return list(structure.values() if isinstance(structure, dict) else structure)


def shared_parts(top: FeatStruct) -> set[int]:
    """The ids of the structures that more than one path leads to."""
    seen, shared, waiting = set(), set(), [top]
    while waiting:
        structure = waiting.pop()
        if id(structure) in seen:
            shared.add(id(structure))
        else:
            seen.add(id(structure))
            waiting += [part for part in parts(structure) if isinstance(part, dict | list)]
    return shared


def _defaults(symbols: list[Any]) -> dict[Feature, Any]:
    """The features, such as the slash, that have a value where they are not written."""
    defaults, seen = {}, set()
    waiting: list[Any] = [symbol for symbol in symbols if isinstance(symbol, dict)]
    while waiting:
        structure = waiting.pop()
        if id(structure) not in seen:
            seen.add(id(structure))
            waiting += [part for part in parts(structure) if isinstance(part, dict | list)]
            for feature in structure if isinstance(structure, dict) else ():
                if getattr(feature, "default", None) is not None:
                    defaults[feature] = feature.default
    return defaults
