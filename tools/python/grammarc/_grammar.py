"""A grammar, and all that can be done with it."""

from __future__ import annotations

import functools
import json
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar

from grammarc import _batch, _native, _suggest
from grammarc._batch import Answer, Given, Refused
from grammarc._errors import FORGIVEN, InputError, LimitError, LimitWarning, OptionError, optional, warn_of
from grammarc._graphs import Dmrs, Eds
from grammarc._options import Options, Settings, check_range, settle
from grammarc._pickling import State, pack, unpack
from grammarc._readings import Mrs, Reading, Realisation
from grammarc._results import Results
from grammarc._suggest import Rejection, Suggestions
from grammarc._trees import words_of
from grammarc._words import NewWord, records

if TYPE_CHECKING:
    import delphin.dmrs
    import delphin.mrs
    from typing_extensions import Unpack

    Meaning: TypeAlias = str | Reading | Dmrs | dict[str, Any] | delphin.mrs.MRS | delphin.dmrs.DMRS

T = TypeVar("T")
# A text, or its tokens.
Sentence = str | Sequence[str]
Path = str | os.PathLike[str]

# A pool keeps its workers' memory, so only those for the latest few sets of options are kept.
MAX_POOLS = 8


class Grammar:
    """A compiled grammar. It never changes, threads can share it, and it can be pickled.

    `path` is a config.tdl or an LKB script, their folder, one .tdl, .fcfg or .cfg file, or an image.
    `model` is a ranking model, in place of any that the grammar names. `pruner` is a file from
    `grammarc train --pruner`, and `profile` is one from `grammarc tune`. A faulty file raises `GrammarError`.
    """

    def __init__(
        self,
        path: Path,
        *,
        model: Path | None = None,
        pruner: Path | None = None,
        profile: Path | None = None,
    ) -> None:
        others = (None if one is None else os.path.expanduser(one) for one in (profile, model, pruner))
        image, diagnostics = _native.Image.load(os.path.expanduser(path), *others)
        self._adopt(image, os.fspath(path))
        warn_of(diagnostics)

    @classmethod
    def from_string(cls, text: str, notation: Literal["tdl", "fcfg", "cfg"] = "tdl") -> Grammar:
        """Compiles a grammar's text."""
        if notation not in ("tdl", "fcfg", "cfg"):
            raise OptionError(f"`notation` must be 'tdl', 'fcfg' or 'cfg', and is {notation!r}")
        image, diagnostics = _native.Image.compile(f"string.{notation}", text, False)
        grammar = cls.__new__(cls)
        grammar._adopt(image, f"string.{notation}")
        warn_of(diagnostics)
        return grammar

    def _adopt(self, image: _native.Image, name: str) -> None:
        self._image, self._name = image, name
        self._defaults = Settings(labels=image.has_nltk_features, structures=image.has_nltk_features)
        self._pools = functools.lru_cache(MAX_POOLS)(functools.partial(_native.Pool, image))
        self._suggesters = functools.lru_cache(MAX_POOLS)(_native.Suggesters)
        self._reading = functools.partial(Reading, is_nltk=image.is_nltk)

    @property
    def roots(self) -> list[str]:
        """The names that the option `roots` can have."""
        return self._image.roots

    def with_words(self, words: Mapping[str, str] | Iterable[NewWord]) -> Grammar:
        """A grammar that has these words too, each a copy of an entry: `{"desk lamp": "lamp"}`.

        Where the entry has its own spelling as a value, or binds a pattern, the copy has the new
        text. A word that cannot be added raises `GrammarError`. Generation does not use them.
        """
        grammar = type(self).__new__(type(self))
        grammar._adopt(self._image.with_words(records(words)), self._name)
        return grammar

    def save(self, path: Path) -> None:
        """Writes its image, which loads far sooner than its source. A `pruner=FILE` is not part of it."""
        self._image.save(os.path.expanduser(path))

    def parse(
        self, sentence: Sentence, *, n: int | None = None, **options: Unpack[Options]
    ) -> Results[Reading]:
        """A sentence's readings, or the first `n`. Under a ranking model the best come first.

        A list of tokens is not cut up again; offsets then count in `" ".join(tokens)`.
        An ungrammatical sentence has none. An unknown word raises `UnknownWordsError`.
        """
        return self._one("parse", _sentence(sentence), self._reading, n, options)

    def count(self, sentence: Sentence, **options: Unpack[Options]) -> int:
        """The number of a sentence's readings, found without building them.

        With `robust`, an unknown word gives 0, and a limit gives the number so far and a `LimitWarning`.
        """
        # Fragments are not counted, so there is no need to look for them.
        pool = self._pool("parse", {**options, "robust": False})
        count, error = pool.count(_sentence(sentence))
        if error and not (options.get("robust") and isinstance(error, FORGIVEN)):
            raise error
        if isinstance(error, LimitError):
            warnings.warn(str(error), LimitWarning, stacklevel=2)
        return count

    def suggest(self, prefix: str, **options: Unpack[Options]) -> Suggestions:
        """The words that can follow a prefix, if it is empty or ends in a blank.

        Otherwise, those that its last word can become. The first call studies the grammar.
        """
        return Suggestions(**self._suggesters(self._pool("parse", options)).suggest(_line(prefix)))

    def diagnose(self, sentence: str, **options: Unpack[Options]) -> Rejection | None:
        """What is wrong with a sentence, unless it has a reading. You can raise it."""
        fields = self._suggesters(self._pool("parse", options)).diagnose(_line(sentence))
        return None if fields is None else _suggest.rejection(fields)

    def sentences(self, length: int, **options: Unpack[Options]) -> Iterator[str]:
        """Every sentence of up to `length` words, once: shortest first, then in alphabetical order."""
        return _suggest.listed(self._pool("parse", options), length)

    def samples(self, length: int, *, seed: int | None = None, **options: Unpack[Options]) -> Iterator[str]:
        """Random sentences of up to `length` words, without end unless there are none."""
        return _suggest.sampled(self._pool("parse", options), length, seed)

    def generate(
        self, mrs: Meaning, *, n: int | None = None, **options: Unpack[Options]
    ) -> Results[Realisation]:
        """The sentences that have a meaning: a reading's, or an MRS or a DMRS in any form."""
        return self._one("generate", _simple_mrs(mrs), _realisation, n, options)

    def paraphrase(self, text: Sentence, n: int | None = None, **options: Unpack[Options]) -> list[str]:
        """The distinct sentences that mean what the best reading of a text does, or the first `n`.

        Under a ranking model the best come first. The text itself is usually among them.
        """
        most = _most(n)
        found: dict[str, None] = {}
        for reading in self.parse(text, n=min(most, 1), **options):
            for realisation in self.generate(reading, **options):
                found[realisation.surface] = None
                if len(found) == most:
                    break
        return list(found)

    def rebuild(self, derivation: object, sentence: str | None = None, **options: Unpack[Options]) -> Reading:
        """The reading of a stored derivation, in UDF or as PyDelphin's `Derivation`, with no search.

        Without the sentence, the derivation's own words stand in for it, and offsets count in those.
        A tree that the grammar does not give raises `InputError`.
        """
        udf = _text(str(derivation))
        text = " ".join(words_of(udf)) if sentence is None else _text(sentence)
        return self._reading(self._pool("parse", options).rebuild(udf, text))

    def transfer(self, mrs: Meaning, *, n: int | None = None, **options: Unpack[Options]) -> Results[Mrs]:
        """The MRSs that a transfer grammar makes of one."""
        return self._one("transfer", _simple_mrs(mrs), Mrs, n, options)

    def parse_batch(
        self,
        sentences: Iterable[Sentence],
        *,
        n: int | None = None,
        threads: int | None = None,
        **options: Unpack[Options],
    ) -> Iterator[Answer[Reading]]:
        """Parses on `threads` threads, by default one for each core, and answers in order.

        A sentence's fault is not raised: it is that answer's `error`.
        """
        return self._all("parse", _each(_sentence, sentences), self._reading, n, threads, options)

    def generate_batch(
        self,
        mrss: Iterable[Meaning],
        *,
        n: int | None = None,
        threads: int | None = None,
        **options: Unpack[Options],
    ) -> Iterator[Answer[Realisation]]:
        """Like `parse_batch`, for `generate`."""
        return self._all("generate", _each(_simple_mrs, mrss), _realisation, n, threads, options)

    def transfer_batch(
        self,
        mrss: Iterable[Meaning],
        *,
        n: int | None = None,
        threads: int | None = None,
        **options: Unpack[Options],
    ) -> Iterator[Answer[Mrs]]:
        """Like `parse_batch`, for `transfer`."""
        return self._all("transfer", _each(_simple_mrs, mrss), Mrs, n, threads, options)

    def _pool(self, verb: str, options: Options) -> _native.Pool:
        settings = settle(self._defaults, options)
        if settings.boldness is not None and not self._image.has_pruner:
            raise OptionError("`boldness` needs a pruner: load the grammar with `pruner=FILE`")
        return self._pools(verb, settings)

    def _one(
        self, verb: str, text: Given, make: Callable[[Any], T], n: int | None, options: Options
    ) -> Results[T]:
        most = _most(n)
        is_robust = verb == "parse" and options.get("robust", False)
        return Results(_native.Stream(self._pool(verb, options), text), make, most, is_robust)

    def _all(
        self,
        verb: str,
        texts: Iterable[Given | Refused],
        make: Callable[[Any], T],
        n: int | None,
        threads: int | None,
        options: Options,
    ) -> Iterator[Answer[T]]:
        check_range("threads", threads, 1, 1024)
        return _batch.answer_all(self._pool(verb, options), texts, make, _most(n), threads or _batch.cores())

    def __getstate__(self) -> State:
        return pack(*self._image.to_bytes(), self._name)

    def __setstate__(self, state: State) -> None:
        image, pruner, name = unpack(state)
        self._adopt(_native.Image(image, pruner), name)

    def __repr__(self) -> str:
        return f"<Grammar {self._name}>"


