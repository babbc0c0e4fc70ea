"""Builds examples/smart-home for the browser, and uses its page in headless Chromium.

    python3 tests/browser.py [SCREENSHOT]

It needs a `cargo` that has the target wasm32-unknown-unknown, and `wasm-bindgen`.
"""

import contextlib
import functools
import gzip
import http.server
import os
import re
import shutil
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, expect, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
EXAMPLE = ROOT / "examples/smart-home"
# The tutorial's project is built there too, and the two share their dependencies.
TARGET = ROOT / "target/docs"
TRIPLE = "wasm32-unknown-unknown"


def build() -> None:
    run = functools.partial(subprocess.run, cwd=EXAMPLE, check=True)
    environment = os.environ | {"CARGO_TARGET_DIR": str(TARGET)}
    run(["cargo", "build", "--release", "--lib", "--target", TRIPLE], env=environment)
    run(["wasm-bindgen", "--target", "web", "--out-dir", "pkg", TARGET / TRIPLE / "release/smart_home.wasm"])


def check_size() -> None:
    """The manual's figures are right to within a tenth."""
    module = (EXAMPLE / "pkg/smart_home_bg.wasm").read_bytes()
    sizes = [len(module) // 1000, len(gzip.compress(module)) // 1000]
    print(f"the module has {sizes[0]} kB, or {sizes[1]} kB with gzip")
    stated = re.search(r"(\d+) kB, or (\d+) kB with gzip", (ROOT / "docs/embed/browser.md").read_text())
    assert stated, "docs/embed/browser.md gives no size"
    for size, figure in zip(sizes, stated.groups(), strict=True):
        assert abs(size - int(figure)) <= size / 10, f"docs/embed/browser.md says {stated[0]}"


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


@contextlib.contextmanager
def served() -> Iterator[str]:
    """The example's address, while it is being served."""
    handler = functools.partial(QuietHandler, directory=str(EXAMPLE))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def type_line(page: Page, line: str) -> None:
    page.locator("#line").clear()
    page.locator("#line").press_sequentially(line)


def check_suggestions(page: Page) -> None:
    offered = page.locator("#next > *")
    expect(offered).to_have_text(["are", "dim", "is", "say", "turn"])
    type_line(page, "are the ")
    expect(offered).to_have_text(["bedroom", "kitchen", "lights"])
    type_line(page, "dim the ")
    expect(offered).to_have_text(["bedroom", "desk", "kitchen", "lamp", "lights", "nightlight"])
    page.keyboard.type("ni")
    expect(page.locator("#error")).to_be_empty()
    page.get_by_role("button", name="nightlight").click()
    page.get_by_role("button", name="to").click()
    expect(page.locator("#line")).to_have_value("dim the nightlight to ")
    expect(offered).to_have_text(["percentage"])


def check_values(page: Page) -> None:
    value = page.locator("#value")
    type_line(page, "turn off the desk lamp")
    expect(value).to_have_text('Switch { device: Light { name: "desk lamp", room: None, }, state: Off, }')
    type_line(page, 'say "<b>gute  Nächte</b>"')
    assert '"<b>gute  Nächte</b>"' in value.inner_text() and page.locator("b").count() == 0
    type_line(page, "dim the kitchen lights to 40")
    expect(value).to_have_text(
        'Dim { device: Light { name: "lights", room: Some( Kitchen, ), }, level: "40", }'
    )
    expect(page.locator("#error")).to_be_empty()
    if len(sys.argv) > 1:
        page.screenshot(path=sys.argv[1])


def check_errors(page: Page) -> None:
    error = page.locator("#error")
    type_line(page, "turn on the")
    expect(error).to_contain_text("more is needed after `turn on the`")
    type_line(page, "dim the heater")
    expect(error).to_contain_text("`heater` cannot follow `dim the`")
    expect(page.locator("#value")).to_be_empty()
    type_line(page, "turn on the ligths")
    expect(error).to_contain_text("did you mean `lights`?")


def check_robust(page: Page) -> None:
    type_line(page, "please turn on the fan now")
    expect(page.locator("#pieces q")).to_have_text(["turn on the fan"])


def check_time_limit(page: Page) -> None:
    script = """async ([line, milliseconds]) => {
        const { Assistant } = await import("./pkg/smart_home.js");
        const { error, pieces } = new Assistant([], milliseconds).read(line);
        return { error, pieces };
    }"""
    line = "turn on the kitchen lights " * 29
    hurried: dict[str, Any] = page.evaluate(script, [line, 0])
    assert "time" in hurried["error"] and hurried["pieces"], hurried
    patient: dict[str, Any] = page.evaluate(script, [line, 60_000])
    assert "`turn` cannot follow" in patient["error"] and len(patient["pieces"]) == 29, patient


def main() -> None:
    build()
    checks = [check_suggestions, check_values, check_errors, check_robust, check_time_limit]
    with served() as address, sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])
        page = browser.new_page(viewport={"width": 680, "height": 520})
        traps: list[object] = []
        page.on("pageerror", lambda error: traps.append(error))
        page.goto(address)
        page.locator("#next button").first.wait_for()
        for check in checks:
            check(page)
            assert not traps, traps
    check_size()
    print(f"browser: {len(checks) + 1} passed, 0 failed")


if __name__ == "__main__":
    main()
