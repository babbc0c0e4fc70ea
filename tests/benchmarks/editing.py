"""Times `grammarc lsp` beside `grammarc check`, as an editor sees it, and fails if it is too slow.

    python3 tests/benchmarks/editing.py erg/ace/config.tdl \\
        --entries erg/lexicon.tdl --rules erg/constructions.tdl --types erg/fundamentals.tdl

An edit misspells the first supertype of a random definition, or mends it again. It counts as checked
when diagnostics come that say so. No file is written. It needs `grammarc`, and Linux for the memory.
"""

import argparse
import json
import os
import queue
import random
import re
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

Json = dict[str, Any]

TYPO = "qq"
# The seconds between two keystrokes of a quick typist.
KEYSTROKE = 0.1
# A server that says nothing for so many seconds has hung.
PATIENCE = 120


class Editor:
    def __init__(self, config: Path) -> None:
        self.server = subprocess.Popen(["grammarc", "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.messages: queue.Queue[Json] = queue.Queue()
        # The last id of a request, or version of a document.
        self.counter = 0
        self.is_working = False
        self.published: dict[str, Json] = {}
        threading.Thread(target=self.listen, daemon=True).start()
        capabilities = {"window": {"workDoneProgress": True}}
        self.request("initialize", capabilities=capabilities, initializationOptions={"config": str(config)})
        self.send(method="initialized", params={})

    def listen(self) -> None:
        assert self.server.stdout
        while header := self.server.stdout.readline():
            self.server.stdout.readline()
            self.messages.put(json.loads(self.server.stdout.read(int(header.split()[1]))))

    def send(self, **message: object) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.server.stdin.flush()

    def receive(self) -> Json:
        message = self.messages.get(timeout=PATIENCE)
        if message.get("method") == "$/progress":
            self.is_working = message["params"]["value"]["kind"] == "begin"
        elif message.get("method") == "textDocument/publishDiagnostics":
            self.published[message["params"]["uri"]] = message["params"]
        return message

    def request(self, method: str, **params: object) -> Json:
        self.counter += 1
        self.send(id=self.counter, method=method, params=params)
        while "method" in (message := self.receive()) or message["id"] != self.counter:
            pass
        return message

    def settle(self) -> None:
        """Waits until the server has nothing left to do. A search makes it do without its pause."""
        self.request("workspace/symbol", query="\0")
        while self.is_working:
            self.receive()

    def megabytes(self) -> float:
        status = Path(f"/proc/{self.server.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0]) / 1024

    def quit(self) -> None:
        self.request("shutdown")
        self.send(method="exit")
        assert self.server.wait() == 0


class Document:
    def __init__(self, editor: Editor, path: Path) -> None:
        self.editor = editor
        self.uri = path.resolve().as_uri()
        text = path.read_text("utf-8")
        item = {"uri": self.uri, "languageId": "tdl", "version": 0, "text": text}
        editor.send(method="textDocument/didOpen", params={"textDocument": item})
        self.version = 0
        self.random = random.Random(1)
        # Block comments are blanked, and their lines kept.
        text = re.sub(r"(?s)#\|.*?\|#", lambda comment: re.sub(".", " ", comment[0]), text)
        self.supertypes = self.places(text, r"[\w-]+ := (?=\w)")
        self.features = self.places(text, r" +\[ (?=[A-Z])")
        self.typo: tuple[int, int] | None = None

    @staticmethod
    def places(text: str, pattern: str) -> list[tuple[int, int]]:
        matches = enumerate(re.match(pattern, line, re.ASCII) for line in text.split("\n"))
        return [(number, match.end()) for number, match in matches if match]

    def edit(self) -> None:
        """Makes a typo, or mends the one that there is."""
        line, column = self.typo or self.random.choice(self.supertypes)
        end, text = (column + len(TYPO), "") if self.typo else (column, TYPO)
        self.typo = None if self.typo else (line, column)
        self.version += 1
        place = {"start": {"line": line, "character": column}, "end": {"line": line, "character": end}}
        params = {
            "textDocument": {"uri": self.uri, "version": self.version},
            "contentChanges": [{"range": place, "text": text}],
        }
        self.editor.send(method="textDocument/didChange", params=params)

    def is_checked(self) -> bool:
        return self.editor.published.get(self.uri, {}).get("version") == self.version

    def wait(self) -> None:
        while not self.is_checked():
            self.editor.receive()
        said = self.editor.published[self.uri]["diagnostics"]
        lines = [it["range"]["start"]["line"] for it in said if f"unknown type `{TYPO}" in it["message"]]
        assert lines == ([self.typo[0]] if self.typo else []), (self.uri, self.typo, said)

    def edit_and_wait(self) -> None:
        self.edit()
        self.wait()

    def ask(self, method: str, places: list[tuple[int, int]]) -> None:
        line, column = self.random.choice(places)
        position = {"line": line, "character": column}
        answer = self.editor.request(method, textDocument={"uri": self.uri}, position=position)
        assert answer.get("result"), (self.uri, position, answer)


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def check(config: Path) -> None:
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "GRAMMARC_CACHE": cache}
        subprocess.run(["grammarc", "check", config], env=environment, capture_output=True, check=True)


def row(what: str, times: list[float], limit: float | None = None) -> bool:
    """Prints a row of the table, and says whether 95 in 100 of the times are within the limit."""
    most = sorted(times)[int(0.95 * (len(times) - 1))]
    figures = [median(times), most, max(times), *([limit] if limit else [])]
    print(f"{what:<44}{len(times):>6}", *(f"{1000 * figure:>7.0f}" for figure in figures), flush=True)
    return limit is None or most <= limit


def typed(document: Document) -> list[float]:
    """Now and then the typist pauses, so that some edits come while the whole grammar is analysed."""
    times = []
    for number in range(100):
        times.append(seconds(document.edit_and_wait))
        time.sleep(0.6 if number % 10 == 0 else KEYSTROKE)
    document.editor.settle()
    return times


def alone(document: Document) -> float:
    """The slower of a typo and its mending, each made while the server is idle."""
    times = []
    for _ in range(2):
        times.append(seconds(document.edit_and_wait))
        document.editor.settle()
    return max(times)


def last_of_many(document: Document) -> float:
    """Were the earlier edits not cancelled, the last would have to wait for them."""
    for _ in range(20):
        document.edit()
        time.sleep(KEYSTROKE)
    taken = seconds(document.edit_and_wait)
    # This mends the last typo.
    document.edit()
    document.editor.settle()
    return taken


def asked_meanwhile(types: Document, documents: list[Document]) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {"hover": [], "completion": []}
    for _ in range(10):
        types.edit()
        while not types.is_checked():
            document = types.random.choice(documents)
            places = types.random.choice([document.supertypes, document.features or document.supertypes])
            for method, taken in times.items():
                taken.append(seconds(document.ask, f"textDocument/{method}", places))
            time.sleep(KEYSTROKE / 5)
    return times


def memory(editor: Editor, signs: list[Document], types: Document) -> list[float]:
    """The megabytes after each hundred edits, of which four are to types."""
    megabytes = []
    for _ in range(10):
        for document in [*signs * 48, *[types] * 4]:
            document.edit_and_wait()
        editor.settle()
        megabytes.append(editor.megabytes())
    return megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("config", type=Path)
    for kind in ("entries", "rules", "types"):
        parser.add_argument(f"--{kind}", type=Path, required=True, help=f"a file of {kind}")
    arguments = parser.parse_args()

    print(f"{'ms':<44}{'runs':>6}", *(f"{title:>7}" for title in ("median", "95%", "most", "limit")))
    editor = Editor(arguments.config.resolve())
    start = time.perf_counter()
    documents = [Document(editor, path) for path in (arguments.entries, arguments.rules, arguments.types)]
    entries, rules, types = documents
    entries.wait()
    row("opening the files", [time.perf_counter() - start])
    editor.settle()
    # They take turns, so that a busy machine slows them alike.
    turns = [(seconds(check, arguments.config), alone(types), last_of_many(types)) for _ in range(5)]
    checks, singles, lasts = map(list, zip(*turns, strict=True))
    row("grammarc check", checks)
    whole = median(checks)
    kept = [
        row("an edit to a type", singles, whole),
        row("the last of 21 quick edits to types", lasts, whole),
        row("an edit to an entry", typed(entries), whole / 5),
        row("an edit to a rule", typed(rules), whole / 5),
    ]
    for method, times in asked_meanwhile(types, documents).items():
        kept.append(row(f"{method}, while a type is checked", times, 0.05))
    megabytes = memory(editor, [entries, rules], types)
    print("MB after each 100 edits:", *(f"{figure:.0f}" for figure in megabytes))
    kept.append(median(megabytes[5:]) <= 1.1 * median(megabytes[:5]))
    editor.quit()
    if not all(kept):
        raise SystemExit("a figure is over its limit")


if __name__ == "__main__":
    main()
