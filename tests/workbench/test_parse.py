"""The Parse view."""

from pathlib import Path

from harness import HOSTILE, Serve, Server, assert_text_stayed_text, click, enter, press, saved, svg_texts
from playwright.sync_api import Page, expect

AMBIGUOUS = "the dog sees the cat in the park"
LONG = "a " * 900
FOURTEEN_WAYS = "Kim saw the dog in the park with a telescope on the hill"


def test_a_typed_sentence_has_an_address(page: Page, english: Server) -> None:
    english.visit(page, "parse")
    for sentence, verdict in [(AMBIGUOUS, "2 readings"), ("the dog barks", "1 reading")]:
        enter(page, "#sentence", sentence)
        expect(page.locator("#verdict")).to_have_text(verdict)
    page.go_back()
    expect(page.locator("#verdict")).to_have_text("2 readings")
    page.reload()
    expect(page.locator("#sentence")).to_have_value(AMBIGUOUS)


def test_the_box_offers_words_and_earlier_sentences(page: Page, english: Server) -> None:
    english.visit(page, "parse", s=AMBIGUOUS)
    press(page, "/")
    page.keyboard.type("the dog barke")
    expect(page.locator("#offers .next")).to_have_text(["barked"])
    page.keyboard.press("Tab")
    expect(page.locator("#offers")).to_contain_text("✓ a sentence")
    press(page, "Enter")
    expect(page.locator("#verdict")).to_have_text("1 reading")
    for key in ["/", "ArrowUp", "Enter"]:
        press(page, key)
    expect(page.locator("#sentence")).to_have_value(AMBIGUOUS)
    expect(page.locator("#verdict")).to_have_text("2 readings")


def test_readings_come_a_page_at_a_time(page: Page, english: Server) -> None:
    english.visit(page, "parse", s=FOURTEEN_WAYS)
    expect(page.locator("#verdict")).to_have_text("14 readings")
    for key in "nnn":
        press(page, key)
    expect(page.locator(".reading h2")).to_have_text([f"Reading {number}" for number in range(11, 15)])
    page.locator(".tree a").last.scroll_into_view_if_needed()
    top = page.evaluate("scrollY")
    click(page, ".tree a >> nth=-1")
    expect(page.locator("#structure h2")).to_have_text("hill_n")
    page.go_back()
    page.wait_for_function("top => top > 0 && scrollY == top", arg=top)


def test_a_meaning_is_linked_to_its_words(page: Page, english: Server) -> None:
    english.visit(page, "parse", s="the dog chases a cat")
    page.hover(".graph text:text-is('_cat_n_1')")
    expect(page.locator(".words .lit")).to_have_text(["cat"])
    page.hover(".words >> text=dog")
    expect(page.locator(".mrs .lit")).to_have_text(["_dog_n_1"])
    expect(page.locator(".graph .lit")).to_contain_text(["_dog_n_1"])
    page.locator(".mrs .t3").first.hover()
    expect(page.locator(".lit")).to_have_text(["x3"] * 3)


def test_no_reading_is_explained(page: Page, english: Server) -> None:
    english.visit(page, "parse", s="the dog bark")
    expect(page.locator(".clash").first).to_contain_text("wants not-third-sg")
    click(page, ".clash .place")
    expect(page.locator(".lines .chosen")).to_contain_text("AGR third-sg")
    english.visit(page, "parse", s=f"the {HOSTILE} barks")
    expect(page.locator(".unknown").first).to_contain_text("has no analysis")
    page.fill("#sentence", "")
    assert_text_stayed_text(page)


def test_drawings_are_saved(page: Page, english: Server) -> None:
    english.visit(page, "parse", s="Kim sleeps")
    press(page, "r")
    assert svg_texts(saved(page, "Save the tree as SVG")) == ["S", "NP", "Kim", "VP", "VP", "sleeps"]
    assert "[{S}\n  [{NP} [{\\textit{Kim}}]]" in saved(page, "Save the tree as LaTeX")
    assert "ARG1/NEQ" in svg_texts(saved(page, "Save the DMRS as SVG"))
    assert "\\depedge{3}{1}{ARG1/NEQ}" in saved(page, "Save the DMRS as LaTeX")


def test_a_tree_runs_the_way_its_script_does(page: Page, hebrew: Server) -> None:
    hebrew.visit(page, "parse", s="כלב ראה חתולה")
    expect(page.locator(".tree .node").first).to_have_text("S[SEM=<saw(dog,cat)>]")
    lefts = [word.evaluate("it => it.getBBox().x") for word in page.locator(".tree .word").all()]
    assert len(lefts) == 3 and lefts == sorted(lefts, reverse=True)
    enter(page, "#sentence", "כלב ראתה חתולה")
    expect(page.locator(".clash")).to_contain_text("has m at GEN")


def test_a_large_category_is_cut_short_only_in_the_tree(page: Page, serve: Serve, tmp_path: Path) -> None:
    category = f"S[{', '.join(f'F{number}=x' for number in range(10, 40))}]"
    grammar = tmp_path / "large.fcfg"
    grammar.write_text(f"{category} -> 'a'\n")
    serve(grammar).visit(page, "parse", s="a")
    expect(page.locator(".tree text")).to_have_text(["S", category[1:49] + "…", "a"])
    expect(page.locator(".meaning")).to_have_text(category)


def slow_server(serve: Serve, folder: Path, *arguments: str) -> Server:
    """Under its grammar, `LONG` has a hundred million ways to pack."""
    grammar = folder / "slow.cfg"
    grammar.write_text("S -> S S | 'a'\n")
    return serve(grammar, "--max-words", "1000", *arguments)


def test_a_long_parse_can_be_cancelled(page: Page, serve: Serve, tmp_path: Path) -> None:
    slow_server(serve, tmp_path).visit(page, "parse")
    page.fill("#sentence", LONG)
    page.keyboard.press("Enter")
    expect(page.locator("#work .progress")).to_contain_text("Parsing")
    press(page, "Escape")
    expect(page.locator("#failure pre")).to_have_text("Cancelled.")


def test_a_page_has_a_limit_on_its_time(page: Page, serve: Serve, tmp_path: Path) -> None:
    slow_server(serve, tmp_path, "--timeout", "0.1").visit(page, "parse", s=LONG)
    expect(page.locator("#failure pre")).to_contain_text("This took over 0.1 s")
