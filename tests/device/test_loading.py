import re
import subprocess
import sys
from dataclasses import replace

import pytest

from luma_noritake import device, errors, interface, models, native


@pytest.mark.parametrize(
    ("name", "family"),
    [("gu128x64d", "gu"), ("gw128x32c", "gw"), ("gu96x8m", "sign"), ("GU140X32F-7003", "series")],
)
def test_a_device_loads_no_other_family(name, family):
    program = f"""
import sys
from luma.core.interface.serial import noop
from luma_noritake.registry import find_device
find_device("{name}")(noop()).text((0, 0), "hi")
print(*sys.modules)"""
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True, timeout=60)
    pattern = r"luma_noritake\.(?:driver\.\w+|native|device)\.(gu|gw|sign|series)[\s._]"
    assert set(re.findall(pattern, loaded)) == {family}
    assert not re.search(r"luma_noritake\.native\.(keypad|window|cursor)", loaded)


@pytest.mark.parametrize("package", [device, interface, native])
def test_every_public_name_is_listed_and_found(package):
    assert set(package.__all__) <= set(dir(package))
    assert [getattr(package, name).__name__ for name in package.__all__] == package.__all__
    assert not hasattr(package, "gu1x1")


def test_an_unknown_family_gets_no_other_familys_class():
    with pytest.raises(errors.UnsupportedError, match="command set"):
        device.class_for(replace(models.GU128X18F, family="new"))


def test_a_keypad_that_is_first_used_after_cleanup_does_not_wait(start):
    vfd, _ = start(device.gu128x64d)
    vfd.cleanup()
    assert list(vfd.keypad) == []


def test_a_bus_is_its_class_even_if_its_module_was_imported_first():
    program = """
import luma_noritake.interface.parallel
from luma_noritake.interface import parallel, simulated, spi
print(*(type(each).__name__ for each in (parallel, simulated, spi)))"""
    kinds = subprocess.check_output([sys.executable, "-c", program], text=True, timeout=60)
    assert kinds.split() == ["ABCMeta"] * 3
