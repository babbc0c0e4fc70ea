"""Runs the commands and code of the manual, and follows its links.

    python3 tests/docs.py [--update] [PAGE...]

`grammarc` must be on the PATH and importable. CONTRIBUTING.md says how a page marks its examples.
With --update, output that differs is written into the page.
"""

import argparse
import contextlib
import doctest
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"^```(\w*)(.*)\n((?:.*\n)*?)```$", re.MULTILINE)
COMMAND = re.compile(r"^\$ ((?:.*[\\|]\n)*.*\n)((?:(?!\$ ).*\n)*)", re.MULTILINE)
STATEMENT = re.compile(r"^(>>> .*\n(?:\.\.\. .*\n)*)((?:(?!>>> ).*\n)*)", re.MULTILINE)
NOT_RUN = {"text", "tdl", "fcfg", "toml", "json"}
SECONDS = 1200

# The project in which a block of Rust is the body of `main`.
MANIFEST = """\
[package]
name = "example"
edition = "2024"

[dependencies]
grammarc-runtime = {{ path = '{root}/runtime', features = ["serde"] }}
serde = {{ version = "1", features = ["derive"] }}

[build-dependencies]
grammarc = {{ path = '{root}/compiler', default-features = false }}
"""
BUILD = """\
fn main() -> Result<(), grammarc::Report> {{
    grammarc::Compiler::new(r"{root}/grammars/english").generate("english")?;
    let home = grammarc::Compiler::new(r"{root}/examples/smart-home/home.tdl");
    home.ast(&["command"]).open(&["ROOM"]).generate("home")
}}
"""
MAIN = """\
#![allow(unused)]
grammarc_runtime::include_grammar!(mod english);
grammarc_runtime::include_grammar!(mod home);
fn main() -> Result<(), Box<dyn std::error::Error>> {{
{body}
Ok(())
}}
"""


class Failure(Exception):
    pass


def matches(shown: str, actual: str) -> bool:
    """`...` stands for any text. Blanks at the end of a line, or of it all, do not count."""
    shown, actual = (re.sub(r" +$", "", text, flags=re.MULTILINE).rstrip() + "\n" for text in (shown, actual))
    shown = re.sub(r"^ *\.\.\.\n", "...", shown, flags=re.MULTILINE)
    return doctest.OutputChecker().check_output(
        shown, actual, doctest.ELLIPSIS | doctest.DONT_ACCEPT_BLANKLINE
    )


