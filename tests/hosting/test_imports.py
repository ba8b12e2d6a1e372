import importlib
import importlib.util
import sys

import pytest

from luma_noritake.hosting.imports import after_import


@pytest.fixture
def library(tmp_path, monkeypatch):
    (tmp_path / "some_library.py").write_text("value = 1")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    yield "some_library"
    sys.modules.pop("some_library", None)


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
