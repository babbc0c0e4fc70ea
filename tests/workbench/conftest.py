"""The workbench in headless Chromium. Usage: GRAMMARC_BINARY=PATH pytest tests/workbench"""

import shutil
from collections.abc import Iterator
from pathlib import Path

import pytest
from harness import NLTK, Serve, Server
from playwright.sync_api import Browser, ConsoleMessage, Page, expect, sync_playwright

PATIENCE_MS = 15_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="session")
def cache(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(scope="session")
def english(cache: Path) -> Iterator[Server]:
    """One server for all the tests that change nothing."""
    server = Server("grammars/english", cache=cache)
    yield server
    server.kill()


@pytest.fixture(scope="session")
def hebrew(cache: Path) -> Iterator[Server]:
    """Likewise with a grammar in NLTK's notation, whose script runs from right to left."""
    server = Server(NLTK, cache=cache)
    yield server
    server.kill()


@pytest.fixture
def serve(cache: Path) -> Iterator[Serve]:
    """Starts servers for one test: `serve(grammar, "--suite", path)`."""
    servers: list[Server] = []

    def start(grammar: str | Path, *arguments: str | Path) -> Server:
        servers.append(Server(grammar, *arguments, cache=cache))
        return servers[-1]

    yield start
    for server in servers:
        server.kill()


@pytest.fixture(scope="session")
def browser() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def page(browser: Browser) -> Iterator[Page]:
    """A tab the size of a laptop's. The test fails if a script does, or breaks the page's policy."""
    faults: list[str] = []

    def note(message: ConsoleMessage) -> None:
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        context.on("weberror", lambda error: faults.append(str(error.error)))
        context.on("console", note)
        context.set_default_timeout(PATIENCE_MS)
        yield context.new_page()
    assert faults == []
