"""The parsers, with NLTK's names and arguments."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import nltk
from nltk.grammar import CFG, PCFG, FeatureGrammar, Nonterminal, Production
from nltk.parse.featurechart import FeatureBottomUpPredictCombineRule, InstantiateVarsChart

from grammarc import _native
from grammarc._errors import GrammarError
from grammarc._options import MAX_WORDS, Settings, settle
from grammarc.nltk._labels import Labeller
from grammarc.nltk._skeleton import FIRST_LINE, Skeleton

# How many trees are taken from the forest at a time.
STEP = 32


class ChartParser(nltk.ParserI):
    """Stands in for `nltk.ChartParser`.

    `max_time` is in seconds for each sentence. NLTK's other arguments, such as `strategy` and `trace`,
    say how its own chart is filled and shown, and do not change which trees are found.
    """

    _is_left_corner = True

    def __init__(
        self,
        grammar: CFG,
        strategy: Iterable[object] | None = None,
        trace: int = 0,
        trace_chart_width: int = 50,
        use_agenda: bool = True,
        chart_class: type | None = None,
        max_time: float | None = None,
    ) -> None:
        if not isinstance(grammar, CFG):
            raise TypeError(
                f"a grammar is NLTK's CFG or FeatureGrammar, and this is a {type(grammar).__name__}"
            )
        self._grammar = grammar
        self._arguments = {"strategy": strategy, "chart_class": chart_class, "max_time": max_time}
        if strategy is not None:
            rules = (isinstance(rule, FeatureBottomUpPredictCombineRule) for rule in strategy)
            self._is_left_corner = any(rules)
        skeleton = Skeleton(grammar)
        self._productions, self._words = skeleton.productions, dict(skeleton.words)
        self._pool = _compile(skeleton, settle(Settings(max_words=MAX_WORDS), {"timeout": max_time}))
        instantiates = chart_class is not None and issubclass(chart_class, InstantiateVarsChart)
        has_features = isinstance(grammar, FeatureGrammar)
        self._labeller = Labeller(grammar, instantiates, self._is_left_corner) if has_features else None

    def grammar(self) -> CFG:
        return self._grammar

    def parse(
        self, tokens: Iterable[Hashable], tree_class: type[nltk.Tree] = nltk.Tree
    ) -> Iterator[nltk.Tree]:
        """The trees of a list of tokens. As in NLTK, an unknown word raises `ValueError`."""
        tokens = list(tokens)
        self._grammar.check_coverage(tokens)
        if self._pool is None:
            return iter(())
        if self._labeller:
            self._labeller = self._labeller.for_sentence()
        stream = _native.Stream(self._pool, " ".join(self._words[token] for token in tokens))
        return self._trees(stream, tokens, self._labeller, tree_class)

    def _trees(
        self,
        stream: _native.Stream,
        tokens: list[Hashable],
        labeller: Labeller | None,
        tree_class: type[nltk.Tree],
    ) -> Iterator[nltk.Tree]:
        while True:
            found, error = stream.take(STEP)
            for nodes in found:
                if (tree := self._tree(nodes, tokens, labeller, tree_class)) is not None:
                    yield tree
            if len(found) < STEP:
                if error:
                    raise error
                return

    def _tree(
        self,
        nodes: list[tuple[int, int]],
        tokens: list[Hashable],
        labeller: Labeller | None,
        tree_class: type[nltk.Tree],
    ) -> nltk.Tree | None:
        """Builds a tree from its nodes, daughters first, unless NLTK would not have it."""
        trees: list[Any] = []
        labels: list[Any] = []
        widths: list[int] = []
        for line, start in nodes:
            production = self._productions[line - FIRST_LINE]
            daughters, end = _pop_daughters(production, trees), start
            for place, width in enumerate(_pop_daughters(production, widths)):
                if isinstance(production.rhs()[place], Nonterminal):
                    end += width
                else:
                    # The caller's token may be more than the equal word of the production.
                    daughters[place] = tokens[end]
                    end += 1
            widths.append(end - start)
            if labeller is None:
                trees.append(tree_class(production.lhs().symbol(), daughters))
                continue
            label = labeller.mother(production, tuple(_pop_daughters(production, labels)), start)
            if label is None:
                return None
            labels.append(label)
            trees.append(tree_class(label.category, daughters))
        return trees[0] if labeller is None or labeller.is_start(labels[0]) else None

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), self._grammar, self._arguments)


class FeatureChartParser(ChartParser):
    """Stands in for `nltk.FeatureChartParser`. `chart_class` may be NLTK's `InstantiateVarsChart`."""

    def __init__(
        self,
        grammar: FeatureGrammar,
        strategy: Iterable[object] | None = None,
        trace_chart_width: int = 20,
        chart_class: type | None = None,
        **arguments: Any,  # noqa: ANN401
    ) -> None:
        super().__init__(grammar, strategy, chart_class=chart_class, **arguments)


def load_parser(
    grammar_url: str,
    trace: int = 0,
    parser: type | None = None,
    chart_class: type | None = None,
    beam_size: int = 0,
    **load_args: Any,  # noqa: ANN401
) -> nltk.ParserI:
    """Stands in for `nltk.load_parser`. A probabilistic grammar, or a `parser`, is left to NLTK."""
    grammar = nltk.data.load(grammar_url, **load_args)
    if parser is not None or isinstance(grammar, PCFG) or not isinstance(grammar, CFG):
        return nltk.load_parser(grammar_url, trace, parser, chart_class, beam_size, **load_args)
    kind = FeatureChartParser if isinstance(grammar, FeatureGrammar) else ChartParser
    return kind(grammar, chart_class=chart_class)


def _compile(skeleton: Skeleton, settings: Settings) -> _native.Pool | None:
    """None if no production makes the start symbol, which to NLTK is no error."""
    try:
        image, _ = _native.Image.compile("grammar.fcfg", skeleton.text, True)
    except GrammarError as error:
        fault = error.diagnostics[0]
        if fault.code in ("missing-root", "empty-grammar"):
            return None
        # The place in the skeleton would mean nothing to the caller.
        is_placed = fault.line is not None and fault.line >= FIRST_LINE
        place = f", in {skeleton.productions[(fault.line or 0) - FIRST_LINE]}" if is_placed else ""
        raise GrammarError(fault.message + place) from None
    return _native.Pool(image, "lines", settings)


def _pop_daughters(production: Production, built: list[Any]) -> list[Any]:
    """A production's words, and in place of its categories the last things that were built."""
    backwards = [
        built.pop() if isinstance(item, Nonterminal) else item for item in reversed(production.rhs())
    ]
    return backwards[::-1]


def _rebuild(kind: type[ChartParser], grammar: CFG, arguments: dict[str, Any]) -> ChartParser:
    return kind(grammar, **arguments)
