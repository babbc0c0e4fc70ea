"""Parsing, generation and transfer with DELPH-IN's and NLTK's grammars.

    grammar = grammarc.Grammar("grammars/english")
    for reading in grammar.parse("the dog barks"):
        print(reading.derivation, reading.mrs)

`grammarc.nltk` has parsers that stand in for NLTK's.
"""

from grammarc._batch import Answer
from grammarc._errors import (
    Diagnostic,
    Error,
    GrammarError,
    GrammarWarning,
    InputError,
    InternalError,
    LimitError,
    LimitWarning,
    OptionError,
    TimeLimitError,
    UnknownWordsError,
)
from grammarc._grammar import Grammar
from grammarc._graphs import Dmrs, Eds, GraphNode, Link
from grammarc._native import VERSION
from grammarc._options import Options
from grammarc._readings import Derivation, Mrs, Reading, Realisation
from grammarc._results import Results
from grammarc._suggest import Rejection, Suggestions, ValueClash
from grammarc._trees import Node, Structure
from grammarc._words import NewWord

__version__ = VERSION
__all__ = [
    "Answer",
    "Derivation",
    "Diagnostic",
    "Dmrs",
    "Eds",
    "Error",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "GraphNode",
    "InputError",
    "InternalError",
    "LimitError",
    "LimitWarning",
    "Link",
    "Mrs",
    "NewWord",
    "Node",
    "OptionError",
    "Options",
    "Reading",
    "Realisation",
    "Rejection",
    "Results",
    "Structure",
    "Suggestions",
    "TimeLimitError",
    "UnknownWordsError",
    "ValueClash",
]

# Tracebacks and pickles then have the public names, which do not move.
for _name in __all__:
    globals()[_name].__module__ = __name__
