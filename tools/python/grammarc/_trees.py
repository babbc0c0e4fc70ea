"""Trees and feature structures, built from their records when they are asked for."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from grammarc._errors import Error

Nodes = list[tuple[str, bool, list[tuple[str, int]]]]
# For each node of a tree, its characters and its lexical type.
Places = list[tuple[tuple[int, int] | None, str | None]]
# As src/structure.rs has them: for some nodes' numbers, those of a list's items, or a value in JSON.
Forms = dict[int, list[int] | str]

_QUOTED = r'"(?:[^"\\]|\\.)*"'
# In UDF: the head of a node; an entry's words with their tokens; the end of a node.
_UDF = re.compile(
    rf"\(\d+ ({_QUOTED}|\S+) \S+ (\d+) (\d+)|\(({_QUOTED})(?: \d+ {_QUOTED})*\)|\)", flags=re.DOTALL
)


class _NodeItems(NamedTuple):
    name: str
    """The name of its rule or lexical entry."""
    label: str | None
    """Its label, such as `NP`, if the option `labels` is on and the grammar has one for it."""
    start: int
    end: int
    """The gaps between tokens at which it starts and ends, counted from 0."""
    words: str | None
    """For an entry, the tokens that it covers."""
    children: tuple[Node, ...]


class Node(_NodeItems):
    """A node of a reading's tree. As a tuple it has only the six items from `name` to `children`."""

    cfrom: int | None = None
    cto: int | None = None
    """The characters of the sentence at which it starts and ends. A generated sentence has none."""
    text: str | None = None
    """What it covers of the sentence, as that was typed."""
    lexical_type: str | None = None
    """For an entry, the name of its type."""

    def walk(self) -> Iterator[Node]:
        """Itself and all the nodes below it, each before its daughters."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting.extend(reversed(node.children))


def read_tree(udf: str, labels: list[str | None] | None, sentence: str | None, places: Places) -> Node:
    """The tree of a derivation, with these labels and places from the top down."""
    next_label = iter(labels or ())
    heads: list[Node] = []
    daughters: list[list[Node]] = [[]]
    for found in _UDF.finditer(udf):
        name, start, end, words = found.groups()
        if name:
            label = next(next_label, None)
            heads.append(
                Node(_unquote(name), None if label == "?" else label, int(start), int(end), None, ())
            )
            daughters.append([])
        elif words:
            heads[-1] = heads[-1]._replace(words=_unquote(words))
        else:
            node = heads.pop()._replace(children=tuple(daughters.pop()))
            daughters[-1].append(node)
    top = daughters[0][0]
    for node, (characters, lexical_type) in zip(top.walk(), places, strict=False):
        node.lexical_type = lexical_type
        if characters:
            node.cfrom, node.cto = characters
            node.text = None if sentence is None else sentence[node.cfrom : node.cto]
    return top


def words_of(udf: str) -> list[str]:
    """The words of a derivation, from left to right."""
    return [_unquote(word) for word in re.findall(rf"\(\s*({_QUOTED})(?:\s+(?:\d+|{_QUOTED}))*\s*\)", udf)]


def _unquote(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text[1:-1], flags=re.DOTALL) if text.startswith('"') else text


class Structure(Mapping[str, "Structure"]):
    """A node of a feature structure: a mapping from its features to their values.

    A key can also be a path, such as `SYN.HEAD`. Two are equal if they are the same node, as in a
    coreference.
    """

    __slots__ = ("_nodes", "_number", "_forms")

    def __init__(self, nodes: Nodes, number: int = 0, forms: Forms | None = None) -> None:
        self._nodes, self._number = nodes, number
        self._forms = forms

    @property
    def name(self) -> str:
        """The name of its type, or its text if it is a string."""
        return self._nodes[self._number][0]

    @property
    def is_string(self) -> bool:
        return self._nodes[self._number][1]

    def to_dict(self) -> Any:  # noqa: ANN401
        """Its value as plain data: a `dict` of its features, with its type under the key `*type*`.

        A list is a `list`, a string is its text, a type with no features is its name, and a value of
        which nothing is known is `None`. NLTK's numbers and booleans are Python's. Coreferent values
        are one object.
        """
        forms = self._known_forms()
        if forms is None:
            raise Error("this structure was pickled by a grammarc without `to_dict`; parse it again")
        values = [self._unfilled(number, forms.get(number)) for number in range(len(self._nodes))]
        for number, (_, _, arcs) in enumerate(self._nodes):
            form = forms.get(number)
            if isinstance(form, list):
                values[number].extend(values[item] for item in form)
            elif arcs:
                values[number].update((feature, values[value]) for feature, value in arcs)
        return values[self._number]

    def _known_forms(self) -> Forms | None:
        """An older pickle has no such slot."""
        return getattr(self, "_forms", None)

    def _unfilled(self, number: int, form: list[int] | str | None) -> Any:  # noqa: ANN401
        """A node's value, less the values in it. They come later, as one may be the node itself."""
        name, _, arcs = self._nodes[number]
        if form is not None:
            return json.loads(form) if isinstance(form, str) else []
        if not arcs:
            return name
        # That is what one of NLTK's structures is called if it has no category.
        return {} if name == "[]" else {"*type*": name}

    def __getitem__(self, path: str) -> Structure:
        number = self._number
        for feature in [path] if path in dict(self._nodes[number][2]) else path.split("."):
            name, _, arcs = self._nodes[number]
            features = dict(arcs)
            if feature not in features:
                raise KeyError(f"`{name}` has no feature {feature}; it has {', '.join(features) or 'none'}")
            number = features[feature]
        return Structure(self._nodes, number, self._known_forms())

    def __iter__(self) -> Iterator[str]:
        return (feature for feature, _ in self._nodes[self._number][2])

    def __len__(self) -> int:
        return len(self._nodes[self._number][2])

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Structure) and self._nodes is other._nodes and self._number == other._number

    def __hash__(self) -> int:
        return hash((id(self._nodes), self._number))

    def __repr__(self) -> str:
        name = f'"{self.name}"' if self.is_string else self.name
        return f"<Structure {name} [{', '.join(self)}]>" if len(self) else f"<Structure {name}>"
