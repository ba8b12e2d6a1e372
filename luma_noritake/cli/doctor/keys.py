"""Checks of the keypad: whether its key presses arrive, and with which codes."""

from luma_noritake.cli.doctor.check_run import CheckRun
from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest
from luma_noritake.cli.doctor.findings import Findings
from luma_noritake.cli.doctor.operator import Terminal
from luma_noritake.device.controls import irq_has_pulsed
from luma_noritake.keymap import DEFAULT_KEYMAP

_IRQ, _CODES, _RELEASE = "irq", "key-codes", "key-release"
#: The labels of telephone keypads, by their number of keys. Other keys are numbered.
_LABELS = {16: "".join(DEFAULT_KEYMAP.values()), 12: "123456789*0#"}
#: How long to wait for a further key press, so that the last one is not missed.
_LAST_POLL_SECONDS = 0.2


def check_keys(run: CheckRun) -> None:
    dut, findings = run.dut, run.findings
    codes, reason = [], "the module does not answer"
    if dut.device.answers:
        reason = "no keypad is wired"
        if run.operator.agrees("Is a keypad wired to the module?"):
            reason = "no key was heard. Run `luma-noritake keys --enable` once, and try again"
            codes = _hear_keys(run)
    if not codes:
        for name in (_IRQ, _CODES, _RELEASE) if dut.interface.has_irq else (_CODES, _RELEASE):
            findings.untested(name, reason)
        return
    # The user was asked to press the last key twice.
    if codes[-2:] == [codes[-1]] * 2:
        findings.held(_RELEASE)
    else:
        findings.fail(
            _RELEASE,
            remark="a key pressed twice counts once. Wire /IRQ and give --irq, or run "
            "`luma-noritake configure --set-auto-send on`",
        )
    _judge_codes(list(dict.fromkeys(codes)), dut, findings)


def _hear_keys(run: CheckRun) -> list[int]:
    dut, operator, findings = run.dut, run.operator, run.findings
    codes = _presses(dut, operator)
    if irq_has_pulsed(dut.device):
        findings.held(_IRQ)
    elif dut.interface.has_irq and codes:
        findings.fail(_IRQ, {"irq": None})
    return codes


def _presses(dut: DeviceUnderTest, operator: Terminal) -> list[int]:
    keypad = dut.device.keypad
    iter(keypad)  # Makes the keypad start collecting presses.
    operator.press_keys()
    return [key.code for key in iter(lambda: keypad.get(_LAST_POLL_SECONDS), None)]


def _judge_codes(codes: list[int], dut: DeviceUnderTest, findings: Findings) -> None:
    """Record whether the keymap fits the codes that were heard. If not, propose a new one."""
    keymap, heard = dut.device.keypad.keymap, " ".join(f"{code:02X}" for code in codes)
    # Only the default keymap's order is checked, since the user's own may list keys in any order.
    in_order = keymap != DEFAULT_KEYMAP or codes == [code for code in keymap if code in codes]
    if in_order and set(codes) <= keymap.keys():
        findings.held(_CODES, heard)
        return
    labels = _LABELS.get(len(codes)) or map(str, range(1, len(codes) + 1))
    findings.keymap = dict(zip(codes, labels, strict=True))
    findings.fail(_CODES, remark=f"they are {heard}, and need a --keymap")