_realisation = functools.partial(Realisation, is_nltk=False)


def _most(n: int | None) -> int:
    check_range("n", n, 0)
    return sys.maxsize if n is None else n


def _each(convert: Callable[[Any], Given], inputs: Iterable[Any]) -> Iterable[Given | Refused]:
    if isinstance(inputs, str):
        raise TypeError("a batch takes a list of inputs, and this is one string")

    def attempt(given: object) -> Given | Refused:
        try:
            return convert(given)
        except InputError as error:
            return Refused(given if isinstance(given, str) else "", error.with_traceback(None))

    return map(attempt, inputs)


def _text(text: str) -> str:
    """Without the mark that may start a file. Under `surrogateescape`, a bad byte is a surrogate."""
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise InputError(f"character {error.start + 1} is not valid Unicode") from None
    return text.removeprefix("\ufeff")


def _sentence(sentence: Sentence) -> Given:
    if isinstance(sentence, list | tuple) and all(isinstance(token, str) for token in sentence):
        return list(map(_text, sentence))
    return _line(sentence)


def _line(sentence: object) -> str:
    if not isinstance(sentence, str):
        raise TypeError(f"a sentence is a str, and this is a {type(sentence).__name__}")
    # The lines of an open file come with their ends.
    return _text(sentence).rstrip("\r\n")


def _simple_mrs(meaning: Meaning) -> str:
    if isinstance(meaning, str):
        return _text(meaning)
    if isinstance(meaning, Reading):
        if meaning.mrs is None:
            raise InputError("this reading has no MRS")
        return meaning.mrs
    if isinstance(meaning, Eds):
        raise InputError("an EDS has no scopes, so nothing can be made of it; use the DMRS")
    if isinstance(meaning, Dmrs):
        return str(meaning)
    if isinstance(meaning, dict):
        return json.dumps(meaning)
    if hasattr(meaning, "links"):
        return str(optional("delphin.codecs.dmrsjson", "PyDelphin").encode(meaning))
    if not hasattr(meaning, "hcons"):
        kind = type(meaning).__name__
        raise TypeError(f"an MRS is a str, a Reading or PyDelphin's MRS, and this is a {kind}")
    return str(optional("delphin.codecs.simplemrs", "PyDelphin").encode(meaning))
