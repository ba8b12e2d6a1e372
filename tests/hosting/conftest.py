import pytest

from tests.hosting.support import WITHOUT_PACKAGES, Folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


@pytest.fixture(params=["installed", "absent"])
def either_way(request, folder):
    """With whichever of luma's display packages are installed, and then with none."""
    if request.param == "absent":
        folder.write("site/sitecustomize.py", WITHOUT_PACKAGES)
    return folder
