"""Tables of risk, value and probability."""

import pytest

import copula_lab as cl

CLEAN = "risk,value,probability\nfire,0,0.9\nfire,1500,0.1\nflood,-10,0.875\nflood,2.5,0.125\n"
MARGINS = {"fire": {0: 0.9, 1500: 0.1}, "flood": {-10: 0.875, 2.5: 0.125}}
SAME = {
    "clean": CLEAN,
    "capitals": CLEAN.replace("risk,value,probability", " RISK , Value,PROBABILITY ").replace(
        "fire,15", "Fire ,15"
    ),
    "per cent signs": "risk;value;prob\nfire;0;90 %\nfire;1.500 €;10%\n"
    "flood;(10);87,5%\nflood;2,50;12,500%\n",
    "% heading": "risk,value,Probability (%)\nfire,0,90\nfire,1500,10\nflood,-10,87.5\nflood,2.5,12.5\n",
    "sums of 100": "risk,value,p\nfire,0,90\nfire,1500,10\nflood,-10,87.5\nflood,2.5,12.5\n",
    "each risk its own way": CLEAN.replace("0.9", "90%").replace("0.1\n", "10%\n"),
    "other order": "probability,loss,line\n0.9,0,fire\n0.875,-10,flood\n0.1,1500,fire\n0.125,2.5,flood\n",
    "other names": CLEAN.replace("risk,value,probability", "riski,arvo,todennäköisyys"),
    "long names": CLEAN.replace("risk,value,probability", "Business,Loss amount,Probability of loss"),
    "no header": CLEAN.partition("\n")[2],
    "merged cells": CLEAN.replace("fire,1500", ",1500").replace("flood,2.5", ",2.5"),
    "value twice": CLEAN.replace("fire,0,0.9", "fire,0,0.7\nfire,0,0.2"),
    "title and totals": "Our model\n\n" + CLEAN.replace("flood,-10", "Total,,1\n\nflood,-10") + "Total,,1\n",
}


@pytest.mark.parametrize("form", SAME)
def test_gives_the_same_margins_as_a_clean_table(read, form):
    assert read(SAME[form]) == MARGINS


def test_the_result_is_taken_as_margins(read):
    # Both large losses fall together with probability 0.1 at most.
    assert cl.worst_var(read(CLEAN), 0.95).high == 1502.5


def test_columns_chooses_risks(read):
    margins = read(CLEAN, columns=["FLOOD"])
    assert margins == {"flood": MARGINS["flood"]} and margins.attrs["left_out"] == {"fire": "not chosen"}


def test_numbered_risks(read):
    assert read("risk,value,probability\n1,0,1\n2,5,1\n") == {"1": {0: 1}, "2": {5: 1}}


def test_weighted_scenarios_give_a_margin_for_each_column(read):
    margins = read("scenario,probability,a,b\ncalm,0.75,0,1\nstorm,0.25,9,1\n")
    assert margins == {"a": {0: 0.75, 9: 0.25}, "b": {1: 1}}


def test_observations_with_a_label_are_no_table(read):
    assert list(read("region,a,b\nN,5,0.5\nN,6,0.25\nS,7,0.5\nS,8,2\n")) == ["a", "b"]
    assert list(read(CLEAN, shape="observations")) == ["value", "probability"]


def test_probabilities_side_by_side_do_not_pass_for_observations(read):
    text = "loss,fire,flood\n0,0.9,0.5\n10,0.1,0.5\n"
    with pytest.raises(ValueError, match="'fire' sums to 1.*shape='observations'"):
        read(text)
    assert read(text, shape="observations").shape == (2, 3)


def test_rounded_probabilities_need_normalise(read):
    text = "risk,value,probability\n" + "".join(f"die,{value},0.333\n" for value in (1, 2, 3))
    with pytest.raises(
        ValueError, match="rows 2 to 4, column 'probability'.*'die' sum to 0.999.*normalise=True"
    ):
        read(text)
    margins = read(text, normalise=True)
    assert margins == {"die": dict.fromkeys((1, 2, 3), 1 / 3)} and "0.999" in margins.attrs["notes"][0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.9", "-0.9", "row 2, column 'probability': '-0.9' is negative"),
        ("0.9", "", "row 2, column 'probability'.* is blank"),
        ("0.9", "high", "row 2, column 'probability': 'high' is not a number"),
        ("1500", "", "row 3, column 'value'.* is blank"),
        ("1500", "lots", "row 3, column 'value': 'lots' is not a number"),
        ("fire,0,", ",0,", "row 2, column 'risk'.* must name the risk"),
    ],
)
def test_wrong_cells(read, old, new, message):
    with pytest.raises(ValueError, match=message):
        read(CLEAN.replace(old, new))
