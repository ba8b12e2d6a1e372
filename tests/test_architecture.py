"""The rules of docs/architecture.md that an import contract cannot hold."""

import ast
import re
from pathlib import Path

import pytest

import luma_noritake

PACKAGE = Path(luma_noritake.__file__).parent
CHANGES = {"add", "append", "clear", "discard", "extend", "pop", "remove", "setdefault", "update"}


def branches_on_family(node):
    is_field = isinstance(node, ast.Attribute) and node.attr == "family"
    return is_field or (isinstance(node, ast.Name) and node.id == "Family")


def branches_on_label(node):
    if isinstance(node, ast.Compare):
        tested = [node.left, *node.comparators]
    elif isinstance(node, ast.Match):
        tested = [node.subject]
    elif isinstance(node, ast.Attribute) and node.attr in ("startswith", "endswith"):
        tested = [node.value]
    else:
        return False
    return any(
        isinstance(each, ast.Attribute)
        and each.attr == "name"
        and not re.search(r"(font|self|thread|wipe)$", ast.unparse(each.value))
        for each in tested
    )


def writes_session_state(node):
    if not isinstance(node, ast.Attribute | ast.Subscript):
        return False
    is_change = not isinstance(node.ctx, ast.Load) or getattr(node, "attr", None) in CHANGES
    owner = ast.unparse(node.value)
    return is_change and bool(re.search(r"(session|state|target|link|pacer)\b", owner))


def breaches(source, breaks_rule):
    return [ast.unparse(node) for node in ast.walk(ast.parse(source)) if breaks_rule(node)]


@pytest.mark.parametrize(
    ("breaks_rule", "example", "folders"),
    [
        (
            branches_on_family,
            "model.family is GU",
            "interface driver/link driver/session native options hosting lcdproc notices cli",
        ),
        (
            branches_on_label,
            "command.name == 'reset'",
            "driver native device",
        ),
        (writes_session_state, "session.state.unknown |= mask", "native"),
    ],
)
def test_no_file_breaks_the_rule(breaks_rule, example, folders):
    assert breaches(example, breaks_rule)
    paths = [path for folder in folders.split() for path in (PACKAGE / folder).rglob("*.py")]
    assert paths
    found = {path: breaches(path.read_text("utf-8"), breaks_rule) for path in paths}
    assert {path: code for path, code in found.items() if code} == {}
