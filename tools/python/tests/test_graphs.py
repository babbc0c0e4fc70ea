"""Graphs, rows, tokens, paraphrases and stored derivations."""

import json
import pickle

import pytest
from delphin import dmrs, eds
from delphin.codecs import dmrspenman, edspenman, mrsjson, simpledmrs
from delphin.codecs import eds as native_eds

import grammarc

TEXT = "Kim gave the dog two bones"


def gist(graph):
    """The top, the nodes and the arcs, whatever the nodes are called."""
    names = {
        node.id: repr((node.predicate, node.cfrom, node.carg, sorted(node.properties.items()))).lower()
        for node in graph.nodes
    }
    is_dmrs = isinstance(graph, dmrs.DMRS)
    arcs = [(it.start, it.role + it.post, it.end) for it in graph.links] if is_dmrs else graph.edges
    return names[graph.top], sorted(names.values()), sorted((names[a], role, names[b]) for a, role, b in arcs)


def test_every_notation_is_pydelphins_conversion(english, sentences):
    readings = [reading for answer in english.parse_batch(sentences, n=1) for reading in answer.results]
    assert len(readings) > 20
    for reading in readings:
        mrs = reading.mrs.to_delphin()
        assert mrsjson.from_dict(reading.mrs.to_dict()) == mrs
        for ours, kind, text, penman in (
            (reading.dmrs, dmrs, simpledmrs, dmrspenman),
            (reading.eds, eds, native_eds, edspenman),
        ):
            read = [ours.to_delphin(), text.decode(str(ours)), penman.decode(ours.to_penman())]
            assert list(map(gist, read)) == [gist(kind.from_mrs(mrs))] * 3


def test_a_dmrs_generates_in_any_form(english):
    graph = pickle.loads(pickle.dumps(english.parse(TEXT)[0].dmrs))
    for given in graph, str(graph), graph.to_dict(), graph.to_delphin():
        assert TEXT in map(str, english.generate(given))
    with pytest.raises(grammarc.InputError, match="line 1, column 12: expected a predicate"):
        english.generate("dmrs { 1 [ ]; }")


def test_rows_are_plain_data(english):
    results = english.parse(TEXT)
    reading = results[0]
    answers = english.parse_batch([TEXT, "a zebu"], n=1)
    tables = [
        results.rows(),
        reading.rows(),
        reading.eds.rows(),
        [row for it in answers for row in it.rows()],
    ]
    assert json.loads(json.dumps(tables)) == tables
    assert [row["text"] for row in tables[1]] == TEXT.split()
    by_id = {row["id"]: row for row in tables[2]}
    assert by_id[by_id[reading.eds.top]["ARG1"]]["carg"] == "Kim"
    assert [(row["rank"], row["error"] is None) for row in tables[3]] == [(1, True), (None, False)]
    assert "_give_v_1</text>" in reading._repr_html_()


def test_tokens_are_not_cut_again(english):
    assert english.parse(TEXT.split()) == english.parse(TEXT)
    [answer] = english.parse_batch([["Kim", "sleeps"]])
    assert (answer.input, [word.cfrom for word in answer.results[0].words]) == ("Kim sleeps", [0, 4])
    with pytest.raises(grammarc.UnknownWordsError, match="the dog"):
        english.parse(["the dog", "barks"])
    assert [piece.tree.text for piece in english.parse(["zebu", "Kim"], robust=True).fragments] == ["Kim"]
    with pytest.raises(grammarc.InputError, match="token 2 is empty"):
        english.count(["Kim", ""])


def test_paraphrases_are_distinct(english):
    every = english.paraphrase(TEXT)
    assert TEXT in every and len(every) == len(set(every)) > 1
    assert english.paraphrase(TEXT, 1) == every[:1]
    assert english.paraphrase(TEXT, 0) == english.paraphrase("dog the") == []


def test_a_stored_derivation_is_rebuilt(english):
    text = "the dog  sees the cat in the park"
    readings = english.parse(text)
    assert len(readings) > 1
    for reading in readings:
        assert english.rebuild(reading.derivation, text) == reading
        assert english.rebuild(reading.derivation.to_delphin()).rows()[2]["cfrom"] == 8
    with pytest.raises(grammarc.InputError, match="a word does not have the entry"):
        english.rebuild(readings[0].derivation, "the cat sleeps")
    with pytest.raises(grammarc.InputError, match="malformed derivation"):
        english.rebuild("(1 rule")


def test_stored_graphs_still_open(grammars):
    for graph in pickle.loads((grammars.parent / "tests/fixtures/graphs-1.pickle").read_bytes()):
        assert [node.predicate for node in graph.nodes if node.id == graph.top] == ["_sleep_v_1"]
