"""The Test view."""

from pathlib import Path

from harness import HOSTILE, NLTK, Serve, assert_text_stayed_text, copy, edit, press, settled
from playwright.sync_api import Page, expect

SENTENCES = f"the dog barks\nthe cat barks\nthe hound barks\n*the dog bark\n{HOSTILE}\n"


def test_each_edit_shows_what_it_gains_and_loses(page: Page, serve: Serve, tmp_path: Path) -> None:
    grammar = copy("grammars/english", tmp_path)
    suite = tmp_path / "suite.txt"
    suite.write_text(SENTENCES)
    serve(grammar, "--suite", suite).visit(page, "test")
    expect(page.locator("#coverage")).to_contain_text("2 of 4")
    expect(page.locator("#outcomes tr")).to_contain_text(["no parsethe hound barks", "no parse<img"])
    assert_text_stayed_text(page)

    changes = page.locator("#changes tr")
    edit(grammar / "lexicon.tdl", '< "dog" >', '< "hound" >')
    expect(changes).to_contain_text(["gainedthe hound barks", "lostthe dog barks"])
    edit(grammar / "lexicon.tdl", '"_cat_n_1"', '"_feline_n_1"')
    expect(changes).to_contain_text(["_cat_n_1 → _feline_n_1"])
    expect(changes).to_have_count(1)
    page.click("text=Since the first run")
    expect(changes).to_have_count(3)

    suite.write_text(SENTENCES + "Kim sleeps\n")
    press(page, "r")
    expect(page.locator("#coverage")).to_contain_text("3 of 5")
    page.click("#changes >> text=the hound barks")
    expect(page.locator("#sentence")).to_have_value("the hound barks")
    assert "/parse?" in page.url


def test_an_nltk_grammar_is_tested(page: Page, serve: Serve, tmp_path: Path) -> None:
    grammar = copy(NLTK, tmp_path)
    suite = tmp_path / "suite.txt"
    suite.write_text("כלב ראה חתולה\n*כלב ראתה חתולה\n")
    serve(grammar, "--suite", suite).visit(page, "test")
    expect(page.locator("#overgeneration")).to_contain_text("0 of 1")
    edit(grammar, "V[GEN=f, ", "V[")
    expect(page.locator("#changes tr")).to_contain_text(["gained*כלב ראתה חתולה"])


def test_a_profile_is_held_against_its_trees(page: Page, serve: Serve) -> None:
    server = serve("grammars/english", "--suite", "grammars/english/treebank")
    server.visit(page, "test", all=1)
    expect(page.locator("#exact-match")).to_contain_text("%")
    page.locator("#outcomes >> text=/^item \\d+$/").first.click()
    settled(page)
    expect(page.locator(".standing")).to_have_text("accepted")

    server.visit(page, "test", suite="grammars/english/sentences.txt")
    expect(page.locator("main")).to_contain_text("`--suite` has not named")


def test_a_long_run_shows_progress_and_can_be_cancelled(page: Page, serve: Serve, tmp_path: Path) -> None:
    suite = tmp_path / "suite.txt"
    suite.write_text(f"Kim saw the dog{' in the park' * 12}\n" * 20_000)
    serve("grammars/english", "--suite", suite).visit(page, "test")
    expect(page.locator("main .progress")).to_contain_text("of 20000")
    page.keyboard.press("Escape")
    expect(page.locator("#stopped")).to_have_text("Cancelled.")
    expect(page.locator("#coverage")).to_have_count(0)
    suite.write_text("the dog barks\n")
    press(page, "r")
    expect(page.locator("#coverage")).to_contain_text("1 of 1")
