import pytest

from bms_mesa import STRATEGIES, InputError, Strategy
from bms_mesa.games.strategies import LETTERS, C, D


@pytest.mark.parametrize(
    "spelling",
    [
        "CDCC",
        "cdcc",
        "1011",
        "[1,0,1,1]",
        "(1, 0, 1, 1)",
        (1, 0, 1, 1),
        "#12",
        11,
        "NON-TEMPTED pavlov",
    ],
)
def test_spellings_of_one_strategy(spelling):
    assert Strategy.parse(spelling) == (1, 0, 1, 1)


def test_names_in_the_literature():
    names = {"ALLC": 15, "alld": 0, "TFT": 10, "Pavlov": 9, "wsls": 9, "Grim": 8}
    assert {name: Strategy.parse(name).code for name in names} == names


def test_every_spelling_that_is_printed_reads_back():
    for code, strategy in enumerate(STRATEGIES):
        for text in (strategy.letters, strategy.vector, strategy.label, f"#{code + 1}"):
            assert Strategy.parse(text).code == code
    assert LETTERS[:4] == ["DDDD", "DDDC", "DDCD", "DDCC"]


def test_tft_copies_and_pavlov_keeps_what_paid():
    rounds = [(C, C), (C, D), (D, C), (D, D)]
    assert [Strategy.parse("TFT").reply(*last) for last in rounds] == [C, D, C, D]
    assert [Strategy.parse("Pavlov").reply(*last) for last in rounds] == [C, D, D, C]


@pytest.mark.parametrize(
    ("text", "message"), [("11", "spreadsheet"), ("Pavlof", "mean 'Pavlov'"), ("#17", "#1 to #16")]
)
def test_bad_spellings(text, message):
    with pytest.raises(InputError, match=message):
        Strategy.parse(text)
