import pytest

from tests.hosting.support import VIRTUAL_CLOCK, WITHOUT_PACKAGES, Folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


@pytest.fixture
def virtual_clock(folder):
    folder.probe += VIRTUAL_CLOCK


@pytest.fixture(params=["installed", "absent"])
def either_way(request, folder):
    """With whichever of luma's display packages are installed, and then with none."""
    if request.param == "absent":
        folder.write("site/sitecustomize.py", WITHOUT_PACKAGES)
    return folder
