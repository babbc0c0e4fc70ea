"""The Parse view."""

from harness import Server
from playwright.sync_api import Page, expect

AMBIGUOUS = "the dog sees the cat in the park"


def test_a_typed_sentence_has_an_address(page: Page, english: Server) -> None:
    english.visit(page, "parse")
    for sentence, verdict in [(AMBIGUOUS, "2 readings"), ("the dog barks", "1 reading")]:
        page.fill("#sentence", sentence)
        page.keyboard.press("Enter")
        expect(page.locator("#verdict")).to_have_text(verdict)
    page.go_back()
    expect(page.locator("#verdict")).to_have_text("2 readings")
    page.reload()
    expect(page.locator("#sentence")).to_have_value(AMBIGUOUS)
