"""Directions for signs, and the marks that American students write for units."""

import pytest

from reference.answers.number import NumberAnswer
from reference.errors import Refusal
from reference.family.loader import load_family
from reference.typed.answer import Answer, read_choice
from reference.typed.read import Chosen, Unreadable
from reference.units import parse_unit
from tests.exams import fixed, verdicts, write


def read(text, unit, positive=None, sign="signed"):
    return NumberAnswer(parse_unit(unit), sign, positive=positive).read(Answer(text), ".", {})


def value(*arguments, **settings):
    return read(*arguments, **settings).readings[0].value


@pytest.mark.parametrize(
    ("unit", "positive", "expected", "texts"),
    [
        ("kN", "up", 12.5, "12.5 kN ↑|12.5↑|↑ 12.5 kN|R_A = 12.5 kN (up)|+12.5 upwards|12,5 nach oben|12500 N, up"),
        ("kN", "up", -12.5, "12.5 kN ↓|12.5 down|-12.5 kN (down)|12.5 kN acting downward|12,5 kN navzdol|12,5 надолу"),
        ("kN", "up", 12.5, "12.5 kN rounded down|12.5 (zaokroženo navzdol)"),
        ("in", "down", -0.0628, "0.0628 in up|0.0628 in. ↑"),
        ("mm", "right", 0.21, "0.21 mm →|0.21 ->|0.21 mm to the right|0,21 nach rechts"),
        ("mm", "right", -0.21, "0.21 mm ←|0.21 mm <-|0.21 (left)|0,21 mm v levo"),
        ("deg", "anticlockwise", 31.7, "31.7° CCW|31.7° counter-clockwise|31.7 ↺|31,7° gegen den Uhrzeigersinn"),
        ("deg", "anticlockwise", -31.7, "31.7° CW|31.7° clockwise|31.7° ↻|31,7° по часовниковата стрелка"),
        ("deg", "anticlockwise", 31.7, "31,7° обратно на часовниковата стрелка|31.7° anti clockwise"),
        ("kN*m", "sagging", -18, "18 kNm hogging|-18 (hogging)"),
        ("kN", None, 0, "0 kN ↑"),
    ],
)
def test_a_direction_gives_the_sign(unit, positive, expected, texts):
    assert {text: value(text, unit, positive) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), expected)


@pytest.mark.parametrize(
    ("text", "unit", "positive", "reason"),
    [
        ("0.0628 in up", "in", None, 'which sign "up" has'),
        ("+0.0901° anticlockwise", "deg", None, 'which sign "anticlockwise" has'),
        ("12.5 kN clockwise", "kN", "up", 'which sign "clockwise" has'),
        ("-12.5 kN ↑", "kN", "up", "disagree"),
        ("+12.5 kN down", "kN", "up", "disagree"),
        ("12.5 kN ↑↓", "kN", "up", "disagree"),
        ("12.5 kN up or down", "kN", "up", ""),
        ("12.5 kN not up", "kN", "up", ""),
        ("↑", "kN", "up", "not a number"),
    ],
)
def test_a_direction_whose_sign_is_not_certain_goes_to_review(text, unit, positive, reason):
    result = read(text, unit, positive)
    assert isinstance(result, Unreadable)
    assert reason in result.reason


@pytest.mark.parametrize("text", ["2.6° clockwise", "2.6° CW", "2.6 ↺", "2.6° ↓"])
def test_a_direction_changes_nothing_where_no_sign_is_asked(text):
    assert value(text, "deg", sign="magnitude") == 2.6


def test_a_beam_takes_directions():
    """By hand: R_B = (20·3 + 10·2 + 30·8)/6 = 53.33 kN, R_A = 6.67 kN, M_B = −30·2 kN·m."""
    given = {"L": "6 m", "e": "2 m", "q": "10 kN/m", "a": "2 m", "c": "2 m", "F_1": "10 kN", "x_1": "2 m"}
    solved = fixed("beam-diagrams", {**given, "F_2": "30 kN"})
    marks = verdicts(solved, R_A="6.67 kN ↓", R_B="53.3 kN ↑", M_B="60 kNm hogging")
    assert (marks["R_B"], marks["M_B"]) == ("correct", "correct")
    assert marks["R_A"] != "correct"


@pytest.mark.parametrize(
    ("settings", "cure"), [('sign = "signed", positive = "north"', "up, down"), ('positive = "up"', 'sign = "signed"')]
)
def test_a_faulty_direction_is_refused(tmp_path, settings, cure):
    step = f'R = {{ formula = "F/2", unit = "kN", {settings} }}'
    path = write(tmp_path / "beam.toml", f'statement = "A beam."\nask = ["R"]\n[given]\nF = "2 kN"\n[steps]\n{step}\n')
    with pytest.raises(Refusal, match=f"positive.*{cure}"):
        load_family(path.name, tmp_path)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("1138#", "lb", 1138),
        ("1138 #", "kip", 1.138),
        ("12.5 k", "kip", 12.5),
        ("12.5K", "kip", 12.5),
        ("40 k-ft", "kip*in", 480),
        ("40 k'", "kip*ft", 40),
        ("2 k/'", "lb/ft", 2000),
    ],
)
def test_american_marks_for_pounds_and_kips(text, unit, expected):
    assert value(text, unit) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["W530x66", "W 530 X 66", "w530×66", "W530*66", "W530х66"])
def test_a_profile_is_named_with_any_sign_for_times(text):
    assert read_choice(text, {"W530×66": [], "W530×74": []}) == Chosen(("W530×66",))
