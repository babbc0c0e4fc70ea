"""NLTK's parsers for each strategy of filling a chart. All of them find the same trees."""

from __future__ import annotations

from collections.abc import Iterable

from nltk.grammar import CFG

from grammarc.nltk._parsers import ChartParser, FeatureChartParser


class IncrementalChartParser(ChartParser):
    """Stands in for NLTK's parser of this name, which has no argument `use_agenda`."""

    def __init__(
        self,
        grammar: CFG,
        strategy: Iterable[object] | None = None,
        trace: int = 0,
        trace_chart_width: int = 50,
        chart_class: type | None = None,
        max_time: float | None = None,
    ) -> None:
        super().__init__(grammar, strategy, chart_class=chart_class, max_time=max_time)


class TopDownChartParser(ChartParser):
    """Stands in for NLTK's parser of this name."""


class BottomUpChartParser(ChartParser):
    """Stands in for NLTK's parser of this name."""


class BottomUpLeftCornerChartParser(ChartParser):
    """Stands in for NLTK's parser of this name."""


class LeftCornerChartParser(ChartParser):
    """Stands in for NLTK's parser of this name."""


class EarleyChartParser(IncrementalChartParser):
    """Stands in for NLTK's parser of this name."""


class IncrementalTopDownChartParser(IncrementalChartParser):
    """Stands in for NLTK's parser of this name."""


class IncrementalBottomUpChartParser(IncrementalChartParser):
    """Stands in for NLTK's parser of this name."""


class IncrementalBottomUpLeftCornerChartParser(IncrementalChartParser):
    """Stands in for NLTK's parser of this name."""


class IncrementalLeftCornerChartParser(IncrementalChartParser):
    """Stands in for NLTK's parser of this name."""


class FeatureTopDownChartParser(FeatureChartParser):
    """Stands in for NLTK's parser of this name."""

    _is_left_corner = False


class FeatureBottomUpChartParser(FeatureChartParser):
    """Stands in for NLTK's parser of this name."""

    _is_left_corner = False


class FeatureBottomUpLeftCornerChartParser(FeatureChartParser):
    """Stands in for NLTK's parser of this name."""


class FeatureIncrementalChartParser(FeatureChartParser):
    """Stands in for NLTK's parser of this name."""


class FeatureEarleyChartParser(FeatureIncrementalChartParser):
    """Stands in for NLTK's parser of this name."""

    _is_left_corner = False


class FeatureIncrementalTopDownChartParser(FeatureIncrementalChartParser):
    """Stands in for NLTK's parser of this name."""

    _is_left_corner = False


class FeatureIncrementalBottomUpChartParser(FeatureIncrementalChartParser):
    """Stands in for NLTK's parser of this name."""

    _is_left_corner = False


class FeatureIncrementalBottomUpLeftCornerChartParser(FeatureIncrementalChartParser):
    """Stands in for NLTK's parser of this name."""
