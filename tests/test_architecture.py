"""The rules of docs/architecture.md that an import contract cannot hold."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

import luma_noritake
from luma_noritake.device import Device

PACKAGE = Path(luma_noritake.__file__).parent
TOOLS = "cli hosting options lcdproc notices"
CHANGES = {"add", "append", "clear", "discard", "extend", "pop", "remove", "setdefault", "update"}


def branches_on_family(node):
    is_field = isinstance(node, ast.Attribute) and node.attr == "family"
    # A session's family is its FamilyDriver, which is asked and not compared.
    is_field = is_field and not re.search(r"(self|session)$", ast.unparse(node.value))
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
    return is_change and bool(
        re.search(r"(session|state|status|targets?|_family|_features|link|pacer)\b", owner)
    )


#: Every private method, property and attribute that the device classes define.
PRIVATE_NAMES = {
    name
    for path in (PACKAGE / "device").rglob("*.py")
    if path.name != "controls.py"
    for name in re.findall(r"(?m)(?:^    |^    def |self\.)(_[a-z]\w*)", path.read_text("utf-8"))
}


def bypasses_controls(node):
    """Whether a tool uses a device's private name, or sets one of a device's methods."""
    if isinstance(node, ast.keyword):
        return bool(re.match("_[a-z]", node.arg or ""))
    if isinstance(node, ast.Constant):
        return node.value in PRIVATE_NAMES
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "setattr":
        return is_a_device(node.args[0])
    if not isinstance(node, ast.Attribute):
        return False
    if isinstance(node.ctx, ast.Store) and callable(getattr(Device, node.attr, None)):
        return is_a_device(node.value)
    # A stand-in for another luma display has luma's own private names too.
    is_own = ast.unparse(node.value) in ("self", "cls", "super()", "display")
    return node.attr in PRIVATE_NAMES and not is_own


def is_a_device(node):
    return bool(re.search(r"(device|vfd)$", ast.unparse(node)))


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
        (bypasses_controls, "vfd._framing.pager", TOOLS),
        (bypasses_controls, "setattr(device, name, ignore)", TOOLS),
        (bypasses_controls, "self._vfd.display = ignore", TOOLS),
        (bypasses_controls, "kind(bus, _gentle_start=True)", TOOLS),
    ],
)
def test_no_file_breaks_the_rule(breaks_rule, example, folders):
    assert breaches(example, breaks_rule)
    paths = [path for folder in folders.split() for path in (PACKAGE / folder).rglob("*.py")]
    assert paths
    # The benchmark's baselines imitate other drivers, each of which is for one family.
    paths = [path for path in paths if path.name != "baselines.py"]
    found = {path: breaches(path.read_text("utf-8"), breaks_rule) for path in paths}
    assert {path: code for path, code in found.items() if code} == {}


def import_graph(sources):
    """The modules that each module imports, even inside a function or only for types."""
    graph = {}
    for module, source in sources.items():
        graph[module] = set()
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                graph[module] |= {each.name for each in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{module} has a relative import"
                names = [f"{node.module}.{each.name}" for each in node.names]
                graph[module] |= {name if name in sources else node.module for name in names}
    return graph


def test_no_files_import_each_other_in_a_circle():
    example = {"p.a": "if TYPE_CHECKING: from p.b import B", "p.b": "def f(): from p import a"}
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(import_graph(example)).prepare()
    sources = {}
    for path in PACKAGE.rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        sources[module.removesuffix(".__init__")] = path.read_text("utf-8")
    graphlib.TopologicalSorter(import_graph(sources)).prepare()
