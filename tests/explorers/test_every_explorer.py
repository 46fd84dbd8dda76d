"""Drive every control of every explorer. The chapters' own test files check the values."""

import numpy as np
import pytest

from copula_lab.explorers import catalogue

EXPLORERS = catalogue()


@pytest.mark.parametrize("name", EXPLORERS)
def test_every_control_reaches_both_ends_and_every_option(name):
    explorer = EXPLORERS[name]()
    start_picture, start_sentence = bytes(explorer.image.value), explorer.view.sentence
    for control, spec in explorer.controls.items():
        for value in spec.extremes():
            explorer.inputs[control].value = value
            if explorer.problem:
                assert len(explorer.problem.split()) > 4, "an invalid setting is explained in words"
                continue
            assert explorer.numbers, "a view reports its numbers"
            for label, number in explorer.numbers.items():
                if np.asarray(number).dtype.kind == "f":
                    assert not np.isnan(number).any(), (control, value, label)
        explorer.reset_button.click()
        assert explorer.view.sentence == start_sentence
        assert bytes(explorer.image.value) == start_picture, f"{control} left a trace on the reused figure"
