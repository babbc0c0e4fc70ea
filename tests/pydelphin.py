"""Drives grammarc-ace with the real PyDelphin: `python3 tests/pydelphin.py EXECUTABLE`."""

import itertools
import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from delphin import ace, commands, derivation, edm, eds, itsdb

GRAMMARS = Path(__file__).resolve().parent.parent / "grammars"
FIXTURES = Path(__file__).resolve().parent / "fixtures"
SENTENCES = ["The dog barks.", "the dogs barks", 'the "wug" \\ barks']
# Values of `e-type`.
ENTRY, ROOT = 1, 4


def check_responses(executable: str, image: Path) -> None:
    """Both of PyDelphin's protocols give trees and semantics that it can read."""
    for tsdbinfo in (False, True):
        with ace.ACEParser(
            image, executable=executable, tsdbinfo=tsdbinfo, stderr=subprocess.DEVNULL
        ) as parser:
            assert not parser.interact("; coding: utf-8").results()
            responses = [parser.interact(sentence) for sentence in SENTENCES]
        assert [len(response.results()) for response in responses] == [1, 0, 0]
        result = responses[0].result(0)
        assert "_bark_v_1" in [ep.predicate for ep in result.mrs().rels]
        assert len(result.derivation().terminals()) == 3
    assert result.tree()[0] == "S"
    assert len(responses[0].tokens("initial").tokens) == 3
    assert responses[2]["error"] == "post-reduction lexical gap"
    assert "wug" in responses[2]["comment"]


def check_generation(executable: str, image: Path) -> None:
    """Both protocols give sentences, and an answer to an MRS that is malformed."""
    parsed = ace.parse(image, "Kim chases Lee", executable=executable, stderr=subprocess.DEVNULL)
    mrs = parsed.result(0)["mrs"]
    inputs = [mrs, "[ LTOP: h0 RELS: < [ oops > ]", mrs.replace("_chase", "_wug"), mrs]
    for tsdbinfo in (False, True):
        with ace.ACEGenerator(
            image, executable=executable, tsdbinfo=tsdbinfo, stderr=subprocess.DEVNULL
        ) as generator:
            responses = [generator.interact(text) for text in inputs]
        assert [len(response.results()) for response in responses] == [2, 0, 0, 2]
        strings = {result["surface" if tsdbinfo else "SENT"] for result in responses[3].results()}
        assert strings == {"Kim chases Lee", "Lee is chased by Kim"}
    assert responses[2]["error"] == "input EP not in index"
    assert responses[0].result(0).tree()[0] == "S"
    assert "_chase_v_1" in [ep.predicate for ep in responses[0].result(0).mrs().rels]


def check_transfer(executable: str, image: Path, rules: Path) -> None:
    """Each input gets its own answer, a malformed one too."""
    parsed = ace.parse(image, "Kim arrived", executable=executable, stderr=subprocess.DEVNULL)
    mrs = parsed.result(0)["mrs"]
    with ace.ACETransferer(rules, executable=executable, stderr=subprocess.DEVNULL) as transferer:
        responses = [transferer.interact(text) for text in (mrs, "[ LTOP: h0 RELS: < [ oops > ]", mrs)]
    assert [len(response.results()) for response in responses] == [1, 0, 1]
    assert "_来る_v_come" in [ep.predicate for ep in responses[2].result(0).mrs().rels]


def new_profile(profile: Path, sentences: list[str]) -> Path:
    items, schema = profile.with_name("items.txt"), profile.with_name("relations")
    items.write_text("\n".join(sentences) + "\n")
    schema.write_text(SCHEMA)
    commands.mkprof(profile, source=items, schema=schema, quiet=True)
    return profile


def process(executable: str, image: Path, *arguments: str | Path) -> None:
    command = ["process", "-q", "-g", image, "--executable", executable, *arguments]
    subprocess.run([sys.executable, "-m", "delphin.main", *map(str, command)], check=True)


def check_profile(executable: str, image: Path, rules: Path) -> None:
    """`delphin process` fills an [incr tsdb()] profile."""
    profile = new_profile(image.with_name("profile"), SENTENCES)
    process(executable, image, profile)
    suite = itsdb.TestSuite(profile)
    assert [row["readings"] for row in suite["parse"]] == [1, 0, 0]
    assert "_dog_n_1" in suite["result"][0]["mrs"]
    assert suite["run"][0]["rules"] > 0

    again = image.with_name("generated")
    commands.mkprof(again, source=profile, quiet=True)
    process(executable, image, "--generate", "--source", profile, again)
    assert [row["surface"] for row in itsdb.TestSuite(again)["result"]] == ["The dog barks"]

    moved = image.with_name("transferred")
    commands.mkprof(moved, source=profile, quiet=True)
    process(executable, rules, "--transfer", "--source", profile, moved)
    assert ["udef_q" in row["mrs"] for row in itsdb.TestSuite(moved)["result"]] == [True]


