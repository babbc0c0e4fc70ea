"""Pattern entries, added words, and the nodes' places in the text."""

import pickle

import pytest

import grammarc


@pytest.fixture(scope="module")
def home(grammars):
    return grammarc.Grammar(grammars.parent / "tests/grammars/patterns.fcfg")


def value(grammar, sentence):
    [reading] = grammar.parse(sentence)
    return reading.structure["VALUE"].name


def test_added_words_are_pickled_and_leave_the_original_alone(home):
    larger = home.with_words({"desk light": "lamp"})
    larger = larger.with_words([grammarc.NewWord("two", like="Number", values={"VALUE": 2})])
    larger = pickle.loads(pickle.dumps(larger))
    assert value(larger, "dim desk light") == "'desk light'"
    assert value(larger, "only two") == "two"
    with pytest.raises(grammarc.UnknownWordsError):
        home.parse("dim desk light")


def test_a_word_that_cannot_be_added_is_named(home):
    with pytest.raises(grammarc.GrammarError, match="cannot add `fan`: `heater` is neither"):
        home.with_words({"fan": "heater"})
    with pytest.raises(TypeError, match="what 'fan' is like"):
        home.with_words(["fan"])


def test_offsets_count_characters(home, english):
    text = 'say  "ça  😀"'
    reading = pickle.loads(pickle.dumps(home.parse(text)[0]))
    places = [(node.cfrom, node.cto, node.text) for node in reading.tree.walk()]
    assert places == [(0, 12, text), (0, 3, "say"), (5, 12, text[5:])]
    assert len(reading.tree) == 6

    reading = english.parse("The dogs bark")[0]
    words = {node.text: node.lexical_type for node in reading.tree.walk() if node.words}
    assert list(words) == ["The", "dogs", "bark"] and all(words.values())
    assert english.generate(reading)[0].tree.cfrom is None
