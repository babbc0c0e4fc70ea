import gzip
import json
import pickle
import shutil

import pytest

import grammarc
from grammarc import _native

TINY = """\
string := *top*.
list := *top*.
null := list.
cons := list & [ FIRST *top*, REST list ].
sign := *top* & [ ORTH string, ARGS list ].
:begin :instance :status lex-entry.
a := sign & [ ORTH "a" ].
:end :instance.
:begin :instance.
root := sign.
:end :instance.
"""


def test_a_faulty_grammar_names_its_place(tmp_path):
    (tmp_path / "g.tdl").write_text(TINY + "word := sing.\n")
    with pytest.raises(grammarc.GrammarError, match=r"g\.tdl:12:9") as raised:
        grammarc.Grammar(tmp_path / "g.tdl")
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        (fault,) = error.diagnostics
        assert (fault.severity, fault.line, fault.column) == ("error", 12, 9) and "`sing`" in fault.message


def test_a_slip_is_a_warning_at_its_line(tmp_path):
    (tmp_path / "g.tdl").write_text(TINY + "null := list.\n")
    with pytest.warns(grammarc.GrammarWarning, match="type-defined-twice") as caught:
        grammarc.Grammar(tmp_path / "g.tdl")
    assert [(warning.filename[-5:], warning.lineno) for warning in caught] == [("g.tdl", 12)]


def test_a_missing_or_damaged_file_is_named(english, tmp_path):
    with pytest.raises(grammarc.GrammarError, match="absent.tdl"):
        grammarc.Grammar(tmp_path / "absent.tdl")
    image = tmp_path / "cut.image"
    english.save(image)
    image.write_bytes(image.read_bytes()[:1000])
    with pytest.raises(grammarc.GrammarError, match="cut.image"):
        grammarc.Grammar(image)
    with pytest.raises(OSError, match="absent"):
        english.save(tmp_path / "cut.image/absent")


def test_unknown_words_are_listed(english):
    with pytest.raises(grammarc.UnknownWordsError, match="wug") as raised:
        english.parse("the wug blicks")
    assert raised.value.words == ["wug", "blicks"]


def test_a_batch_goes_on_after_a_fault(english):
    answers = list(english.parse_batch(["the wug barks", "", "dogs " * 200, "the dog barks\r\n"]))
    assert [len(answer.results) for answer in answers] == [0, 0, 0, 1]
    assert isinstance(answers[0].error, grammarc.UnknownWordsError)
    assert isinstance(answers[2].error, grammarc.LimitError) and answers[3].error is None


def test_a_limit_is_raised_after_the_readings_that_were_found(catalan):
    taken = []
    with pytest.raises(grammarc.TimeLimitError, match="time"):
        for reading in catalan.parse("a " * 30, timeout=0.3):
            taken.append(reading)
    assert taken and catalan.count("a a a") == 2


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"roots": "absent"}, grammarc.OptionError, "no start symbol is named `absent`"),
        ({"n": -1}, grammarc.OptionError, "`n` must be at least 0"),
        ({"timeout": float("nan")}, grammarc.OptionError, "`timeout`"),
        ({"max_words": 10**6}, grammarc.OptionError, "`max_words`"),
        ({"boldness": 0.3}, grammarc.OptionError, "`boldness` needs a pruner"),
        ({"timeout": "5"}, TypeError, "`timeout` is a number, and this is a str"),
        ({"label": True}, TypeError, "no option is named `label`"),
    ],
)
def test_a_bad_option_is_named(english, options, kind, message):
    with pytest.raises(kind, match=message):
        english.parse("the dog barks", **options)


def test_a_bad_input_is_named(english):
    with pytest.raises(TypeError, match="this is a list"):
        english.parse(["the", 2, "barks"])
    with pytest.raises(TypeError, match="one string"):
        english.parse_batch("the dog barks")
    with pytest.raises(grammarc.InputError, match="column"):
        english.generate("[ TOP: h0 RELS: < oops")
    with pytest.raises(grammarc.InputError, match="_wug_n_1"):
        english.generate(english.parse("the dog barks")[0].mrs.replace("_dog", "_wug"))
    with pytest.raises(grammarc.GrammarError, match="transfer"):
        english.transfer("[ TOP: h0 ]")


def test_a_panic_is_an_exception():
    with pytest.raises(grammarc.InternalError, match="provoked"):
        _native.provoke_panic()