@dataclass
class Session:
    """A reader who follows one page from its top, in a folder of their own."""

    scratch: Path
    update: bool

    def __post_init__(self) -> None:
        self.names: dict[str, Any] = {"__name__": "__main__"}
        self.printed = ""
        for folder in ("grammars", "examples"):
            shutil.copytree(
                ROOT / folder, self.scratch / "work" / folder, ignore=shutil.ignore_patterns("target")
            )
        os.chdir(self.scratch / "work")

    def follow(self, language: str, marks: dict[str, str], text: str) -> str:
        """Does what a block says. Returns its text, brought up to date."""
        may_fail = "fails" in marks
        if "file" in marks:
            Path(marks["file"]).parent.mkdir(parents=True, exist_ok=True)
            Path(marks["file"]).write_text(text)
            if (
                "example" in marks
                and text != (ROOT / "examples" / marks["example"] / marks["file"]).read_text()
            ):
                raise Failure(f"this is not the file of examples/{marks['example']}")
        elif "from" in marks:
            path = Path(marks["from"])
            source = re.sub(r"(?m)^ +", "", (path if path.exists() else ROOT / path).read_text())
            if not matches("...\n" + re.sub(r"(?m)^ +", "", text) + "...\n", source):
                raise Failure(f"this is not in {marks['from']}")
        elif "output" in marks:
            return self.compare(text, self.printed)
        elif language == "console":
            return self.dialogue(COMMAND, text, lambda command: self.shell(command, may_fail))
        elif language == "pycon":
            return self.dialogue(STATEMENT, text, self.statement)
        elif "wasm" in marks:
            # That Rust may be older than the one that chose the versions, so it chooses again.
            Path("Cargo.lock").unlink(missing_ok=True)
            self.printed = self.shell(f'PATH="$WASM_TOOLS:$PATH"\n{text}')
        elif language == "sh":
            self.printed = self.shell(text, may_fail)
        elif language == "python":
            self.printed = self.python(text, "exec")
        elif language == "rust":
            self.printed = self.rust(text)
        elif language not in NOT_RUN:
            raise Failure(f"a block of `{language}` cannot be run; name its language, or mark it `skip`")
        return text

    def compare(self, shown: str, actual: str) -> str:
        if matches(shown, actual):
            return shown
        if not self.update:
            raise Failure(f"the page shows\n{shown}\nbut the output is\n{actual}")
        return "".join(line.rstrip() + "\n" for line in actual.rstrip().splitlines())

    def dialogue(self, turn: re.Pattern[str], text: str, run: Callable[[str], str]) -> str:
        if not turn.match(text):
            raise Failure("the block does not start with a prompt")
        return turn.sub(lambda one: one[0].removesuffix(one[2]) + self.compare(one[2], run(one[1])), text)

    def shell(self, script: str, may_fail: bool = False) -> str:
        last_folder = self.scratch / "folder"
        done = subprocess.run(
            ["bash", "-eo", "pipefail", "-c", f"trap 'pwd > \"{last_folder}\"' EXIT\n{script}"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=SECONDS,
        )
        os.chdir(last_folder.read_text().rstrip("\n"))
        if done.returncode and not may_fail:
            raise Failure(f"{script}has exit status {done.returncode}:\n{done.stdout}")
        return done.stdout

    def statement(self, lines: str) -> str:
        """As at Python's prompt, with a traceback cut down to its last lines."""
        try:
            return self.python(re.sub(r"(?m)^.{4}", "", lines), "single")
        except Exception as error:
            return "Traceback (most recent call last):\n  ...\n" + "".join(
                traceback.format_exception_only(error)
            )

    def python(self, code: str, mode: str) -> str:
        with contextlib.redirect_stdout(io.StringIO()) as printed, warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            exec(compile(code + "\n", "<page>", mode), self.names)
        return printed.getvalue()

    def rust(self, body: str) -> str:
        project = self.scratch / "example"
        if not project.exists():
            (project / "src").mkdir(parents=True)
            shutil.copy(ROOT / "Cargo.lock", project)
            (project / "Cargo.toml").write_text(MANIFEST.format(root=ROOT))
            (project / "build.rs").write_text(BUILD.format(root=ROOT))
        (project / "src/main.rs").write_text(MAIN.format(body=body))
        return self.shell(f"cargo run --quiet --manifest-path '{project}/Cargo.toml'\n")


def examples(page: Path, update: bool) -> Iterator[tuple[int, str | None]]:
    """The line of each block that is checked, and its fault."""
    text, fresh = page.read_text(), {}
    with tempfile.TemporaryDirectory() as scratch:
        session = Session(Path(scratch), update)
        for block in BLOCK.finditer(text):
            marks = dict(word.partition("=")[::2] for word in block[2].split())
            if "skip" in marks or (block[1] in NOT_RUN and not marks):
                continue
            line = text.count("\n", 0, block.start()) + 1
            if "wasm" in marks and "WASM_TOOLS" not in os.environ:
                print(f"{os.path.relpath(page)}:{line}: left out, as WASM_TOOLS is not set")
                continue
            try:
                if unknown := marks.keys() - {"file", "from", "output", "fails", "example", "wasm"}:
                    raise Failure(f"no mark is named {unknown}")
                fresh[block.start()] = session.follow(block[1], marks, block[3])
                yield line, None
            except Exception as error:
                yield line, str(error) if isinstance(error, Failure) else repr(error)
        os.chdir(ROOT)
    if update:
        page.write_text(BLOCK.sub(lambda b: f"```{b[1]}{b[2]}\n{fresh.get(b.start(), b[3])}```", text))


def anchors(page: Path) -> set[str]:
    """What GitHub makes of a page's headings."""
    headings = re.findall(r"(?m)^#+ (.*)", BLOCK.sub("", page.read_text()))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page: Path) -> Iterator[tuple[int, str]]:
    prose = BLOCK.sub(lambda block: "\n" * block[0].count("\n"), page.read_text())
    for number, line in enumerate(prose.split("\n"), 1):
        for link in re.findall(r"\]\((?!https?:)([^)]+)\)", re.sub(r"(`+).*?\1", "", line)):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield number, f"the link to {link} leads nowhere"


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--update", action="store_true")
    parser.add_argument("pages", nargs="*", type=lambda name: Path(name).resolve())
    arguments = parser.parse_args()
    everything = [
        page for pattern in ("*.md", "docs/**/*.md", "grammars/*.md") for page in ROOT.glob(pattern)
    ]

    # The pages call the clone $GRAMMARC. Their projects share what Cargo builds.
    os.environ |= {"GRAMMARC": str(ROOT), "CARGO_TARGET_DIR": str(ROOT / "target/docs"), "NO_COLOR": "1"}
    os.environ.setdefault("GRAMMARC_CACHE", str(ROOT / "target/cache"))
    passed = failed = 0
    for page in arguments.pages or sorted(everything):
        for line, fault in [*examples(page, arguments.update), *broken_links(page)]:
            if fault:
                print(f"{os.path.relpath(page)}:{line}: {fault}\n", flush=True)
            passed, failed = passed + (not fault), failed + bool(fault)
    print(f"docs: {passed} passed, {failed} failed")
    return failed > 0


if __name__ == "__main__":
    sys.exit(main())
