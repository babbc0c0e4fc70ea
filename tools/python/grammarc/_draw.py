"""Drawing in a notebook. Notebooks may strip style sheets, so a tree is SVG with its own attributes."""

import unicodedata
from html import escape

from grammarc._trees import Node

# In pixels, for a font of fixed width.
FONT, CHARACTER, LINE, BRANCH, GAP = 12, 7.3, 14, 16, 14


def preformatted(text: str) -> str:
    return f"<pre>{escape(text)}</pre>"


def tree(top: Node) -> str:
    """Each node stands in the middle of a column that is wide enough for it and for its daughters."""
    order = [top]
    for node in order:
        order.extend(node.children)
    widths: dict[int, float] = {}
    for node in reversed(order):
        own = max(_width(text) for text, _ in _lines(node)) + GAP
        widths[id(node)] = max(own, sum(widths[id(child)] for child in node.children))

    parts, height, waiting = [], 0.0, [(top, widths[id(top)] / 2, 0.0)]
    while waiting:
        node, x, y = waiting.pop()
        for text, style in _lines(node):
            y += LINE
            parts.append(f'<text x="{x:.0f}" y="{y - 3:.0f}" {style}>{escape(text)}</text>')
        height = max(height, y)
        left = x - sum(widths[id(child)] for child in node.children) / 2
        for child in node.children:
            middle = left + widths[id(child)] / 2
            parts.append(f'<path d="M{x:.0f} {y + 1:.0f}L{middle:.0f} {y + BRANCH:.0f}" stroke="gray"/>')
            waiting.append((child, middle, y + BRANCH))
            left += widths[id(child)]
    size = f'width="{widths[id(top)]:.0f}" height="{height + 4:.0f}"'
    font = f'font-family="monospace" font-size="{FONT}" text-anchor="middle" fill="currentColor"'
    return f'<div style="overflow-x:auto"><svg {size} {font}>{"".join(parts)}</svg></div>'


def _lines(node: Node) -> list[tuple[str, str]]:
    """A node's lines of text, each with its attributes."""
    lines = [(node.label or node.name, 'font-weight="bold"')]
    if node.label and node.label.partition("[")[0] != node.name:
        lines.append((node.name, 'opacity="0.6"'))
    if node.words:
        lines.append((node.words, 'font-style="italic"'))
    return lines


def _width(text: str) -> float:
    return CHARACTER * sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
