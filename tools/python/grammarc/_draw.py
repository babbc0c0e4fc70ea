"""Drawing in a notebook, as the HTML page and the workbench draw."""

from html import escape

from grammarc import _native
from grammarc._trees import Node


def preformatted(text: str) -> str:
    return f"<pre>{escape(text)}</pre>"


def tree(top: Node) -> str:
    rows, waiting = [], [(0, top)]
    while waiting:
        depth, node = waiting.pop()
        rows.append((depth, node.name, node.label, node.words))
        waiting.extend((depth + 1, child) for child in reversed(node.children))
    return f'<div style="overflow-x:auto">{_native.draw_tree(rows)}</div>'
