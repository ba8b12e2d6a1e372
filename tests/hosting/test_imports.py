import importlib
import importlib.util
import sys

import pytest

from luma_noritake.hosting.imports import after_import, around_import, supply_if_absent


@pytest.fixture
def library(tmp_path, monkeypatch):
    (tmp_path / "some_library.py").write_text("value = 1")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    yield "some_library"
    for name in ("some_library", "absent_library", "absent_library.part"):
        sys.modules.pop(name, None)


def test_a_library_is_changed_when_it_is_imported_and_not_when_it_is_looked_for(library):
    seen = []
    after_import(library, lambda module: seen.append(module.value))
    assert importlib.util.find_spec(library).origin.endswith("some_library.py")
    assert seen == []
    importlib.import_module(library)
    assert seen == [1]


def test_a_library_that_was_imported_before_is_changed_at_once(library):
    module, seen = importlib.import_module(library), []
    after_import(library, seen.append)
    assert seen == [module]


def test_a_library_that_is_not_installed_stays_absent(library):
    after_import("no_such_library", print)
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("no_such_library")


def test_a_supplied_module_is_empty_and_an_installed_one_is_preferred(library):
    supply_if_absent(library)
    supply_if_absent("absent_library")
    supply_if_absent("unwanted_library", lambda: False)
    assert importlib.import_module(library).value == 1
    assert not hasattr(importlib.import_module("absent_library"), "value")
    assert importlib.util.find_spec("unwanted_library") is None


def test_whoever_fills_a_supplied_module_learns_that_it_is_absent(library):
    def load(module, run_module):
        with pytest.raises(ModuleNotFoundError, match="No module named"):
            run_module()
        module.value = 2

    supply_if_absent("absent_library")
    supply_if_absent("absent_library.part")
    around_import("absent_library.part", load)
    assert importlib.import_module("absent_library.part").value == 2
