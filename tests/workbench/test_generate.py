"""The Generate view."""

from pathlib import Path

from harness import HOSTILE, Serve, Server, assert_text_stayed_text, copy, edit, enter, press, settled
from playwright.sync_api import Page, expect


def test_a_reading_gives_its_strings(page: Page, english: Server) -> None:
    english.visit(page, "generate", s="the dog sees the cat in the park")
    expect(page.locator("#reading")).to_contain_text("1 of 2")
    expect(page.locator("#strings")).to_contain_text("the dog sees the cat in the park", ignore_case=True)
    first = page.input_value("#mrs")
    press(page, "n")
    expect(page.locator("#reading")).to_contain_text("2 of 2")
    assert page.input_value("#mrs") != first


def test_an_edited_mrs_gives_other_strings(page: Page, english: Server) -> None:
    english.visit(page, "generate", s="the dog barks")
    page.fill("#mrs", page.input_value("#mrs").replace("_dog_n_1", "_cat_n_1"))
    page.click("text=Generate from this")
    expect(page.locator("#strings li")).to_have_text(["the cat barks"], ignore_case=True)
    enter(page, "#wanted", "the cat barks")
    page.reload()
    expect(page.locator("#why")).to_contain_text("It is generated")

    page.fill("#mrs", f"[ RELS: {HOSTILE}")
    page.click("text=Generate from this")
    expect(page.locator("#fault")).to_contain_text("line 1")
    expect(page.locator("#mrs")).to_have_value(f"[ RELS: {HOSTILE}")
    assert page.locator("img, #injected").count() == 0


def test_a_missing_string_is_explained(page: Page, english: Server) -> None:
    english.visit(page, "generate", s="the dog barks")
    enter(page, "#wanted", "the cat barks")
    expect(page.locator("#why .fault code")).to_have_text(["_dog_n_1", "_cat_n_1"])
    expect(page.locator("#why svg")).to_contain_text("cat_n")
    enter(page, "#wanted", "the dog bark")
    page.click("text=See why it does not parse")
    settled(page)
    assert "/parse?" in page.url


def test_an_nltk_grammar_has_nothing_to_generate_from(page: Page, hebrew: Server) -> None:
    hebrew.visit(page, "generate", s="כלב ראה חתולה")
    expect(page.locator(".empty")).to_contain_text("NLTK's grammars have none")


def test_a_string_comes_with_the_edit_that_allows_it(page: Page, serve: Serve, tmp_path: Path) -> None:
    grammar = copy("grammars/english", tmp_path)
    serve(grammar).visit(page, "generate", s="the dog barks", wanted="the hound barks")
    expect(page.locator("#why")).to_contain_text("does not parse")
    entries = "".join(
        f'{name} := count-noun & [ ORTH < "{stem}" >, KEY.PRED "_dog_n_1" ].\n'
        for name, stem in [("hound_n", "hound"), ("odd_n", HOSTILE.replace('"', '\\"'))]
    )
    edit(grammar / "lexicon.tdl", "dog_n :=", entries + "dog_n :=")
    expect(page.locator("#why")).to_contain_text("It is generated")
    assert_text_stayed_text(page)
