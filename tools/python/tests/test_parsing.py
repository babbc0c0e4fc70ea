import json
import pickle
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import grammarc

AMBIGUOUS = "Kim sees the dog in the park"


def command(*arguments, given=""):
    line = [sys.executable, "-m", "grammarc", *map(str, arguments)]
    return subprocess.run(line, input=given, capture_output=True, encoding="utf-8")


def test_readings_are_the_command_lines(english, grammars, sentences):
    done = command("parse", grammars / "english", "--format", "jsonl", given="\n".join(sentences))
    expected = [
        [(result["derivation"], result["mrs"]) for result in json.loads(line)["results"]]
        for line in done.stdout.splitlines()
    ]
    assert sum(map(len, expected)) > 100
    for threads in (1, 3):
        answers = list(english.parse_batch(sentences, threads=threads))
        assert [answer.input for answer in answers] == sentences
        assert [[(r.derivation, r.mrs) for r in answer.results] for answer in answers] == expected
    for answer in answers:
        if not answer.error:
            assert list(english.parse(answer.input)) == answer.results
            assert english.count(answer.input) == len(answer.results)


def test_the_command_gives_its_exit_status():
    assert command("--version").stdout.split() == ["grammarc", grammarc.__version__]
    assert command("check", "absent.tdl").returncode == 1
    assert command("--absent").returncode == 2


def test_readings_come_lazily(catalan):
    words = "a " * 41
    assert catalan.count(words) == 2622127042276492108820
    readings = catalan.parse(words)
    assert readings and len(set(readings[:100])) == 100
    assert next(iter(readings)).tree.end == 41
    assert repr(readings).endswith("...]>")


def test_results_are_a_sequence(catalan):
    readings = catalan.parse("a a a a")
    assert readings[-1] == readings[4] and len(readings) == 5
    assert list(catalan.parse("a a a a", n=2)) == readings[:2]
    with pytest.raises(IndexError, match="this input has 5"):
        readings[5]


def test_two_parses_can_be_read_in_turn(catalan):
    pairs = list(zip(catalan.parse("a a a a"), catalan.parse("a a a a a"), strict=False))
    assert [(short.tree.end, long.tree.end) for short, long in pairs] == [(4, 5)] * 5


def test_an_ungrammatical_sentence_has_fragments(english):
    def spans(found):
        return [(piece.tree.start, piece.tree.end) for piece in found.fragments]

    sentences = ["the dogs barks", "the dog wug barks", "the dog barks"]
    expected = [[(0, 2), (2, 3)], [(0, 2), (3, 4)], []]
    singly = [english.parse(sentence, robust=True) for sentence in sentences]
    assert list(map(len, singly)) == [0, 0, 1]
    for found in (
        singly,
        pickle.loads(pickle.dumps(singly)),
        list(english.parse_batch(sentences, robust=True)),
    ):
        assert list(map(spans, found)) == expected
        assert [one.error and one.error.words for one in found] == [None, ["wug"], None]
    assert not english.parse("the dogs barks").fragments


def test_an_image_gives_the_same(english, tmp_path):
    english.save(tmp_path / "an image")
    assert list(grammarc.Grammar(tmp_path / "an image").parse(AMBIGUOUS)) == list(english.parse(AMBIGUOUS))


def test_a_reading_converts(english):
    (reading,) = english.parse("the dog barks", labels=True)
    assert [ep.predicate for ep in reading.mrs.to_delphin().rels] == ["_the_q", "_dog_n_1", "_bark_v_1"]
    derivation = reading.derivation.to_delphin()
    assert [node.entity for node in derivation.preterminals()] == ["the_det", "dog_n", "bark_iv"]
    tree = reading.to_nltk()
    assert (tree.label(), tree[0].label(), tree.leaves()) == ("S", "NP", ["the", "dog", "barks"])
    assert english.parse("the dog barks")[0].to_nltk().label() == "subject-head"


