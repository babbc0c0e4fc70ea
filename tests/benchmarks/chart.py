"""Reads the output of a race with ACE, and draws it.

A line names a grammar, and each indented line after it is one of its workloads:

    real/erg: ACE compiles in 4.9 s, grammarc builds in 24.0 s
      hike.best   ACE 7.88 s 416 MB   grammarc 0.81 s 55 MB   9.70x   1.12x the tables

A name that ends in `.all` or `.best` is parsing, for all readings or for one. Any other is generation.
"""

import re
from collections.abc import Iterable, Iterator
from html import escape
from typing import NamedTuple

GRAMMAR = re.compile(r"(?:\S+/)?(\S+): ACE compiles in [\d.]+ s, grammarc builds in ([\d.]+) s")
COST = r" +([\d.]+) s +(\d+) MB"
WORKLOAD = re.compile(rf" +(\S+) +ACE{COST} +grammarc{COST} +([\d.]+)x +([\d.]+)x the tables")
TASKS = {"all": "all readings", "best": "one reading"}

# In pixels.
WIDTH, LABELS, BARS, TOP, ROW, BAR = 720, 230, 340, 46, 38, 13
OURS, THEIRS, TEXT, FAINT = "#0b62c4", "#a9b1ba", "#1f2328", "#59636e"


class Cost(NamedTuple):
    seconds: float
    megabytes: int


class Workload(NamedTuple):
    grammar: str
    build_seconds: float
    inputs: str
    task: str
    theirs: Cost
    ours: Cost
    ratio: float
    ratio_to_tables: float


def read(lines: Iterable[str]) -> Iterator[Workload]:
    grammar = ""
    build_seconds = 0.0
    for number, line in enumerate(lines, 1):
        if "not the same work" in line:
            raise SystemExit(f"line {number}: the two gave different results, so there is nothing to draw")
        if found := GRAMMAR.match(line):
            grammar = found[1]
            build_seconds = float(found[2])
        elif found := WORKLOAD.match(line):
            stem, _, kind = found[1].rpartition(".")
            yield Workload(
                grammar,
                build_seconds,
                inputs=stem if kind in TASKS else found[1],
                task=TASKS.get(kind, "generation"),
                theirs=Cost(float(found[2]), int(found[3])),
                ours=Cost(float(found[4]), int(found[5])),
                ratio=float(found[6]),
                ratio_to_tables=float(found[7]),
            )
        elif line.strip() and not line.startswith("race:"):
            raise SystemExit(f"line {number} is neither a grammar nor a workload: {line.strip()}")


def spell_ratio(ratio: float) -> str:
    return f"{ratio:.0f}" if ratio >= 100 else f"{ratio:.1f}"


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(words)}</text>'


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x:.0f}" y="{y:.0f}" width="{width:.1f}" height="{height:.0f}" fill="{colour}"/>'


def draw(workloads: list[Workload]) -> Iterator[str]:
    height = TOP + ROW * len(workloads) + 4
    scale = BARS / max(max(one.theirs.seconds, one.ours.seconds) for one in workloads)
    small, right = f'font-size="11" fill="{FAINT}"', 'text-anchor="end"'
    size = f'width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"'
    font = f'font-family="Helvetica, Arial, sans-serif" font-size="13" fill="{TEXT}"'
    yield f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>'
    # The page behind it may be dark.
    yield box(0, 0, WIDTH, height, "white")
    yield text(LABELS - 12, 26, "Processor time on one thread", f'{right} font-weight="bold"')
    for x, name, colour in ((LABELS, "ACE", THEIRS), (LABELS + 70, "grammarc", OURS)):
        yield box(x, 15, BAR, BAR, colour) + text(x + BAR + 6, 26, name)
    yield text(WIDTH - 12, 26, "Times as fast", f'{right} font-weight="bold"')
    for row, one in enumerate(workloads):
        y = TOP + ROW * row
        yield text(LABELS - 12, y + 11, f"{one.grammar}: {one.inputs}", right)
        yield text(LABELS - 12, y + 25, one.task, f"{right} {small}")
        for top, seconds, colour in ((y, one.theirs.seconds, THEIRS), (y + BAR + 1, one.ours.seconds, OURS)):
            length = max(seconds * scale, 1)
            yield box(LABELS, top, length, BAR, colour)
            yield text(LABELS + length + 5, top + 11, f"{seconds:.2f} s", small)
        ratio = spell_ratio(one.ratio)
        yield text(WIDTH - 12, y + 19, ratio, f'{right} font-size="16" font-weight="bold" fill="{OURS}"')
    yield "</svg>"
