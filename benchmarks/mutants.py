"""Small deliberate faults in a data file or a Python file, one at a time."""

import ast
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

SWAPS: dict[type, type] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv,
    ast.Pow: ast.Mult,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
}


class Mutant(NamedTuple):
    line: int
    change: str
    text: str


def mutants(path: Path) -> Iterator[Mutant]:
    text = path.read_text("utf-8")
    return _of_code(text) if path.suffix == ".py" else _of_data(text)


def _of_data(text: str) -> Iterator[Mutant]:
    """Each number, one up in its last digit and one down. Comments, strings and keys are left."""
    for found in re.finditer(r'#.*|".*?"|[\w.]+(?= =)|^\[.*\]|[^\W\d]\w*|([0-9.]+)', text, re.M):
        if number := found[1]:
            unit = Decimal(1).scaleb(-len(number.partition(".")[2]))
            for new in (Decimal(number) + unit, Decimal(number) - unit):
                if new >= 0:
                    line = text.count("\n", 0, found.start()) + 1
                    changed = f"{text[: found.start()]}{new}{text[found.end() :]}"
                    yield Mutant(line, f"{number} -> {new}", changed)


def _of_code(text: str) -> Iterator[Mutant]:
    tree = ast.parse(text)
    for parent in ast.walk(tree):
        for field, value in ast.iter_fields(parent):
            if field in ("annotation", "returns") or isinstance(parent, ast.FormattedValue):
                continue
            for index, node in enumerate(value) if isinstance(value, list) else [(None, value)]:
                for new in _replacements(node):
                    shown: Any = node if hasattr(node, "lineno") else parent
                    before = ast.unparse(shown)
                    _put(parent, field, index, new)
                    after = ast.unparse(new if shown is node else parent)
                    mutant = Mutant(
                        shown.lineno, f"{before[:70]} -> {after[:70]}", ast.unparse(tree)
                    )
                    _put(parent, field, index, node)
                    yield mutant


def _put(parent: ast.AST, field: str, index: int | None, node: ast.AST) -> None:
    if index is None:
        setattr(parent, field, node)
    else:
        getattr(parent, field)[index] = node


def _replacements(node: Any) -> Iterator[ast.AST]:
    if type(node) in SWAPS:
        yield SWAPS[type(node)]()
    elif isinstance(node, ast.Constant) and isinstance(node.value, int):
        yield ast.Constant(not node.value if isinstance(node.value, bool) else node.value + 1)
    elif isinstance(node, ast.Constant) and re.fullmatch(r"[0-9]+\.[0-9]+", str(node.value)):
        yield ast.Constant(type(node.value)(str(Decimal(str(node.value)) + 1)))
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not | ast.USub):
        yield node.operand
    elif isinstance(node, ast.Raise) or (
        isinstance(node, ast.Expr) and not isinstance(node.value, ast.Constant)
    ):
        yield ast.Pass()