def test_an_input_that_is_no_text_fails_alone(english, catalan):
    lines = b"\xef\xbb\xbfKim sleeps\nK\xf6m sleeps\nLee\rsleeps".decode("utf-8", "surrogateescape").split(
        "\n"
    )
    answers = list(english.parse_batch(lines * 50))
    assert [len(answer.results) for answer in answers] == [1, 0, 1] * 50
    assert (answers[-2].input, str(answers[-2].error)) == (lines[1], "character 2 is not valid Unicode")
    with pytest.raises(grammarc.InputError, match="character 2"):
        english.parse(lines[1])
    meanings = [catalan.parse("a")[0], lines[1], english.parse("Kim\nsleeps")[0]]
    errors = [type(answer.error) for answer in english.generate_batch(meanings)]
    assert errors == [grammarc.InputError, grammarc.InputError, type(None)]


def test_robust_results_keep_their_error_and_do_not_raise_it(english, catalan):
    unknown = english.parse("wug", robust=True)
    for results in (unknown, pickle.loads(pickle.dumps(unknown))):
        assert (list(results), results.fragments, results.error.words) == ([], [], ["wug"])
    cut = catalan.parse("a " * 30, timeout=0.3, robust=True)
    assert len(cut) > 0 and isinstance(cut.error, grammarc.TimeLimitError)


def test_an_endless_timeout_is_none(english):
    assert english.count("Kim sleeps", timeout=float("inf")) == 1
    with pytest.raises(grammarc.OptionError, match="from 0 to"):
        english.count("Kim sleeps", max_chart_megabytes=2**70)


def test_saving_spares_the_source(tmp_path):
    (tmp_path / "g.tdl").write_text(':include "tiny".\n')
    (tmp_path / "tiny.tdl").write_text(TINY)
    with pytest.raises(OSError, match="a file of the grammar"):
        grammarc.Grammar(tmp_path / "g.tdl").save(tmp_path / "tiny.tdl")
    assert (tmp_path / "tiny.tdl").read_text() == TINY


def test_one_mrs_is_found_as_the_commands_find_it(english, capfd):
    reading = english.parse("Kim sleeps")[0]
    line = f"{reading.mrs} ;  {reading.derivation}"
    for text in (
        line,
        f"SENT: Kim sleeps\n{line}\n\n",
        f"; a comment\n{line}",
        json.dumps({"mrs": reading.mrs}),
    ):
        assert [sentence.surface for sentence in english.generate(text)] == ["Kim sleeps"]
    for text in (f"{line}\n{line}", f"SKIP: Kim sleep\n\nSENT: Kim sleeps\n{line}"):
        with pytest.raises(grammarc.InputError, match="malformed MRS at line 1"):
            english.generate(text)
    assert capfd.readouterr().err == ""


def test_no_results_may_be_asked_for(english):
    assert english.parse("Kim sleeps", n=0) == []
    assert english.generate(english.parse("Kim sleeps")[0], n=0) == []
    with pytest.raises(grammarc.UnknownWordsError):
        english.parse("Kim wugs", n=0)
    answers = list(english.parse_batch(["Kim sleeps", "Kim wugs"], n=0))
    assert [(answer.results, bool(answer.error)) for answer in answers] == [([], False), ([], True)]


def test_a_robust_count_raises_neither_an_unknown_word_nor_a_limit(english):
    assert english.count("Kim wugs", robust=True) == 0
    with pytest.raises(grammarc.UnknownWordsError):
        english.count("Kim wugs")
    with pytest.warns(grammarc.LimitWarning, match="words"):
        assert english.count("the dog barks", robust=True, max_words=2) == 0


def test_a_gzipped_image_opens(english, tmp_path):
    english.save(tmp_path / "image")
    (tmp_path / "image.gz").write_bytes(gzip.compress((tmp_path / "image").read_bytes()))
    assert grammarc.Grammar(tmp_path / "image.gz").count("Kim sleeps") == 1


def test_a_missing_trigger_rule_is_named_as_the_commands_name_it(grammars, tmp_path):
    folder = shutil.copytree(grammars / "english", tmp_path / "english")
    (folder / "triggers.mtr").write_text("")
    grammar = grammarc.Grammar(folder)
    reading = grammar.parse("Kim will sleep")[0]
    with pytest.raises(grammarc.InputError, match="a trigger rule is needed for `will_aux`"):
        list(grammar.generate(reading))
    (answer,) = grammar.generate_batch([reading])
    assert str(answer.error) == "a trigger rule is needed for `will_aux`"