def check_treebank(grammarc: Path, image: Path) -> None:
    """A profile of PyDelphin's is treebanked and updated, and PyDelphin reads the outcome."""
    old, new = image.with_name("old"), image.with_name("new")
    text = image.with_name("sentences.txt")
    text.write_text("Kim saw the dog in the park\n", encoding="utf-8")
    commands.mkprof(old, source=text, schema=FIXTURES / "attachment-1.treebank", quiet=True)
    for arguments in (
        ["decide", str(image), str(old), "1", "--yes", "1-7:verb-pp", "--accept"],
        ["update", str(image), str(old), "-o", str(new)],
    ):
        subprocess.run([str(grammarc), "treebank", *arguments], check=True, capture_output=True)
    suite = itsdb.TestSuite(new)
    assert all(len(row.data) == len(suite.schema[name]) for name in suite.schema for row in suite[name])
    assert [(row["d-key"], row["d-start"]) for row in suite["decision"]] == [("verb-pp", 1)]
    assert suite["tree"][0]["t-end"] is not None
    assert suite["preference"][0]["result-id"] == suite["result"][0]["result-id"]
    tree = derivation.from_string(str(suite["result"][0]["derivation"]))
    assert "verb-pp" in [node.entity for node in tree.internals()]


def numbers(field: object) -> list[int]:
    return [int(number) for number in str(field or "").strip("()").split()]


def unpack(edges: dict[int, itsdb.Row], host: int) -> list[str]:
    """The trees that an edge packs, without their tokens."""
    trees = []
    for edge in (edges[number] for number in [host, *numbers(edges[host]["e-alternates"])]):
        daughters = [] if edge["e-type"] == ENTRY else numbers(edge["e-daughters"])
        for below in itertools.product(*(unpack(edges, daughter) for daughter in daughters)):
            trees.append(f"({edge['e-label']} {edge['e-start']} {edge['e-end']} {''.join(below)})")
    return trees


def bracket(node: derivation.UDFNode) -> str:
    below = (bracket(it) for it in node.daughters if isinstance(it, derivation.UDFNode))
    return f"({node.entity} {node.start} {node.end} {''.join(below)})"


def check_forest(executable: str, image: Path) -> None:
    """The forests that `delphin process --full-forest` stores pack the readings."""
    sentences = [*SENTENCES, "Kim saw the dog in the park with a telescope near the river"]
    profile = new_profile(image.with_name("forests"), sentences)
    process(executable, image, "--full-forest", profile)
    suite, counts = itsdb.TestSuite(profile), []
    assert not suite["result"]
    for parse, sentence in zip(suite["parse"], sentences, strict=True):
        rows = [row for row in suite["edge"] if row["parse-id"] == parse["parse-id"]]
        edges = {numbers(row["e-id"])[0]: row for row in rows}
        assert len(edges) == len(rows)
        tops = [numbers(row["e-daughters"])[0] for row in rows if row["e-type"] == ROOT]
        trees = [tree for top in tops for tree in unpack(edges, top)]
        parsed = ace.parse(image, sentence, executable=executable, stderr=subprocess.DEVNULL)
        readings = {bracket(result.derivation()) for result in parsed.results()}
        # As in ACE, a packed forest may also hold trees that fail when they are rebuilt.
        assert readings <= set(trees) and len(set(trees)) == len(trees)
        assert len(readings) > 1 or len(trees) == len(readings)
        counts.append(len(readings))
    assert counts == [1, 0, 0, 14]


# The columns of a profile that are looked at here.
SCHEMA = """\
item:
  i-id :integer :key
  i-input :string

run:
  run-id :integer :key
  rules :integer

parse:
  parse-id :integer :key
  run-id :integer :key
  i-id :integer :key
  readings :integer

result:
  parse-id :integer :key
  result-id :integer
  surface :string
  mrs :string

edge:
  e-id :integer :key
  parse-id :integer :key
  e-label :string
  e-type :integer
  e-start :integer
  e-end :integer
  e-daughters :string
  e-alternates :string
"""


def check_saved_profile(grammarc: Path, image: Path) -> None:
    """PyDelphin opens what `grammarc test` writes, and comes to the same EDM."""
    profile = image.with_name("saved")
    command = [grammarc, "test", image, GRAMMARS / "english/treebank", "--save-profile", profile]
    report = json.loads(subprocess.check_output([*map(str, command), "--format", "json"]))
    suite = itsdb.TestSuite(profile)
    chosen = {row["parse-id"]: row["result-id"] for row in suite["preference"]}
    gold, first = [], []
    for response, item in zip(suite.processed_items(), report["items"], strict=True):
        results = response.results()
        assert len(results) == response["readings"] == item["readings"]["count"]
        assert " ".join(leaf.form for leaf in results[0].derivation().terminals()) == item["input"]
        gold.append(eds.from_mrs(results[chosen[item["id"]]].mrs()))
        first.append(eds.from_mrs(results[0].mrs()))
    ours = [report["edm"][name] for name in ("precision", "recall", "f_score")]
    assert all(map(math.isclose, ours, edm.compute(gold, first)))


def main() -> None:
    executable = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as folder:
        image, rules = Path(folder) / "english.dat", Path(folder) / "english-japanese.dat"
        for path in (image, rules):
            ace.compile(GRAMMARS / path.stem / "config.tdl", path, executable=executable)
        check_responses(executable, image)
        check_generation(executable, image)
        check_transfer(executable, image, rules)
        check_profile(executable, image, rules)
        check_forest(executable, image)
        check_saved_profile(Path(executable).with_stem("grammarc"), image)
        check_treebank(Path(executable).with_stem("grammarc"), image)
    print("pydelphin: 7 passed, 0 failed")


if __name__ == "__main__":
    os.environ["GRAMMARC_IMAGE_CACHE_MB"] = "0"  # Nothing goes into the user's cache.
    main()
