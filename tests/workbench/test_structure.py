"""The Structure view."""

from harness import Server, click, enter, press, saved, svg_texts
from playwright.sync_api import Page, expect


def test_a_value_shows_where_it_came_from(page: Page, english: Server) -> None:
    english.visit(page, "structure", s="the dogs bark")
    click(page, "#tree a:has-text('specifier-head')")
    page.click("[id='m:SEM'] > summary", position={"x": 2, "y": 8})
    click(page, "[data-path='SYN.HEAD']")
    expect(page.locator("[data-path='SEM.RELS']")).to_be_hidden()
    expect(page.locator("[data-path='SYN.HEAD.CASE']")).to_be_visible()
    origin = page.locator("#origin")
    expect(origin).to_contain_text("nominal says noun at HEAD")
    expect(origin).to_contain_text("specifier-head takes plural-noun as daughter 2")
    press(page, "j")
    expect(page.locator("#structure h2")).to_have_text("the_det")
    expect(origin.locator("header")).to_have_text("SYN.HEADdeterminer")
    click(page, "#origin .place")
    expect(page.locator(".lines .chosen")).to_contain_text("determiner")


def test_a_matrix_is_folded_and_searched(page: Page, english: Server) -> None:
    english.visit(page, "structure", s="the dogs bark")
    head = page.locator("[data-path='SYN.HEAD']")
    press(page, "-")
    expect(head).to_be_hidden()
    press(page, "+")
    expect(head).to_be_visible()
    press(page, "-")
    enter(page, "#find", "_dog_n_1")
    expect(page.locator("#matrix .chosen")).to_have_text('"_dog_n_1"')
    expect(page.locator("#matrix .chosen")).to_be_in_viewport()
    enter(page, "#find", "syn head form")
    expect(page.locator("#matrix .chosen")).to_contain_text("finite")


def test_coreferences_are_linked_and_explained(page: Page, english: Server) -> None:
    english.visit(page, "structure", name="subject-head", path="SYN.HEAD")
    tag = page.locator("#matrix .chosen .tag")
    tag.hover()
    expect(page.locator("#matrix .lit")).to_have_text([tag.inner_text()] * 2)
    click(page, "#origin >> text=why")
    expect(page.locator("#origin")).to_contain_text("headed makes SYN.HEAD the same as HEAD-DTR.SYN.HEAD")


def test_two_structures_are_compared(page: Page, english: Server) -> None:
    english.visit(page, "structure", s="the dog barks", node=2, path="SYN")
    press(page, "m")
    english.visit(page, "structure", s="the dogs bark", node=2, path="SYN")
    press(page, "c")
    page.reload()
    expect(page.locator("#differences tr:has(.fault) i")).to_have_text(["third-sg", "third-pl"])


def test_the_chosen_part_of_a_matrix_is_saved(page: Page, english: Server) -> None:
    english.visit(page, "structure", name="dog_n", path="SYN.HEAD")
    assert svg_texts(saved(page, "Save the matrix as SVG")) == ["noun", "CASE", "case"]
    assert "\\text{\\small CASE} & \\textit{case}" in saved(page, "Save the matrix as LaTeX")


def test_an_nltk_value_shows_where_it_came_from(page: Page, hebrew: Server) -> None:
    hebrew.visit(page, "structure", s="חתולה ראתה כלב", node=3)
    click(page, "[data-path=GEN]")
    expect(page.locator("#origin .citation pre").first).to_contain_text("V[GEN=f")
