"""`grammarc.nltk` beside NLTK's own parsers."""

import itertools
import os
import pickle
import random
import re
import warnings

import nltk
import pytest
import random_nltk
from nltk.grammar import CFG, FeatureGrammar, Nonterminal, Production
from nltk.parse.featurechart import InstantiateVarsChart
from nltk.sem import cooper_storage, drt, logic

import grammarc.nltk

AGREEMENT = """
% start S
S[-INV] -> NP[AGR=?a] VP[AGR=?a]
S[-INV] -> NP[+WH] S[+INV]/NP
S[+INV]/?x -> AUX[AGR=?a] NP[AGR=?a] VP[AGR=[FORM=base]]/?x
VP[AGR=?a] -> V[AGR=?a, OBJECTS=0] | V[AGR=?a, OBJECTS=1] NP | VP[AGR=?a] 'near' NP
VP[AGR=?a]/?x -> V[AGR=?a, OBJECTS=1] NP/?x
NP/NP ->
NP[AGR=?a, -WH] -> DET[AGR=?a] N[AGR=?a] | NP[AGR=?a] 'near' NP
NP[+WH] -> 'what'
DET -> 'the'
N[AGR=[NUM=sg]] -> 'owl' | 'New York'
N[AGR=[NUM=pl]] -> 'owls'
AUX[AGR=[NUM=pl]] -> 'do'
V[OBJECTS=0, AGR=[NUM=sg]] -> 'hoots'
V[OBJECTS=1, AGR=[NUM=pl]] -> 'see'
"""
LOGIC = r"""
% start S
S[SEM=<?subj(?vp)>] -> NP[SEM=?subj] VP[SEM=?vp]
NP[SEM=<?det(?n)>] -> DET[SEM=?det] N[SEM=?n]
VP[SEM=<?v(?obj)>] -> V[SEM=?v] NP[SEM=?obj]
DET[SEM=<\P Q.all x.(P(x) -> Q(x))>] -> 'every'
DET[SEM=<\P Q.exists x.(P(x) & Q(x))>] -> 'a'
N[SEM=<\x.owl(x)>] -> 'owl'
N[SEM=<\x.rat(x)>] -> 'rat'
V[SEM=<\X y.X(\x.see(y,x))>] -> 'sees'
"""
DISCOURSE = r"""
% start S
S[SEM=<?subj(?vp)>] -> NP[SEM=?subj] VP[SEM=?vp]
NP[SEM=<\Q.(DRS([x],[owl(x)]) + Q(x))>] -> 'an' 'owl'
VP[SEM=<\x.DRS([],[hoot(x)])>] -> 'hoots'
"""
QUERIES = """
% start S
S[SEM=(?what + WHERE + ?where)] -> NP[SEM=?what] PP[SEM=?where]
NP[SEM=(SELECT + ?n)] -> 'which' N[SEM=?n]
PP[SEM=?place] -> 'in' NAME[SEM=?place]
N[SEM='name FROM owls'] -> 'owls'
NAME[SEM='wood="Dean"'] -> 'Dean'
"""
STORAGE = r"""
% start S
S[SEM=[CORE=<?vp(?subj)>, STORE=(?a + ?b)]] -> NP[SEM=[CORE=?subj, STORE=?a]] VP[SEM=[CORE=?vp, STORE=?b]]
VP[SEM=[CORE=<?v(?obj)>, STORE=?a]] -> V[SEM=?v] NP[SEM=[CORE=?obj, STORE=?a]]
NP[SEM=[CORE=<@x>, STORE=(<bo(?det(?n), @x)>)]] -> DET[SEM=?det] N[SEM=?n]
DET[SEM=<\P Q.all x.(P(x) -> Q(x))>] -> 'every'
DET[SEM=<\P Q.exists x.(P(x) & Q(x))>] -> 'a'
N[SEM=<owl>] -> 'owl'
V[SEM=<\y x.see(x,y)>] -> 'sees'
"""


def assert_same(ours, theirs):
    ours, theirs = list(ours), list(theirs)
    assert len(ours) == len(theirs)
    for tree in ours:
        theirs.remove(tree)


@pytest.mark.parametrize(
    ("text", "tokens", "count"),
    [
        (AGREEMENT, "the owl hoots".split(), 1),
        (AGREEMENT, "the owls hoots".split(), 0),
        (AGREEMENT, "what do the owls see".split(), 1),
        (AGREEMENT, "the owls see the owl near the owls near the owl".split(), 5),
        (AGREEMENT, ["the", "New York", "hoots"], 1),
        (AGREEMENT, [], 0),
        (LOGIC, "every owl sees a rat".split(), 1),
        (QUERIES, "which owls in Dean".split(), 1),
        ("S[F=?x] -> A[F=?x] A\nA[F=?y] ->", [], 1),
    ],
)
def test_feature_trees_are_equal(text, tokens, count):
    grammar = FeatureGrammar.fromstring(text)
    ours = list(grammarc.nltk.FeatureChartParser(grammar).parse(tokens))
    assert len(ours) == count
    assert_same(ours, nltk.FeatureChartParser(grammar).parse(tokens))


@pytest.mark.parametrize("seed", range(int(os.environ.get("RANDOM_GRAMMARS", 60))))
def test_random_grammars_give_equal_trees(seed):
    text = random_nltk.grammar(random.Random(seed))
    formulas = drt.DrtParser() if re.search(r"\(\[|\+ \?[qu]", text) else logic.LogicParser()
    grammar = FeatureGrammar.fromstring(text, logic_parser=formulas)
    ours, theirs = grammarc.nltk.FeatureChartParser(grammar), nltk.FeatureChartParser(grammar)
    for tokens in map(str.split, random_nltk.SENTENCES):
        before = logic._counter.get()
        try:
            expected = list(itertools.islice(theirs.parse(tokens), 100))
        except AttributeError:
            continue  # NLTK fails on some DRSs.
        # NLTK repeats and loses trees whose formulas differ only in the names that it made up.
        if len(expected) < 100 and logic._counter.get() == before:
            assert_same(ours.parse(tokens), expected)


