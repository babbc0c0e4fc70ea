"""Formats a copy of every TDL file in a folder: `format_corpus.py GRAMMARC FOLDER`.

`grammarc fmt` reads its result again, and refuses it unless the syntax tree and the comments are
the same. So no file may be refused for that. Without grammarc's reader, this also checks that only
blanks change, that each line keeps its comment, and that a second run changes nothing.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

# Real grammars have a few files with syntax errors. More would mean that good TDL is refused.
MOST_REFUSED = 0.02


def solid_lines(content: bytes) -> list[str]:
    text = content.decode(errors="surrogateescape")
    return ["".join(line.split()) for line in text.rstrip().splitlines()]


def comment_lines(content: bytes) -> list[bytes]:
    return re.findall(rb"^[ \t]*(;[^\r\n]*)", content, re.MULTILINE)


def main(grammarc: str, corpus: Path) -> None:
    paths = sorted(path for path in corpus.rglob("*") if path.suffix in (".tdl", ".mtr"))
    distinct = {path.read_bytes(): path.relative_to(corpus) for path in paths if path.is_file()}
    assert distinct, f"{corpus} has no TDL"
    with tempfile.TemporaryDirectory() as folder:
        for content, name in distinct.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)

        def run(*options: str) -> subprocess.CompletedProcess[str]:
            command = [grammarc, "fmt", *options, folder]
            return subprocess.run(command, capture_output=True, text=True, check=False)

        first = run()
        assert first.returncode in (0, 1) and "a bug in grammarc" not in first.stderr, first.stderr
        refused = re.findall(r"^error: `(.*)` is left alone$", first.stderr, re.MULTILINE)
        assert len(refused) <= MOST_REFUSED * len(distinct), first.stderr
        changed = 0
        for old, name in distinct.items():
            new = (folder / name).read_bytes()
            if new != old:
                changed += 1
                assert solid_lines(new) == solid_lines(old), f"{name}: more than blanks changed"
                assert comment_lines(new) == comment_lines(old), f"{name}: a comment changed"
        assert changed == len(first.stdout.splitlines()) > 0, "the list of changed files is wrong"
        second = run("--check")
        assert not second.stdout, f"a second run would change:\n{second.stdout}"
        assert second.stderr == first.stderr, second.stderr
    print(
        f"{len(paths)} files, {len(distinct)} distinct: {changed} formatted with the same meaning, "
        f"{len(refused)} refused for their errors"
    )


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
