"""Times a built parser and the tables beside ACE, on one grammar, and can draw the result.

    python3 tests/benchmarks/race.py erg/ace/config.tdl --chart speed.svg \\
        --all erg/tsdb/gold/csli --best erg/tsdb/gold/hike --generate erg/tsdb/gold/trec

A workload is a file with an input on each line, or a profile, of which the first items are taken.
To generate from a profile, its sentences are parsed first. It needs `ace`, `grammarc` and GNU `time`.
"""

import argparse
import gzip
import math
import os
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import chart

PLAIN = ["--format", "ace", "--threads", "1"]


@dataclass
class Run:
    user: float
    elapsed: float
    megabytes: float
    # The lines of results: one for each reading, or for each different string.
    results: int

    def times_as_fast_as(self, other: "Run") -> float:
        """By the less flattering clock. GNU time counts in hundredths."""
        return min(other.user / max(self.user, 0.01), other.elapsed / max(self.elapsed, 0.01))


def run(command: list[str], text: str = "") -> tuple[Run, list[str]]:
    """What a command costs, and the lines that it writes."""
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output:
        timed = ["time", "--format", "\n%U %e %M", *command]
        done = subprocess.run(
            timed, input=text, stdout=output, stderr=subprocess.PIPE, text=True, errors="replace"
        )
        if done.returncode:
            raise SystemExit(f"`{' '.join(command)}` failed:\n{done.stderr[-2000:]}")
        output.seek(0)
        lines = output.read().splitlines()
    user, elapsed, kilobytes = map(float, done.stderr.split()[-3:])
    readings = sum(line.startswith("[ ") for line in lines)
    return Run(user, elapsed, kilobytes / 1024, readings or len(set(lines))), lines


def sentences(profile: Path, count: int) -> str:
    schema = (profile / "relations").read_text("utf-8").split("item:", 1)[1]
    column = [line.split()[0] for line in schema.splitlines() if line.strip()].index("i-input")
    table = profile / "item"
    data = table.read_bytes() if table.exists() else gzip.decompress(table.with_suffix(".gz").read_bytes())
    rows = data.decode("utf-8").splitlines()[:count]
    return "".join(row.split("@")[column].replace("\\s", "@").replace("\\\\", "\\") + "\n" for row in rows)


def contest(commands: list[list[str]], text: str, rounds: int) -> list[Run]:
    """Each command's median costs. They take turns, after a round that only warms the caches."""
    table = [[run(command, text)[0] for command in commands] for _ in range(1 + rounds)][1:]
    return [
        Run(median(r.user for r in runs), median(r.elapsed for r in runs), runs[0].megabytes, runs[0].results)
        for runs in zip(*table, strict=True)
    ]


def race(options: argparse.Namespace, folder: str) -> Iterator[str]:
    theirs, built, image = (f"{folder}/{name}" for name in ("ace.dat", "parser", "grammar.image"))
    compiling = run([options.ace, "-g", options.config, "-G", theirs])[0]
    building = run([options.grammarc, "build", options.config, "-o", built])[0]
    run([options.grammarc, "compile", options.config, "-o", image])
    home = Path(options.config).resolve().parent
    name = (home.parent if home.name == "ace" else home).name
    yield f"{name}: ACE compiles in {compiling.elapsed:.1f} s, grammarc builds in {building.elapsed:.1f} s"

    ace, ours, tables = (
        [options.ace, "-g", theirs],
        [built, *PLAIN],
        [options.grammarc, "parse", image, *PLAIN],
    )
    tasks = {
        ".all": (options.all, [ace, ours, tables]),
        ".best": (options.best, [[*command, "-n", "1"] for command in (ace, ours, tables)]),
        "": (
            options.generate,
            [[*ace, "-e"], [*ours, "--generate"], [options.grammarc, "generate", image, *PLAIN]],
        ),
    }
    ratios = []
    for suffix, (paths, commands) in tasks.items():
        for path in paths:
            text = sentences(path, options.items) if path.is_dir() else path.read_text("utf-8")
            if path.is_dir() and not suffix:
                readings = run([*ours, "-n", "1"], text)[1]
                text = "".join(line.split(" ;  (")[0] + "\n" for line in readings if line.startswith("[ "))
            slow, fast, interpreted = contest(commands, text, options.rounds)
            ratios.append(fast.times_as_fast_as(slow))
            yield (
                f"  {path.name.split('.')[0] + suffix:18} ACE {slow.user:6.2f} s {slow.megabytes:5.0f} MB"
                f"   grammarc {fast.user:6.2f} s {fast.megabytes:5.0f} MB   {ratios[-1]:6.2f}x"
                f"   {fast.times_as_fast_as(interpreted):.2f}x the tables"
            )
            # ACE gives up on a few hard inputs.
            if (
                not math.isclose(slow.results, fast.results, rel_tol=0.01)
                or fast.results != interpreted.results
            ):
                yield f"    not the same work: {[run.results for run in (slow, fast, interpreted)]} results"
    yield f"race: {math.prod(ratios) ** (1 / len(ratios)):.2f}x ACE, least {min(ratios):.2f}x"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("config", help="the grammar's config.tdl")
    for flag, task in (
        ("all", "parse for all readings"),
        ("best", "parse for one"),
        ("generate", "generate from"),
    ):
        parser.add_argument(
            f"--{flag}", type=Path, nargs="+", default=[], metavar="WORKLOAD", help=f"to {task}"
        )
    parser.add_argument("--items", type=int, default=150, help="how many are taken from a profile")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--chart", type=Path, help="an SVG file to write")
    parser.add_argument("--ace", default="ace")
    parser.add_argument("--grammarc", default="grammarc")
    options = parser.parse_args()
    if not (workloads := options.all + options.best + options.generate):
        parser.error("name a workload with --all, --best or --generate")
    if missing := [path for path in workloads if not path.is_file() and not (path / "relations").is_file()]:
        parser.error(f"{missing[0]} is neither a file nor a profile")

    lines = []
    with tempfile.TemporaryDirectory() as folder:
        for line in race(options, folder):
            print(line, flush=True)
            lines.append(line)
    if options.chart:
        options.chart.write_text("\n".join(chart.draw(list(chart.read(lines)))) + "\n", "utf-8")


if __name__ == "__main__":
    os.environ["GRAMMARC_IMAGE_CACHE_MB"] = "0"  # Compiling is timed too.
    main()
