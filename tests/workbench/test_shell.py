"""What all views share: following the grammar's files, keys, and starting."""

import os
import re
import subprocess
import sys
from pathlib import Path

from harness import BINARY, NLTK, REPOSITORY, Serve, Server, copy, edit, press
from playwright.sync_api import Page, expect


def test_a_save_redoes_the_view_in_place(page: Page, serve: Serve, tmp_path: Path) -> None:
    grammar = copy("grammars/english", tmp_path)
    serve(grammar).visit(page, "parse", s="Kim saw the dog in the park with a telescope")
    page.click("#mrs-1 summary")
    page.fill("#sentence", "half typed")
    page.evaluate("scrollTo(0, 500)")
    # Many editors save by putting a new file in the old one's place.
    draft = grammar / "draft"
    draft.write_text((grammar / "lexicon.tdl").read_text().replace("_dog_n_1", "_hound_n_1"))
    draft.replace(grammar / "lexicon.tdl")
    expect(page.locator(".graph").first).to_contain_text("_hound_n_1")
    assert page.evaluate("scrollY") == 500
    expect(page.locator("#mrs-1 table")).to_be_hidden()
    expect(page.locator("#sentence")).to_have_value("half typed")


def test_a_broken_grammar_gives_way_to_the_last_good_one(page: Page, serve: Serve, tmp_path: Path) -> None:
    grammar = copy("grammars/english", tmp_path)
    serve(grammar).visit(page, "parse", s="the dog barks")
    edit(grammar / "lexicon.tdl", "dog_n := count-noun", "dog_n := cuont-noun")
    expect(page.locator("#errors")).to_contain_text(re.compile("cuont-noun.*lexicon.tdl:18", re.DOTALL))
    expect(page.locator("#verdict")).to_have_text("1 reading")
    edit(grammar / "lexicon.tdl", 'cuont-noun & [ ORTH < "dog"', 'count-noun & [ ORTH < "hound"')
    expect(page.locator("#verdict")).to_have_text("No readings")
    expect(page.locator("#errors")).to_have_count(0)


def test_a_grammar_may_be_broken_at_the_start(page: Page, serve: Serve, tmp_path: Path) -> None:
    grammar = copy(NLTK, tmp_path)
    edit(grammar, "PP -> P NP", "PP -> P NP[")
    serve(grammar).visit(page, "parse", s="כלב ראה חתולה")
    expect(page.locator("#errors")).to_contain_text("hebrew.fcfg:6")
    edit(grammar, "PP -> P NP[", "PP -> P NP")
    expect(page.locator("#verdict")).to_have_text("1 reading")


def test_warnings_are_at_hand(page: Page, serve: Serve, tmp_path: Path) -> None:
    grammar = copy("grammars/english", tmp_path)
    edit(grammar / "config.tdl", "grammar-top", "no-such-setting := 1.\ngrammar-top")
    serve(grammar).visit(page, "parse")
    page.click("#warnings summary")
    expect(page.get_by_text("no-such-setting")).to_be_in_viewport()


def test_keys_are_listed_and_take_the_sentence_along(page: Page, english: Server) -> None:
    english.visit(page, "parse", s="the dog barks")
    press(page, "3")
    expect(page).to_have_title("the dog barks · Chart · english")
    press(page, "?")
    expect(page.locator("#keys")).to_contain_text("Filter by a rule or an entry")
    press(page, "Escape")
    press(page, "T")
    page.reload()
    expect(page.locator("html")).to_have_css("color-scheme", "dark")


def test_the_browser_is_opened_without_showing_the_token(page: Page, cache: Path, tmp_path: Path) -> None:
    told = tmp_path / "told"
    os.mkfifo(told)
    opener = tmp_path / "opener"
    opener.write_text(f"#!{sys.executable}\nimport sys\nopen({str(told)!r}, 'w').write(sys.argv[1])\n")
    opener.chmod(0o755)
    variables = {"BROWSER": str(opener), "GRAMMARC_CACHE": str(cache), "TMPDIR": str(tmp_path)}
    command: list[str | Path] = [BINARY, "serve", REPOSITORY / NLTK, "--port", "0"]
    with subprocess.Popen(command, env=os.environ | variables, stdout=subprocess.PIPE) as server:
        try:
            file = Path(told.read_text())
            assert file.stat().st_mode & 0o077 == 0
            page.goto(file.as_uri())
            expect(page.locator("#sentence")).to_be_visible()
            assert "token" not in page.url
        finally:
            server.kill()
