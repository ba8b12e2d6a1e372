from tests.machine.runs import run


def test_the_glass_shows_what_was_drawn_whichever_features_meet():
    *_, totals = run(80)
    assert totals["faults"] > 0
