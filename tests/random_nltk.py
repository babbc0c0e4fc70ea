"""Compares grammarc with NLTK on random small feature grammars.

    python3 tests/random_nltk.py GRAMMARC [FIRST_SEED] [GRAMMARS]

Each sentence must have the same trees with the same root features, up to the names of variables,
and `--count` must agree. The grammars seldom meet the differences that docs/run/nltk.md lists.
"""

import collections
import itertools
import json
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from nltk.featstruct import SLASH, TYPE, FeatStruct, FeatStructReader
from nltk.grammar import FeatStructNonterminal, FeatureGrammar
from nltk.parse import FeatureChartParser
from nltk.sem import drt, logic
from nltk.tree import Tree

Formulas = dict[str, list[str]] | None

CATEGORIES = ["S", "A", "B"]
SENTENCES = ["a", "b", "a a", "a b", "b a", "b b", "a b a", "b b a"]
MAX_TREES = 300
# Formulas for a property (P) and for a proposition or an individual (T).
CLOSED = {
    "P": [r"\x.hoot(x)", r"\x.see(x,?u)", r"\x.all y.eat(x,y)", r"\y.see(y,?t)"],
    "T": ["kim", "lee", "y", "big(?t)", "pair(?u,?t)", "exists x.hoot(x)"],
}
OPEN = {
    "P": [r"\x.(?p(x) & ?q(x))", r"\y.?p(of(y,?t))", r"\x.-?q(x)"],
    "T": ["?p(?t)", "?q(?u)", "pair(?t,?u)", "all y.?p(y)", "big(?u)", "?p(?q(kim))"],
}
DRT_CLOSED = {
    "P": [r"\x.DRS([],[hoot(x)])", r"\x.DRS([y],[owl(y), see(x,y)])", r"\y.([x e],[eat(e,y,x)])"],
    "T": ["DRS([x],[rat(x)])", "([],[rain])", "([x],[owl(x), -([y],[see(x,y)])])"],
}
DRT_OPEN = {
    "P": [r"\x.(?p(x) + ?q(x))", r"\y.([],[-?q(y)])", r"\y.(([x],[of(x,y)]) + ?p(x))"],
    "T": ["(([x],[big(x)]) + ?p(x))", "(?t + ?u)", "([],[(([x],[rat(x)]) -> ?q(x))])"],
}
VARIABLES = {"F": "fg", "G": "fg", "AGR": "ab", "P": "pq", "T": "tu", "Q": "rs"}


def value(rng: random.Random, feature: str, formulas: Formulas) -> str:
    variable = "?" + rng.choice(VARIABLES[feature])
    if feature in CLOSED:
        return f"<{rng.choice(formulas[feature])}>" if formulas and rng.random() < 0.8 else variable
    if feature == "Q":
        choices = ["(?r + ?s)", "(?s + and + ?r)"] if formulas in (OPEN, DRT_OPEN) else ["(a, b)", "c", "()"]
        return rng.choice(choices) if formulas else variable
    if rng.random() < 0.5:
        return variable
    if feature == "AGR":
        names = rng.sample("FG", rng.randint(1, 2))
        return "[" + ", ".join(f"{name}={value(rng, name, None)}" for name in names) + "]"
    return rng.choice(["sg", "sg", "pl", "True", "False", "1", "0", "2"])


def category(
    rng: random.Random, name: str, features: list[str], formulas: Formulas = None, slash: str = ""
) -> str:
    chosen = [feature for feature in features if rng.random() < 0.65]
    inside = ", ".join(f"{feature}={value(rng, feature, formulas)}" for feature in chosen)
    return f"{name}[{inside}]{slash}"


def grammar(rng: random.Random) -> str:
    features = rng.sample(list(VARIABLES), rng.randint(1, 3))
    has_gaps = rng.random() < 0.2
    closed, opened = (DRT_CLOSED, DRT_OPEN) if rng.random() < 0.2 else (CLOSED, OPEN)
    lines = ["% start S"]
    for _ in range(rng.randint(3, 6)):
        mother = rng.randrange(2)
        arity = rng.choice([1, 2, 2, 2, 3])
        # A unary production leads to a later category, so that no tree holds itself.
        names = [rng.choice(CATEGORIES[mother + 1 if arity == 1 else 0 :]) for _ in range(arity)]
        gap = rng.choice(["", "/?x"]) if has_gaps else ""
        daughters = [category(rng, name, features) for name in names]
        daughters[-1] += gap
        if rng.random() < 0.2:
            extra = rng.choice(["'a'", category(rng, "E", features)])
            daughters.insert(rng.randint(0, arity), extra)
        left = category(rng, CATEGORIES[mother], features, opened, gap)
        lines.append(f"{left} -> {' '.join(daughters)}")
    for name, word in zip(["S", "A", "B", "B", "A"], rng.choice(["ababa", "bbaab"]), strict=True):
        # The two words have other names for their bound variables.
        left = category(rng, name, features, closed)
        lines.append(re.sub(r"\bx\b", "x" if word == "a" else "z", left) + f" -> '{word}'")
    lines.append(f"{category(rng, 'E', features, closed)} ->")
    if has_gaps:
        lines += ["B/B -> 'b'", f"S -> {category(rng, 'B', features)} A/B"]
    return "\n".join(lines)


