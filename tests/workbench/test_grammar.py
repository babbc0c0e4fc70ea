"""The Grammar view."""

from pathlib import Path

import pytest
from harness import (
    HOSTILE,
    Serve,
    Server,
    assert_text_stayed_text,
    click,
    copy,
    edit,
    enter,
    saved,
    svg_texts,
)
from playwright.sync_api import Page, expect


def test_everything_is_found(page: Page, english: Server) -> None:
    english.visit(page, "grammar")
    for text, group, name in [
        ("count-no", "names", "count-noun"),
        ("subject-head", "names", "subject-head"),
        ("dog_n", "names", "dog_n"),
        ("mice", "words", "mouse_n"),
        ("_bark_v_1", "predicates", "bark_iv"),
        ("CASE", "features", "noun"),
    ]:
        enter(page, "#search", text)
        expect(page.locator(f"#{group} td a").first).to_have_text(name)
    enter(page, "#search", "telescop3")
    expect(page.locator(".empty")).to_contain_text("did you mean telescope?")


def test_a_type_is_shown_with_its_surroundings(page: Page, english: Server) -> None:
    english.visit(page, "grammar", name="noun-lexeme")
    expect(page.locator(".doc")).to_contain_text("A noun shares its hook")
    expect(page.locator(".source a")).to_contain_text(["noun-lexeme", "lexeme", "unscoped", "nominal"])
    expect(page.locator(".source a:text-is('determiner')")).to_have_count(0)
    expect(page.locator("[data-path='SYN.HEAD']")).to_have_text("noun")
    expect(page.locator("#uses")).to_contain_text("noun-inflection")
    expect(page.locator("#instances")).to_contain_text("dog_n")
    assert svg_texts(saved(page, "Save the graph as SVG"))[-3:] == ["noun-lexeme", "count-noun", "mass-noun"]
    assert "\\textbf{noun-lexeme}" in saved(page, "Save the graph as LaTeX")
    click(page, "#hierarchy a:has-text('count-noun')")
    expect(page.locator("h1")).to_have_text("count-noun")


def test_an_nltk_production_is_found_and_shown(page: Page, hebrew: Server) -> None:
    hebrew.visit(page, "grammar", q="ראתה")
    click(page, "#words a")
    expect(page.locator(".source")).to_contain_text("-> 'ראתה'")
    hebrew.visit(page, "grammar", name="VP")
    click(page, "#namesakes a >> nth=1")
    expect(page.locator("[data-path='2']")).to_have_text("PP")


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_grammars_text_stays_text(page: Page, serve: Serve, tmp_path: Path, line_end: str) -> None:
    grammar = copy("grammars/english", tmp_path)
    lexicon = grammar / "lexicon.tdl"
    quoted = HOSTILE.replace('"', '\\"')
    entry = f'odd := count-noun & [ ORTH < "odd" >, KEY.PRED "{quoted}" ] """{HOSTILE}""".\n; {HOSTILE}\n'
    edit(lexicon, "dog_n :=", f"{entry}dog_n :=")
    lexicon.write_text(lexicon.read_text(), newline=line_end)
    server = serve(grammar)
    server.visit(page, "grammar", name="odd", path="KEY.PRED")
    assert_text_stayed_text(page)
    click(page, "#definition .place")
    expect(page.locator(".lines .chosen td")).to_contain_text(["18", "odd := count-noun"])
    assert_text_stayed_text(page)
    server.visit(page, "parse", s="the odd barks")
    assert_text_stayed_text(page)
    assert HOSTILE.lower() in map(str.lower, svg_texts(saved(page, "Save the DMRS as SVG")))
