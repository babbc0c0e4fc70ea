"""Parsers that stand in for NLTK's chart parsers: they take its grammars and give its trees.

Compiled code searches with a `_skeleton` of the grammar, and says which productions make each tree.
`_labels` then works out the features of just those nodes, as NLTK's own objects.
"""

from grammarc._errors import optional

optional("nltk", "NLTK")

# Parsers that show their charts or give probabilities are NLTK's own.
from nltk.parse.chart import SteppingChartParser  # noqa: E402
from nltk.parse.pchart import (  # noqa: E402
    BottomUpProbabilisticChartParser,
    InsideChartParser,
    LongestChartParser,
    RandomChartParser,
    UnsortedChartParser,
)

from grammarc.nltk._parsers import ChartParser, FeatureChartParser, load_parser  # noqa: E402
from grammarc.nltk._sentences import generate, sample  # noqa: E402
from grammarc.nltk._strategies import (  # noqa: E402
    BottomUpChartParser,
    BottomUpLeftCornerChartParser,
    EarleyChartParser,
    FeatureBottomUpChartParser,
    FeatureBottomUpLeftCornerChartParser,
    FeatureEarleyChartParser,
    FeatureIncrementalBottomUpChartParser,
    FeatureIncrementalBottomUpLeftCornerChartParser,
    FeatureIncrementalChartParser,
    FeatureIncrementalTopDownChartParser,
    FeatureTopDownChartParser,
    IncrementalBottomUpChartParser,
    IncrementalBottomUpLeftCornerChartParser,
    IncrementalChartParser,
    IncrementalLeftCornerChartParser,
    IncrementalTopDownChartParser,
    LeftCornerChartParser,
    TopDownChartParser,
)

__all__ = [
    "BottomUpChartParser",
    "BottomUpLeftCornerChartParser",
    "BottomUpProbabilisticChartParser",
    "ChartParser",
    "EarleyChartParser",
    "FeatureBottomUpChartParser",
    "FeatureBottomUpLeftCornerChartParser",
    "FeatureChartParser",
    "FeatureEarleyChartParser",
    "FeatureIncrementalBottomUpChartParser",
    "FeatureIncrementalBottomUpLeftCornerChartParser",
    "FeatureIncrementalChartParser",
    "FeatureIncrementalTopDownChartParser",
    "FeatureTopDownChartParser",
    "IncrementalBottomUpChartParser",
    "IncrementalBottomUpLeftCornerChartParser",
    "IncrementalChartParser",
    "IncrementalLeftCornerChartParser",
    "IncrementalTopDownChartParser",
    "InsideChartParser",
    "LeftCornerChartParser",
    "LongestChartParser",
    "RandomChartParser",
    "SteppingChartParser",
    "TopDownChartParser",
    "UnsortedChartParser",
    "generate",
    "load_parser",
    "sample",
]
