"""A grammar's sentences. Unlike `nltk.parse.generate`, these obey its features."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterator

from nltk.grammar import CFG, FeatureGrammar, Nonterminal

from grammarc import _native, _suggest
from grammarc._errors import LimitError
from grammarc._options import MAX_WORDS, check_range
from grammarc.nltk._parsers import ChartParser, FeatureChartParser

# The most sentences in a row that the skeleton may have and the grammar not.
MAX_REFUSED = 20_000


def generate(
    grammar: CFG, start: Nonterminal | None = None, *, length: int = MAX_WORDS, n: int | None = None
) -> Iterator[list[Hashable]]:
    """Each sentence of up to `length` tokens once, shortest first, or only the first `n`."""
    return _sentences(grammar, start, n, lambda pool: _suggest.listed(pool, length))


def sample(
    grammar: CFG,
    start: Nonterminal | None = None,
    *,
    length: int = 8,
    n: int | None = None,
    seed: int | None = None,
) -> Iterator[list[Hashable]]:
    """Random sentences of up to `length` tokens: `n` of them, or without end. Probabilities are ignored."""
    return _sentences(grammar, start, n, lambda pool: _suggest.sampled(pool, length, seed))


def _sentences(
    grammar: CFG, start: Nonterminal | None, n: int | None, find: Callable[[_native.Pool], Iterator[str]]
) -> Iterator[list[Hashable]]:
    check_range("n", n, 0)
    has_features = isinstance(grammar, FeatureGrammar)
    if start is not None:
        grammar = (FeatureGrammar if has_features else CFG)(start, grammar.productions())
    parser = FeatureChartParser(grammar) if has_features else ChartParser(grammar)
    if parser._pool is None:
        return iter(())
    tokens = {spelling: token for token, spelling in parser._words.items()}
    found = ([tokens[word] for word in sentence.split()] for sentence in find(parser._pool))
    return itertools.islice(_parsed(parser, found) if has_features else found, n)


def _parsed(parser: ChartParser, sentences: Iterator[list[Hashable]]) -> Iterator[list[Hashable]]:
    """The skeleton leaves open what only NLTK can compute, so the parser has the last word."""
    refused = 0
    for tokens in sentences:
        if next(parser.parse(tokens), None) is not None:
            refused = 0
            yield tokens
        elif (refused := refused + 1) > MAX_REFUSED:
            raise LimitError("reached the limit on dead ends in the search for a sentence")
