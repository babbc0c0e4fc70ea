"""Makes the manual's chart and tables of speed from the race's output, docs/run/speed.txt.

    python3 tests/benchmarks/figures.py [--check]

In performance.md, each table stands between `<!-- figures: NAME -->` and `<!-- end -->`.
With --check nothing is written, and the exit status is 1 if a file is out of date.
"""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path

import chart

FOLDER = Path(__file__).resolve().parents[2] / "docs/run"


def race_table(workloads: list[chart.Workload]) -> Iterator[str]:
    yield "| Grammar | Inputs | Task | ACE | Built parser | Times ACE | Times the tables |"
    yield "|---|---|---|--:|--:|--:|--:|"
    for one in workloads:
        costs = [f"{cost.seconds:.2f} s, {cost.megabytes} MB" for cost in (one.theirs, one.ours)]
        ratios = [chart.spell_ratio(one.ratio), f"{one.ratio_to_tables:.2f}"]
        yield f"| {' | '.join([one.grammar, one.inputs, one.task, *costs, *ratios])} |"


def build_table(workloads: list[chart.Workload]) -> Iterator[str]:
    yield "| Grammar | `grammarc build`, elapsed |"
    yield "|---|--:|"
    # A grammar that comes again finds its build in the cache.
    first: dict[str, float] = {}
    for one in workloads:
        first.setdefault(one.grammar, one.build_seconds)
    for grammar, seconds in first.items():
        yield f"| {grammar} | {seconds:.0f} s |"


def with_table(page: str, name: str, rows: Iterator[str]) -> str:
    start, end = f"<!-- figures: {name} -->", "<!-- end -->"
    table = "\n".join([start, "", *rows, "", end])
    page, count = re.subn(f"{start}.*?{end}", lambda _: table, page, flags=re.DOTALL)
    if count != 1:
        raise SystemExit(f"performance.md must have `{start}` and then `{end}`, once")
    return page


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--check", action="store_true")
    check = parser.parse_args().check

    workloads = list(chart.read((FOLDER / "speed.txt").read_text("utf-8").splitlines()))
    if not workloads:
        raise SystemExit("speed.txt has no workloads")
    page = (FOLDER / "performance.md").read_text("utf-8")
    page = with_table(page, "race", race_table(workloads))
    page = with_table(page, "builds", build_table(workloads))
    for name, text in {"performance.md": page, "speed.svg": "\n".join(chart.draw(workloads)) + "\n"}.items():
        if not check:
            (FOLDER / name).write_text(text, "utf-8")
        elif (FOLDER / name).read_text("utf-8") != text:
            raise SystemExit(f"{name} does not say what speed.txt says; run tests/benchmarks/figures.py")


if __name__ == "__main__":
    main()
