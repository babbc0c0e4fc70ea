"""The HTML page in headless Chromium. Usage: page.py GRAMMARC [SCREENSHOT]"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

GRAMMAR = Path(__file__).resolve().parent.parent / "grammars" / "english"
HOSTILE = "<img src=x onerror=\"document.title='run'\"><b id=injected>"


def load(page: Page, command: str, *arguments: str) -> None:
    line = [sys.argv[1], command, str(GRAMMAR), "--format", "html", *arguments]
    page.set_content(subprocess.run(line, capture_output=True, check=True).stdout.decode())


def lit(page: Page) -> list[str]:
    """The tags that have a background."""
    script = """tags => tags.filter(tag => getComputedStyle(tag).backgroundColor != 'rgba(0, 0, 0, 0)')
                            .map(tag => tag.textContent)"""
    found: list[str] = page.eval_on_selector_all(".tag", script)
    return found


def check_reading(page: Page) -> None:
    load(page, "parse", "the dog chases a cat")
    boxes = [page.locator(f".tree text:text-is('{name}')").first.bounding_box() for name in ("S", "NP", "VP")]
    sentence, subject, predicate = (box for box in boxes if box)
    assert subject["x"] < sentence["x"] < predicate["x"] and sentence["y"] < subject["y"]

    assert lit(page) == []
    page.locator(".structure .t1").first.hover()
    assert len(lit(page)) > 1 and set(lit(page)) == {"1"}
    page.locator(".mrs .t3").first.hover()
    assert lit(page) == ["x3"] * 3
    if len(sys.argv) > 2:
        page.screenshot(path=sys.argv[2])

    feature = page.locator(".structure dt:text-is('SYN')").first
    assert feature.is_visible()
    page.locator(".structure summary").first.click()
    assert not feature.is_visible()


def check_text_stays_text(page: Page) -> None:
    for command in ("parse", "explain"):
        load(page, command, HOSTILE)
        assert page.inner_text("h1") == HOSTILE
        assert page.locator("img, #injected").count() == 0 and page.title() == "grammarc"


def main() -> None:
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])
        page = browser.new_page(viewport={"width": 1000, "height": 860})
        check_reading(page)
        check_text_stays_text(page)
    print("page: 2 passed, 0 failed")


if __name__ == "__main__":
    os.environ["GRAMMARC_IMAGE_CACHE_MB"] = "0"  # Nothing goes into the user's cache.
    main()
