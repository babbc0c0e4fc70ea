"""Meanings as graphs. Each holds only its MRS, and is converted when it is asked for something."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from grammarc import _native
from grammarc._errors import optional
from grammarc._pickling import State, pack, unpack

if TYPE_CHECKING:
    import delphin.dmrs
    import delphin.eds

Row = dict[str, Any]


class GraphNode(NamedTuple):
    """A predication, as a node of a `Dmrs` or an `Eds`."""

    id: int | str
    predicate: str
    cfrom: int | None
    cto: int | None
    """The characters of the sentence at which it starts and ends, if the grammar says."""
    text: str | None
    """Those characters, if it is from a sentence that was parsed."""
    carg: str | None
    """Its constant, such as a name."""
    sort: str | None
    """The sort of its own variable, such as `e` or `x`. A quantifier has none."""
    properties: dict[str, str]


class Link(NamedTuple):
    """An arc from one node's id to another's."""

    start: int | str
    end: int | str
    role: str
    post: str | None
    """In a DMRS, how the two are scoped: `EQ`, `NEQ`, `H` or `HEQ`."""


class _Graph:
    _kind: ClassVar[str]

    def __init__(self, mrs: str, sentence: str | None = None) -> None:
        self._mrs, self._sentence = str(mrs), sentence

    def _written(self, notation: str) -> str:
        return _native.convert_mrs(self._mrs, self._kind, notation)

    def _node(self, name: int | str, predicate: str, fields: Row, sort: str | None, values: Row) -> GraphNode:
        cfrom, cto = (fields.get("lnk", {}).get(end) for end in ("from", "to"))
        text = None if cfrom is None or self._sentence is None else self._sentence[cfrom:cto]
        return GraphNode(name, predicate, cfrom, cto, text, fields.get("carg"), sort, values)

    def _each_node(self) -> Iterator[GraphNode]:
        raise NotImplementedError

    def _each_link(self) -> Iterator[Link]:
        raise NotImplementedError

    @property
    def top(self) -> int | str | None:
        """The id of the node with the widest scope, quantifiers aside."""
        top: int | str | None = self.to_dict().get("top")
        return top

    @property
    def nodes(self) -> list[GraphNode]:
        return list(self._each_node())

    @property
    def links(self) -> list[Link]:
        return list(self._each_link())

    def rows(self) -> list[Row]:
        """A `dict` for each node, with a key for each of its properties and roles."""
        rows = {}
        for node in self.nodes:
            row = node._asdict()
            properties = row.pop("properties")
            rows[node.id] = row | properties
        for link in self.links:
            rows[link.start][link.role] = link.end
        return list(rows.values())

    def to_dict(self) -> Row:
        """As PyDelphin's JSON has it."""
        fields: Row = json.loads(self._written("json"))
        return fields

    def to_penman(self) -> str:
        """In PENMAN notation, which can hold only the nodes that are connected to the top."""
        return self._written("penman")

    def to_svg(self) -> str:
        """A drawing."""
        return self._written("svg")

    def __str__(self) -> str:
        return self._written("text")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self.nodes)} nodes>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Graph) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __getstate__(self) -> State:
        return pack(self._mrs, self._sentence)

    def __setstate__(self, state: State) -> None:
        self._mrs, self._sentence = unpack(state)

    def _repr_html_(self) -> str:
        return f'<div style="overflow-x:auto">{self.to_svg()}</div>'


class Dmrs(_Graph):
    """A meaning as a graph whose links say how each argument is scoped. Its `str` is SimpleDMRS."""

    _kind = "dmrs"

    def _each_node(self) -> Iterator[GraphNode]:
        for fields in self.to_dict()["nodes"]:
            values = fields.get("sortinfo", {})
            sort = values.pop("cvarsort", None)
            yield self._node(fields["nodeid"], fields["predicate"], fields, sort, values)

    def _each_link(self) -> Iterator[Link]:
        for fields in self.to_dict()["links"]:
            yield Link(fields["from"], fields["to"], fields["rargname"], fields["post"])

    def to_delphin(self) -> delphin.dmrs.DMRS:
        """PyDelphin's `DMRS`."""
        return optional("delphin.codecs.dmrsjson", "PyDelphin").from_dict(self.to_dict())


class Eds(_Graph):
    """A meaning as a graph of who does what, with no scope. Its `str` is EDS's own format."""

    _kind = "eds"

    def _each_node(self) -> Iterator[GraphNode]:
        # JSON's keys have no order, so this is that of the sentence.
        nodes = self.to_dict()["nodes"].items()
        for name, fields in sorted(nodes, key=lambda node: node[1].get("lnk", {}).get("from", 0)):
            yield self._node(name, fields["label"], fields, fields.get("type"), fields.get("properties", {}))

    def _each_link(self) -> Iterator[Link]:
        for name, fields in self.to_dict()["nodes"].items():
            yield from (Link(name, end, role, None) for role, end in fields["edges"].items())

    def to_delphin(self) -> delphin.eds.EDS:
        """PyDelphin's `EDS`."""
        return optional("delphin.codecs.edsjson", "PyDelphin").from_dict(self.to_dict())
