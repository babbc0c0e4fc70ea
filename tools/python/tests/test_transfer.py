import json
import pickle

import pytest
from test_parsing import command

import grammarc


@pytest.fixture(scope="module")
def bridge(grammars):
    return grammarc.Grammar(grammars / "english-japanese")


def test_a_sentence_is_translated(english, bridge, grammars):
    japanese = grammarc.Grammar(grammars / "japanese")
    (reading,) = english.parse("The student read a book")[:1]
    for meaning in (reading, reading.mrs, reading.mrs.to_delphin()):
        found = {str(one) for mrs in bridge.transfer(meaning) for one in japanese.generate(mrs)}
        assert "学生 が 本 を 読みました" in found


def test_results_are_the_command_lines(english, bridge, grammars):
    mrss = [english.parse(sentence)[0].mrs for sentence in ("Kim arrived", "I wrote a letter")]
    done = command("transfer", grammars / "english-japanese", "--format=jsonl", given="\n".join(mrss))
    expected = [[one["mrs"] for one in json.loads(line)["results"]] for line in done.stdout.splitlines()]
    assert all(expected) and mrss[0] not in expected[0]
    assert [answer.results for answer in bridge.transfer_batch(mrss, threads=2)] == expected
    copy = pickle.loads(pickle.dumps(bridge))
    assert pickle.loads(pickle.dumps([copy.transfer(mrs) for mrs in mrss])) == expected


def test_faults_are_named(bridge):
    with pytest.raises(grammarc.GrammarError, match="use `transfer`"):
        bridge.parse("Kim arrived")
    with pytest.raises(grammarc.InputError, match="column"):
        bridge.transfer("[ TOP: h0 RELS: < oops")
