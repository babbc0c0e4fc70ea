"""A grammar's source is compiled again only if it has changed."""

import pytest

import grammarc


def test_a_cached_grammar_warns_again_and_sees_an_edit(grammars, tmp_path, monkeypatch):
    monkeypatch.setenv("GRAMMARC_CACHE", str(tmp_path / "cache"))
    text = ':include "absent".\n' + (grammars / "../tests/grammars/tiny.tdl").read_text("utf-8")
    source = tmp_path / "grammar/g.tdl"
    source.parent.mkdir()
    for name, entries in ("Kim", 1), ("Kim", 1), ("Tim", 2):
        source.write_text(text.replace('"Kim"', f'"{name}"'), "utf-8")
        with pytest.warns(grammarc.GrammarWarning, match="absent"):
            grammar = grammarc.Grammar(source)
        assert grammar.count(f"{name} sleeps") == 1
        assert len(list((tmp_path / "cache/grammarc-images").iterdir())) == entries
        with pytest.raises(OSError, match="a file of the grammar itself"):
            grammar.save(source)