def test_plain_trees_are_equal():
    grammar = CFG.fromstring("S -> S S | A 'b' | A\nA -> 'a' | 'a'")
    tokens = "a a b a".split()
    ours = grammarc.nltk.ChartParser(grammar, trace=2)
    assert len(ours.parse_all(tokens)) == 2
    assert_same(ours.parse(tokens), nltk.ChartParser(grammar).parse(tokens))


def test_tokens_and_symbols_can_be_any_values():
    top, below = Nonterminal("a 'top' -> #"), Nonterminal(7)
    grammar = CFG(top, [Production(top, [below, ("x", "NN")]), Production(below, ["\n"])])
    tree = grammarc.nltk.ChartParser(grammar).parse_one(["\n", ("x", "NN")])
    assert tree == nltk.Tree("a 'top' -> #", [nltk.Tree(7, ["\n"]), ("x", "NN")])


def test_a_start_symbol_with_no_production_gives_no_trees():
    assert grammarc.nltk.ChartParser(CFG.fromstring("% start S\nA -> 'a'")).parse_all(["a"]) == []


def test_an_unknown_word_raises_what_nltk_does():
    with pytest.raises(ValueError, match="Grammar does not cover some of the input words: \"'wug'\""):
        grammarc.nltk.FeatureChartParser(FeatureGrammar.fromstring(LOGIC)).parse(["a", "wug"])


def test_running_out_of_time_raises_what_nltk_does():
    parser = grammarc.nltk.ChartParser(CFG.fromstring("S -> S S | 'a'"), max_time=0.01)
    with pytest.raises(TimeoutError):
        parser.parse_all(["a"] * 30)


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])

    def load(name, text, **arguments):
        (tmp_path / name).write_text(text)
        return grammarc.nltk.load_parser(name, cache=False, **arguments)

    return load


def test_load_parser_takes_nltks_arguments(load):
    (tree,) = load("g.fcfg", DISCOURSE, trace=2, logic_parser=drt.DrtParser()).parse("an owl hoots".split())
    assert str(tree.label()["SEM"].simplify()) == "([x],[owl(x), hoot(x)])"
    assert isinstance(load("g.cfg", "S -> 'a'"), grammarc.nltk.ChartParser)


def test_cooper_storage_gives_both_scopes(load):
    (tree,) = load("g.fcfg", STORAGE, chart_class=InstantiateVarsChart).parse("every owl sees a owl".split())
    store = cooper_storage.CooperStore(tree.label()["SEM"])
    store.s_retrieve()
    scopes = [
        "all x.(owl(x) -> exists y.(owl(y) & see(x,y)))",
        "exists y.(owl(y) & all x.(owl(x) -> see(x,y)))",
    ]
    assert len(store.readings) == 2
    assert all(logic.Expression.fromstring(scope) in store.readings for scope in scopes)


def test_a_parser_can_be_pickled():
    parser = grammarc.nltk.FeatureChartParser(FeatureGrammar.fromstring(AGREEMENT))
    (tree,) = pickle.loads(pickle.dumps(parser)).parse("the owl hoots".split())
    assert tree == parser.parse_one("the owl hoots".split())


CHART_PARSERS = {
    name: kind
    for module in (nltk.parse.chart, nltk.parse.earleychart, nltk.parse.featurechart, nltk.parse.pchart)
    for name, kind in vars(module).items()
    if name.endswith("ChartParser")
}


@pytest.mark.parametrize("name", CHART_PARSERS)
def test_each_chart_parser_has_its_name(name):
    if name.startswith("Feature"):
        grammar = FeatureGrammar.fromstring("""
            S[F=?x, G=?y] -> A[F=?x] A[F=?y]
            B[F=?x] -> A[F=?x] 'b'
            A[F=?x] -> A[F=?x] A[F=?y] | 'a'
        """)
    else:
        grammar = nltk.PCFG.fromstring("S -> S S [0.5] | 'a' [0.5]")
    if name == "BottomUpProbabilisticChartParser":
        assert getattr(grammarc.nltk, name) is CHART_PARSERS[name]
        return
    arguments = {"strategy": nltk.parse.chart.BU_STRATEGY} if name.startswith("Stepping") else {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        ours, theirs = (
            sorted(map(str, kind(grammar, trace=0, **arguments).parse(["a"] * 3)))
            for kind in (getattr(grammarc.nltk, name), CHART_PARSERS[name])
        )
    assert ours == theirs and len(ours) == 2


def test_the_leaves_are_the_callers_tokens():
    class Token(str):
        pass

    tokens = [Token(word) for word in "abab"]
    for kind in (CFG, FeatureGrammar):
        grammar = kind.fromstring("S -> E 'a' T 'b'\nT -> 'b' E 'a'\nE ->")
        leaves = grammarc.nltk.ChartParser(grammar).parse_one(tokens).leaves()
        assert list(map(id, leaves)) == list(map(id, tokens))


def test_productions_that_differ_only_in_probability_are_one():
    grammar = nltk.PCFG.fromstring("S -> A A [0.6] | A A [0.4]\nA -> 'a' [0.7] | 'a' [0.3]")
    assert list(map(str, grammarc.nltk.ChartParser(grammar).parse("aa"))) == ["(S (A a) (A a))"]
