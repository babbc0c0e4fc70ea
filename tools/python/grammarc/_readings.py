"""What parsing, generation and transfer give. All of it is plain data, and can be pickled."""

from __future__ import annotations

import json
from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

from grammarc import _draw, _native
from grammarc._errors import optional
from grammarc._graphs import Dmrs, Eds, Row
from grammarc._pickling import State, pack, unpack
from grammarc._trees import Forms, Node, Nodes, Places, Structure, read_tree

if TYPE_CHECKING:
    import delphin.derivation
    import delphin.mrs
    import nltk

# As src/record.rs has it: UDF, SimpleMRS, score, start symbol, labels, structure, the generated
# sentence, the parsed one, the nodes' places, and the structure's forms.
Record = tuple[
    str,
    str | None,
    float | None,
    str,
    list[str | None] | None,
    Nodes | None,
    str | None,
    str | None,
    Places,
    Forms | None,
]
# The first release's records end before the parsed sentence.
FIRST_FIELDS = 7


class Mrs(str):
    """A meaning, as a string in the SimpleMRS format."""

    __slots__ = ()

    def indented(self) -> str:
        """The same with a line for each predication."""
        return _native.indent_mrs(self)

    @property
    def dmrs(self) -> Dmrs:
        """The same as a graph that keeps its scopes."""
        return Dmrs(self)

    @property
    def eds(self) -> Eds:
        """The same as a graph without them."""
        return Eds(self)

    def to_dict(self) -> Row:
        """As PyDelphin's JSON has it."""
        fields: Row = json.loads(_native.convert_mrs(self, "mrs", "json"))
        return fields

    def to_delphin(self) -> delphin.mrs.MRS:
        """PyDelphin's `MRS`."""
        return optional("delphin.codecs.simplemrs", "PyDelphin").decode(str(self))

    def _repr_html_(self) -> str:
        return _draw.preformatted(self.indented())


class Derivation(str):
    """A tree of rules and entries, as a string in the UDF format."""

    __slots__ = ()

    def to_delphin(self) -> delphin.derivation.Derivation:
        """PyDelphin's `Derivation`."""
        return optional("delphin.derivation", "PyDelphin").from_string(str(self))


class Reading:
    """One analysis of a sentence."""

    __slots__ = ("_record", "_is_nltk")

    def __init__(self, record: Record, is_nltk: bool) -> None:
        self._record, self._is_nltk = record, is_nltk

    @property
    def derivation(self) -> Derivation:
        """Its tree as text, as ACE writes it."""
        return Derivation(self._record[0])

    @property
    def mrs(self) -> Mrs | None:
        """Its meaning, if the grammar gives MRSs."""
        return None if self._record[1] is None else Mrs(self._record[1])

    @property
    def dmrs(self) -> Dmrs | None:
        """Its meaning as a graph that keeps its scopes, if the grammar gives MRSs."""
        return None if self.mrs is None else Dmrs(self.mrs, self.sentence)

    @property
    def eds(self) -> Eds | None:
        """Its meaning as a graph without scopes, if the grammar gives MRSs."""
        return None if self.mrs is None else Eds(self.mrs, self.sentence)

    @property
    def sentence(self) -> str | None:
        """The text that was parsed, whose characters `cfrom` and `cto` count. YY tokens have none."""
        return self._record[7]

    @property
    def words(self) -> list[Node]:
        """The nodes of its entries, from left to right."""
        return [node for node in self.tree.walk() if node.words is not None]

    def rows(self) -> list[Row]:
        """A `dict` of plain values for each of its `words`."""
        return [
            {
                "text": word.words if word.text is None else word.text,
                "cfrom": word.cfrom,
                "cto": word.cto,
                "entry": word.name,
                "lexical_type": word.lexical_type,
            }
            for word in self.words
        ]

    @property
    def score(self) -> float | None:
        """Its score, if there is a ranking model."""
        return self._record[2]

    @property
    def root(self) -> str:
        """The start symbol that accepts it. A fragment's is empty."""
        return self._record[3]

    @property
    def tree(self) -> Node:
        """The top node of its tree."""
        return read_tree(self._record[0], self._record[4], self._record[7], self._record[8])

    @property
    def structure(self) -> Structure | None:
        """The feature structure of the whole, if the option `structures` is on."""
        return None if self._record[5] is None else Structure(self._record[5], forms=self._record[9])

    def to_nltk(self) -> nltk.Tree:
        """NLTK's `Tree`. A node has its label if there is one, and else its rule's or entry's name."""
        tree_class = optional("nltk", "NLTK").Tree
        top = tree_class("", [])
        waiting = [(self.tree, top)]
        while waiting:
            node, mother = waiting.pop()
            # NLTK has no node for a word that stands among a production's daughters.
            if self._is_nltk and node.words and node.name.startswith("'"):
                mother.append(node.words)
                continue
            words = [] if node.words is None else node.words.split(" ")
            mother.append(tree_class(node.label or node.name, words))
            waiting.extend((child, mother[-1]) for child in reversed(node.children))
        return top[0]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Reading) and self._record[:FIRST_FIELDS] == other._record[:FIRST_FIELDS]

    def __hash__(self) -> int:
        return hash(self._record[:2])

    def __getstate__(self) -> State:
        return pack(self._record, self._is_nltk)

    def __setstate__(self, state: State) -> None:
        record, self._is_nltk = unpack(state)
        self._record = record + (None, [], None) if len(record) == FIRST_FIELDS else record

    def __repr__(self) -> str:
        score = "" if self.score is None else f", score {self.score:.3f}"
        return f"<Reading {self.tree.name}{score}>"

    def _repr_html_(self) -> str:
        meanings = [meaning._repr_html_() for meaning in (self.dmrs, self.mrs) if meaning]
        return _draw.tree(self.tree) + "".join(meanings)


class Realisation(Reading):
    """A sentence that was generated, with its analysis."""

    __slots__ = ()

    @property
    def surface(self) -> str:
        """The sentence."""
        return self._record[6] or ""

    def __str__(self) -> str:
        return self.surface

    def __repr__(self) -> str:
        return f"<Realisation {self.surface!r}>"

    def _repr_html_(self) -> str:
        return f"<p><b>{escape(self.surface)}</b></p>{super()._repr_html_()}"


def result_rows(results: Iterable[object]) -> list[Row]:
    """A `dict` of plain values for each reading, realisation or MRS."""
    rows = []
    for rank, result in enumerate(results, 1):
        row: Row = {"rank": rank}
        if isinstance(result, Realisation):
            row["surface"] = result.surface
        if isinstance(result, Reading):
            mrs = None if result.mrs is None else str(result.mrs)
            row |= {
                "score": result.score,
                "root": result.root,
                "derivation": str(result.derivation),
                "mrs": mrs,
            }
        else:
            row["mrs"] = str(result)
        rows.append(row)
    return rows
