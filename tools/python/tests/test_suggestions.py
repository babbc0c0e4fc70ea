import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor

import nltk
import pytest
from nltk.parse.generate import generate as generate_without_features

import grammarc
import grammarc.nltk

AGREEMENT = """
S -> NP[NUM=?n] V[NUM=?n]
NP[NUM=?n] -> Det[NUM=?n] N[NUM=?n]
Det[NUM=sg] -> 'één'
Det -> 'de'
N[NUM=sg] -> 'kat'
N[NUM=pl] -> 'katten'
V[NUM=sg] -> 'slaapt'
V[NUM=pl] -> 'slapen'
"""


@pytest.fixture(scope="module")
def dutch():
    return grammarc.Grammar.from_string(AGREEMENT, "fcfg")


def test_suggestions_count_characters(dutch):
    assert dutch.suggest("één k") == grammarc.Suggestions(["kat"], [], 4, False, False, False)
    assert dutch.suggest("de katten slapen").complete
    with pytest.raises(grammarc.LimitError):
        dutch.suggest("de kat ", max_words=1)


def test_threads_share_a_grammar(dutch):
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(dutch.suggest, ["de kat ", "de katten "] * 50))
    assert [answer.words for answer in answers] == [["slaapt"], ["slapen"]] * 50


def test_a_rejection_can_be_raised_and_pickled(dutch):
    assert dutch.diagnose("de kat slaapt") is None
    rejection = pickle.loads(pickle.dumps(dutch.diagnose("één kat slapen")))
    assert (rejection.reason, rejection.span, rejection.byte_range) == ("unexpected word", (8, 14), (10, 16))
    assert rejection.expected == ["slaapt"]
    assert rejection.clash == grammarc.ValueClash(["NUM"], "pl", "sg")
    with pytest.raises(grammarc.InputError, match="`slapen` cannot follow `één kat`"):
        raise rejection
    assert dutch.diagnose("de kaat").near_spellings == ["kat"]


def test_sentences_and_samples(dutch):
    every = ["de kat slaapt", "de katten slapen", "één kat slaapt"]
    assert list(dutch.sentences(9)) == every
    assert set(itertools.islice(dutch.samples(3, seed=1), 40)) == set(every)
    with pytest.raises(grammarc.OptionError):
        dutch.sentences(-1)


def test_generate_gives_those_of_nltks_sentences_that_it_parses():
    grammar = nltk.grammar.FeatureGrammar.fromstring(AGREEMENT)
    parser = nltk.FeatureChartParser(grammar)
    strings = itertools.product(["één", "de"], ["kat", "katten"], ["slaapt", "slapen"])
    parsed = [list(tokens) for tokens in strings if list(parser.parse(tokens))]
    assert sorted(grammarc.nltk.generate(grammar)) == sorted(parsed)
    drawn = list(grammarc.nltk.sample(grammar, n=20, seed=3))
    assert len(drawn) == 20
    assert all(tokens in parsed for tokens in drawn)
    plural = nltk.grammar.FeatStructNonterminal("NP[NUM=pl]")
    assert list(grammarc.nltk.generate(grammar, plural)) == [["de", "katten"]]


def test_generate_with_a_plain_grammar():
    finite = nltk.CFG.fromstring("S -> A A\nA -> 'New York' | 'b' |")
    assert sorted(grammarc.nltk.generate(finite)) == sorted(
        map(list, set(map(tuple, generate_without_features(finite))))
    )
    endless = nltk.CFG.fromstring("S -> S S | 'a'")
    assert list(grammarc.nltk.generate(endless, n=3)) == [["a"], ["a", "a"], ["a", "a", "a"]]
    assert list(grammarc.nltk.generate(endless, length=1)) == [["a"]]
