"""The Chart view."""

from harness import Server, click, enter, press, settled
from playwright.sync_api import Page, expect


def pick(page: Page, *names: str) -> None:
    for name in names:
        click(page, f".items tr:has(td > .item > :text-is('{name}')) .pick")


def choose_rule(page: Page, wording: str) -> None:
    page.select_option("#rule", label=wording)
    settled(page)


def test_edges_and_words_are_filtered(page: Page, english: Server) -> None:
    english.visit(page, "chart", s="the dogs bark")
    names = page.locator(".items td > .item")
    click(page, ".cell[data-span='2:3']")
    expect(page.locator("#count")).to_have_text("4 edges")
    press(page, "u")
    expect(names).to_have_text(["bark_iv + present-verb"])
    press(page, "a")
    enter(page, "#named", "Specifier")
    expect(names).to_have_text(["specifier-head"])
    click(page, ".items .item")
    expect(page.locator("#structure header")).to_contain_text("specifier-head0-2 the dogs")

    english.visit(page, "chart", s="the dogs bark")
    click(page, ".grid .word:has-text('dogs')")
    expect(page.locator("#tokens")).to_contain_text("1-2 dogs")
    expect(names).to_contain_text(["dog_n + plural-noun"])


def test_a_rule_gives_its_result_or_its_clashes(page: Page, english: Server) -> None:
    english.visit(page, "chart", s="the dogs bark")
    pick(page, "specifier-head", "bark_iv + present-verb")
    expect(page.locator("#applying a")).to_have_text(["subject-head"])
    choose_rule(page, "specifier-head")
    expect(page.locator("#trial .clash")).to_contain_text(["has null at SYN.SPR, where cons is wanted"])
    expect(page.locator("#mother")).to_have_count(0)
    choose_rule(page, "subject-head")
    click(page, "#mother")
    expect(page.locator("#structure header")).to_contain_text("subject-head0-3 the dogs bark")


def test_every_clash_is_given(page: Page, english: Server) -> None:
    english.visit(page, "chart", s="him bark")
    pick(page, "him_pron", "bark_iv + present-verb")
    choose_rule(page, "subject-head")
    clashes = page.locator("#trial .clash")
    for feature in ["SUBJ.FIRST.HEAD.CASE", "INDEX.AGR"]:
        expect(clashes.filter(has_text=feature)).to_have_count(1)


def test_productions_with_one_mother_are_told_apart(page: Page, hebrew: Server) -> None:
    hebrew.visit(page, "chart", s="ראה חתולה ליד עץ")
    pick(page, "VP", "PP")
    expect(page.locator("#applying a")).to_have_text(["VP[GEN=?g, SEM=?v] -> VP[GEN=?g, SEM=?v] PP"])
    click(page, "#applying a")
    click(page, "#mother")
    expect(page.locator("#matrix [data-path=GEN]")).to_have_text("m")
