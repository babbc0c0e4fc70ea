"""A running `grammarc serve`, and a tab of Chromium on it."""

import os
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlencode, urlsplit
from xml.etree import ElementTree

from playwright.sync_api import Page, expect

REPOSITORY = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("GRAMMARC_BINARY", REPOSITORY / "target/debug/grammarc")).resolve()
NLTK = "tests/workbench/hebrew.fcfg"
HOSTILE = "<img src=x onerror=\"document.title='run'\"><b id=injected>"


def copy(path: str, folder: Path) -> Path:
    """A copy of a file or a folder of the repository, for a test to change."""
    source = REPOSITORY / path
    return Path((shutil.copytree if source.is_dir() else shutil.copy)(source, folder / source.name))


def edit(file: Path, old: str, new: str) -> None:
    text = file.read_text()
    assert old in text
    file.write_text(text.replace(old, new, 1))


class Server:
    """Relative paths start in the repository."""

    def __init__(self, grammar: str | Path, *arguments: str | Path, cache: Path) -> None:
        self.process = subprocess.Popen(
            [BINARY, "serve", grammar, "--no-open", "--port", "0", *arguments],
            cwd=REPOSITORY,
            env=os.environ | {"GRAMMARC_CACHE": str(cache)},
            stdout=subprocess.PIPE,
            text=True,
        )
        assert self.process.stdout
        with self.process.stdout as output:
            self.entrance = output.readline().strip()
        parts = urlsplit(self.entrance)
        self.host = parts.netloc
        self.port = parts.port or 0
        self.token = parts.query.removeprefix("token=")

    def address(self, view: str, /, **fields: str | int) -> str:
        return f"http://{self.host}/{view}" + (f"?{urlencode(fields)}" if fields else "")

    def visit(self, page: Page, view: str, /, **fields: str | int) -> None:
        """Opens a view, and waits until it is there."""
        page.goto(self.address(view, **fields, token=self.token))
        expect(page.locator("#top")).not_to_have_attribute("data-compilations", "0")
        settled(page)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


Serve = Callable[..., Server]


def settled(page: Page) -> None:
    """Waits until the page that a click or a key has asked for is shown."""
    expect(page.locator("body[aria-busy], #work .progress")).to_have_count(0)


def press(page: Page, key: str) -> None:
    page.keyboard.press(key)
    settled(page)


def click(page: Page, selector: str) -> None:
    """Clicks the first that matches."""
    page.locator(selector).first.click()
    settled(page)


def enter(page: Page, field: str, text: str) -> None:
    page.fill(field, text)
    press(page, "Enter")


def saved(page: Page, title: str) -> str:
    """The file that a link with this title saves."""
    with page.expect_download() as download:
        page.get_by_title(title).first.click()
    return download.value.path().read_text()


def svg_texts(svg: str) -> list[str]:
    return [text.text or "" for text in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def assert_text_stayed_text(page: Page) -> None:
    assert HOSTILE.lower() in page.inner_text("main").lower()
    assert page.locator("img, #injected").count() == 0