def formula(expression: logic.Expression, bound: tuple[str, ...] = ()) -> str:
    """Its text, with bound variables numbered by depth."""
    if isinstance(expression, logic.AbstractVariableExpression):
        name = expression.variable.name
        free = "?free_" + name if logic.is_indvar(name) else name
        return f"#{len(bound) - bound.index(name)}" if name in bound else free
    if isinstance(expression, drt.DRS | drt.DrtConcatenation):
        # Referents are a set; they are taken in the order of their first conditions.
        conditions = re.sub(r"\(\[[\w,]*\],", "", str(expression))
        used = dict.fromkeys(re.findall(r"\w+", conditions))
        bound = (*(name for name in used if logic.Variable(name) in expression.get_refs()), *bound)
    if isinstance(expression, logic.VariableBinderExpression):
        parts = [formula(expression.term, (expression.variable.name, *bound))]
    else:
        parts = expression.visit(lambda part: formula(part, bound), list)
    # A chain of conjunctions is printed without its brackets.
    if isinstance(expression, logic.AndExpression | drt.DrtConcatenation):
        return " & ".join(parts)
    return f"{type(expression).__name__}({', '.join(parts)})"


def spell(node: object) -> str:
    if isinstance(node, FeatStruct):
        pairs = sorted((str(name), item) for name, item in node.items() if item is not False or name != SLASH)
        return "[" + "".join(f" {name}={spell(item)};" for name, item in pairs) + "]"
    if isinstance(node, tuple):
        return " ".join(filter(None, map(spell, node)))
    if isinstance(node, drt.DrtExpression):
        # A chain of merges is printed without its brackets too, and is read back from the left.
        node = drt.DrtExpression.fromstring(str(node))
    if isinstance(node, logic.Expression):
        return formula(node.simplify())
    return str(int(node) if isinstance(node, bool) else node)


def canonical(root: FeatStruct) -> str:
    """Without the features that say nothing, and with the variables numbered."""
    text = spell(root)
    uses = collections.Counter(re.findall(r"\?\w+", text))
    text = re.sub(r" [\w*]+=(\?\w+);", lambda m: m[0] if uses[m[1]] > 1 else "", text)
    names: dict[str, str] = {}
    return re.sub(r"\?\w+", lambda m: names.setdefault(m[0], f"?{len(names)}"), text)


def shape(tree: Tree) -> str:
    below = [shape(child) for child in tree if not isinstance(child, str)]
    return str(tree.label()[TYPE]) + "".join(below)


def theirs(parser: FeatureChartParser, sentence: str) -> list[tuple[str, str]]:
    trees = list(itertools.islice(parser.parse(sentence.split()), MAX_TREES))
    return sorted((shape(tree), canonical(tree.label())) for tree in trees)


def ours(answer: dict[str, Any], formulas: logic.LogicParser) -> list[tuple[str, str]]:
    reader = FeatStructReader((SLASH, TYPE), FeatStructNonterminal, logic_parser=formulas)

    def read(result: dict[str, str]) -> tuple[str, str]:
        root = result.get("features", "S")
        names = re.findall(r"\(\d+ ([A-Z]) ", result["derivation"])
        return "".join(names), canonical(reader.fromstring(root))

    return sorted(map(read, answer["results"]))


def compare(program: str, path: Path, text: str) -> tuple[int, str | None]:
    """The number of trees compared, and the first difference."""
    path.write_text(text)

    def answers(*flags: str) -> list[Any]:
        command = [program, "parse", str(path), "--format", "jsonl", *flags, *SENTENCES]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        return list(map(json.loads, done.stdout.splitlines()))

    formulas = drt.DrtParser() if re.search(r"\(\[|\+ \?[qu]", text) else logic.LogicParser()
    parser, total = FeatureChartParser(FeatureGrammar.fromstring(text, logic_parser=formulas)), 0
    for sentence, answer, count in zip(SENTENCES, answers(), answers("--count"), strict=True):
        if count["readings"] != answer["readings"] or answer["error"]:
            return total, f"{sentence}: counted {count['readings']}, {answer}"
        if answer["readings"] >= MAX_TREES:
            continue
        before = logic._counter.get()
        try:
            expected = theirs(parser, sentence)
        except AttributeError as error:
            print(f"NLTK fails on `{sentence}`: {error}")
            continue
        has_renamed = logic._counter.get() > before + 1
        found = ours(answer, formulas)
        # NLTK repeats and loses trees whose formulas differ only in the names that it made up.
        if has_renamed:
            expected, found = sorted(set(expected)), sorted(set(found))
        if found != expected:
            want, got = collections.Counter(expected), collections.Counter(found)
            kind = "in number" if set(want) == set(got) else "in kind"
            return total, f"{sentence}: differs {kind}: lacks {want - got}, has {got - want}"
        total += len(found)
    return total, None


def main(program: str, first: str = "0", count: str = "1000") -> bool:
    trees = failed = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(int(first), int(first) + int(count)):
            text = grammar(random.Random(seed))
            total, fault = compare(program, Path(folder) / "random.fcfg", text)
            trees += total
            if fault:
                failed += 1
                print(f"seed {seed}: {fault}\n{text}\n", flush=True)
    print(f"{count} grammars, {trees} trees, {failed} grammars differ")
    return bool(failed)


if __name__ == "__main__":
    os.environ["GRAMMARC_IMAGE_CACHE_MB"] = "0"  # Nothing goes into the user's cache.
    sys.exit(main(*sys.argv[1:]))