def test_neither_pydelphin_nor_nltk_is_needed(grammars):
    script = f"""
import sys
sys.modules.update(nltk=None, delphin=None, typing_extensions=None)
import grammarc
reading = grammarc.Grammar({str(grammars / "english")!r}).parse("the dog barks")[0]
print(reading.tree.name)
reading.mrs.to_delphin()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "subject-head\n"
    assert done.stderr.endswith("this needs PyDelphin: pip install pydelphin\n")


def test_a_structure_has_paths_and_coreferences():
    text = "S[A=?x, B=?x, C=[N=sg]] -> W[F=?x]\nW[F=[N=sg]] -> 'w'"
    top = grammarc.Grammar.from_string(text, "fcfg").parse("w")[0].structure
    assert top["A.N"].name == "sg"
    assert top["A"] == top["B"] != top["C"]
    with pytest.raises(KeyError, match="has no feature D"):
        top["D"]


def test_a_typed_structure_as_plain_data(grammars):
    drawing = grammarc.Grammar(grammars.parent / "tests/grammars/drawing.tdl")
    note, stack = (drawing.parse(text, structures=True)[0] for text in ("note red ring", "stack ring"))
    ring = {"*type*": "ring", "COLOUR": "red"}
    assert note.structure["SEM"].to_dict() == {"*type*": "note", "WORDS": ["a"], "ANYTHING": ring}
    items = pickle.loads(pickle.dumps(stack)).structure.to_dict()["SEM"]["ITEMS"]
    assert items == [{"*type*": "ring", "COLOUR": "colour"}, {"*type*": "block", "COLOUR": "colour"}]
    assert stack.structure["SEM.ITEMS.REST.REST"].to_dict() == []


def test_nltks_values_as_plain_data():
    text = "S[+ON, N=3, AT='the hall', AGR=[NUM=sg], L=[a, ?x], T=(x, y), F=<f(x)>, Z=None, C=NP[]] -> 'go'"
    assert grammarc.Grammar.from_string(text, "fcfg").parse("go")[0].structure.to_dict() == {
        "*type*": "S",
        "ON": True,
        "N": 3,
        "AT": "the hall",
        "AGR": {"NUM": "sg"},
        "L": ["a", None],
        "T": ["x", "y"],
        "F": "f(x)",
        "Z": None,
        "C": {"*type*": "NP"},
    }


def test_a_cycle_is_one_object():
    top = grammarc.Grammar.from_string("S[A=(1)[B->(1)]] -> 'go'", "fcfg").parse("go")[0].structure.to_dict()
    assert top["A"]["B"] is top["A"]


@pytest.mark.parametrize("word", ["<b>&", 'a"b', "a\\b", "(x)", "犬"])
def test_words_stay_text(word):
    (reading,) = grammarc.Grammar.from_string(f"S -> W '{word}'\nW -> '{word}'", "cfg").parse(
        f"{word} {word}"
    )
    assert reading.to_nltk().leaves() == [word, word]
    drawing = ElementTree.fromstring(reading._repr_html_())
    assert [text.text for text in drawing.iterfind(".//{*}text")].count(word) == 2


def test_a_notebook_draws_the_tree_and_the_mrs(english):
    drawn = english.parse(AMBIGUOUS, labels=True)._repr_html_()
    assert drawn.count("<svg") == drawn.count("_park_n_1") == 4
    assert ">PP</text>" in drawn and "2 results" in drawn


def test_generation_takes_any_form_of_a_meaning(english):
    (reading,) = english.parse("Kim chases Lee")
    meanings = [reading, reading.mrs, reading.mrs.indented(), reading.mrs.to_delphin()]
    expected = ["Kim chases Lee", "Lee is chased by Kim"]
    for meaning, answer in zip(meanings, english.generate_batch(meanings), strict=True):
        assert sorted(found.surface for found in english.generate(meaning)) == expected
        assert sorted(map(str, answer.results)) == expected
