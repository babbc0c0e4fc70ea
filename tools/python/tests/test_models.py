"""Ranking models and pruners."""

import json
import pickle

import pytest
from test_parsing import command

import grammarc

SENTENCE = "Kim sees the dog in the park with a cat"


@pytest.fixture(scope="module")
def trained(grammars, tmp_path_factory):
    """`Grammar`'s arguments for a model and a pruner."""
    folder, english = tmp_path_factory.mktemp("trained"), grammars / "english"
    for name, flags in (("model", []), ("pruner", ["--pruner"])):
        done = command("train", *flags, english, english / "treebank", "-o", folder / name)
        assert done.returncode == 0, done.stderr
    return {"model": folder / "model", "pruner": folder / "pruner"}


@pytest.mark.parametrize("names", [["model"], ["model", "pruner"]])
def test_readings_and_scores_are_the_command_lines(english, grammars, trained, tmp_path, names):
    files = {name: trained[name] for name in names}
    flags = [f"--{name}={path}" for name, path in files.items()]
    expected = json.loads(command("parse", grammars / "english", *flags, "--format=jsonl", SENTENCE).stdout)
    english.save(tmp_path / "image")
    source = grammarc.Grammar(grammars / "english", **files)
    for grammar in (
        source,
        grammarc.Grammar(tmp_path / "image", **files),
        pickle.loads(pickle.dumps(source)),
    ):
        readings = grammar.parse(SENTENCE)
        assert [one.derivation for one in readings] == [one["derivation"] for one in expected["results"]]
        scores = [one.score for one in readings]
        assert scores == pytest.approx([one["score"] for one in expected["results"]], abs=1e-5)
        assert scores == sorted(scores, reverse=True)


def test_boldness_says_how_much_is_pruned(english, grammars, trained):
    pruned = pickle.loads(pickle.dumps(grammarc.Grammar(grammars / "english", **trained)))
    assert 0 < pruned.count(SENTENCE, boldness=0.3) < pruned.count(SENTENCE, boldness=0)
    assert pruned.count(SENTENCE, boldness=0) == english.count(SENTENCE)
    with pytest.raises(grammarc.OptionError, match="boldness"):
        pruned.parse(SENTENCE, boldness=2)


def test_an_image_keeps_its_model(grammars, trained, tmp_path):
    ranked = grammarc.Grammar(grammars / "english", model=trained["model"])
    ranked.save(tmp_path / "image")
    assert grammarc.Grammar(tmp_path / "image").parse(SENTENCE) == ranked.parse(SENTENCE)


def test_a_file_that_cannot_be_used_is_named(grammars, trained, tmp_path):
    for grammar, kind, path in [
        ("english", "model", tmp_path / "absent"),
        ("english", "pruner", tmp_path / "absent"),
        ("english", "model", trained["pruner"]),
        ("english", "pruner", trained["model"]),
        ("japanese", "pruner", trained["pruner"]),
    ]:
        with pytest.raises(grammarc.GrammarError) as raised:
            grammarc.Grammar(grammars / grammar, **{kind: path})
        assert str(path) in str(raised.value)


def test_a_trained_image_ranks_and_prunes_by_itself(english, grammars, trained, tmp_path):
    source, image = grammars / "english", tmp_path / "english.image"
    assert command("train", "--image", source, source / "treebank", "-o", image).returncode == 0
    expected = [one.score for one in grammarc.Grammar(source, **trained).parse(SENTENCE, boldness=0.3)]
    for grammar in (grammarc.Grammar(image), pickle.loads(pickle.dumps(grammarc.Grammar(image)))):
        assert [one.score for one in grammar.parse(SENTENCE, boldness=0.3)] == expected
        assert grammar.count(SENTENCE, boldness=0) == english.count(SENTENCE) > len(expected)
