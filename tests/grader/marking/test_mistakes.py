"""Named mistakes and slips, and the methods that a script fits."""

import pytest

from tests.exams import marked
from tests.grader.marking.small_families import SHAFT, STRIP, chain, last, marks, outcome, solved

TEN = "mistake power-of-ten"


def test_a_mistake_earns_the_exam_s_credit_or_the_family_s_if_that_is_less():
    assert [last(STRIP, {"mistake_credit": 0.4}, J=text).fraction for text in ("59328", "266976")] == [0.4, 0.25]


def test_where_several_fit_each_is_named_and_the_best_credit_counts():
    family = chain('[mistakes]\none = { x = "2*x", credit = 0.1 }\ntwo = { p = "74" }', x="p*q")
    assert (outcome(family, x="6142"), last(family, x="6142").fraction) == ("mistake one two", 0.5)


def test_a_mistake_that_is_made_again_is_not_charged_again():
    family = chain('[mistakes]\nless = { p = "20" }', x="p*q", y="p^2")
    mark = last(family, {"follow_through": 0.9}, x="1660", y="400")
    assert (mark.verdict, mark.fraction, [slip.name for slip in mark.slips]) == ("follow-through", 0.9, ["less"])


def test_a_mistake_is_found_on_top_of_the_student_s_own_answers():
    assert outcome(SHAFT, M="2600", M_eq="6600") == "mistake moments-added"
    assert outcome(SHAFT, M="260", M_eq="4260") == "wrong (withheld)"


def test_a_mistake_is_found_on_top_of_the_wrong_answers_alone():
    # a = 3071 is typed 0.9 % high but used exactly: (3071 − 2900) · 300 · 2.
    family = chain('[mistakes]\ntwice = { z = "2*z" }', a="p*q", b="q^2/p", z="(a - 2900)*b")
    assert outcome(family, a="3099", b="300", z="102600") == "mistake twice"
    assert outcome(family, a="3099", b="300", z="119400") == "mistake twice"


def test_a_mistake_that_changes_next_to_nothing_explains_nothing():
    family = chain('[mistakes]\ntiny = { y = "y*1.008" }', x="p*q", y="3*x")
    assert outcome(family, y="9360") == "wrong (near-miss)"  # 1.6 % above 9213
    assert outcome(family, x="2000", y="6100") == "wrong (near-miss)"


def test_a_wrong_choice_earns_nothing_of_its_own():
    assert outcome(STRIP, holds="no") == "wrong"  # without η it would not hold
    assert outcome(STRIP, J="59328", holds="no") == "follow-through"


@pytest.mark.parametrize(
    ("formula", "typed", "expected"),
    [
        ("199636", "2", "wrong"),
        ("199636", "2e6", "wrong"),
        ("199636", "2.0", "wrong"),
        ("199636", "199", TEN),
        ("199636", "2.00", TEN),
        ("199636", "200", TEN),
        ("199636", "1.99e17", TEN),
        ("199636", "1.99e18", "wrong"),
        ("199636", "196", "wrong"),
        ("200000", "2", TEN),
        ("382.7", "38", "wrong"),
        ("382.7", "38.0", TEN),
        ("382.7", "3.80e3", TEN),
        ("382.7", "0.0380", TEN),
        ("382.7", "380000000", "wrong"),
    ],
)
def test_a_slip_of_ten_needs_three_figures_or_the_exact_digits(formula, typed, expected):
    assert outcome(chain(x=f'formula = "p/37*{formula}*1 m", unit = "m"'), x=typed) == expected


def test_a_slip_says_what_it_is_and_shows_the_method():
    slips = [last(STRIP, {"mistake_credit": 0.3}, J=text) for text in ("786.24", "889920", "-78624")]
    assert [(*mark.slips[0], list(mark.fits), mark.fraction) for mark in slips] == [
        ("power-of-ten", "power-of-ten", -2, ["short"], 0.3),
        ("power-of-ten", "power-of-ten", 1, ["whole"], 0.3),
        ("sign", "sign", 0, ["short"], 0.3),
    ]


def test_a_slip_of_ten_is_waived_only_where_it_follows_from_the_earlier_one():
    assert outcome(STRIP, J="889920", W="74160") == "follow-through"
    assert outcome(STRIP, J="889920", tau="12.14") == "follow-through"
    assert outcome(STRIP, J="889920", W="7416", tau="1214") == TEN


def test_a_slip_of_sign_is_waived_only_where_it_follows_from_the_earlier_one():
    family = chain(x="p*q", y="3*x", z="q^2")
    assert outcome(family, x="-3071", y="-9213") == "follow-through"
    assert outcome(family, x="-3071", z="-6889") == "mistake sign"


def test_a_slip_is_found_on_top_of_a_plausible_answer_only():
    assert outcome(STRIP, J="70000", W="583.3") == TEN
    assert outcome(STRIP, J="70000", W="-5833") == "mistake sign"
    assert outcome(STRIP, J="5000", W="-416.7") == "wrong (withheld)"


def test_a_mistake_that_a_right_answer_rules_out_is_not_named():
    assert outcome(STRIP, W="22248") == "mistake third-left-out"
    assert outcome(STRIP, J="88992", W="22248") == "wrong (near-miss)"
    assert last(STRIP, J="88992", W="22248").doubt.why == (
        "fits the mistake third-left-out, which the student's right J rules out"
    )


def test_a_right_answer_that_the_mistake_leaves_alone_rules_nothing_out():
    mark = last(SHAFT, M="3000", D_min="79.86")  # 71.386 · ∛1.4
    assert ([slip.name for slip in mark.slips], mark.despite) == (["moments-added"], None)


def test_a_size_is_never_put_down_to_a_mistake_that_is_ruled_out():
    assert outcome(SHAFT, D="80") == "mistake moments-added"
    assert outcome(SHAFT, M_eq="5000", D="80") == "wrong"


@pytest.mark.parametrize(("typed", "slip"), [("182.0", "eta-left-out"), ("98.4", "long")])
def test_a_factor_or_a_method_can_be_changed_at_a_later_step(typed, slip):
    mark = last(STRIP, J="88992", W="7416", tau=typed)
    assert (mark.fraction, [one.name for one in mark.slips], mark.despite) == (0.5, [slip], "W")


def test_any_mistake_can_be_made_later_if_the_family_has_a_sentence_for_that():
    family = STRIP.replace("credit = 0.25", 'later = "It was dropped."')
    assert outcome(family, J="88992", W="22248") == "mistake third-left-out"


def test_a_mistake_that_nothing_contradicts_goes_before_one_made_later():
    family = chain('[mistakes]\nearly = { p = "74" }\nlate = { y = "2*y" }', x="p*q", y="3*x")
    assert outcome(family, x="3071", y="18426") == "mistake late"


def test_the_method_is_the_one_that_most_parts_fit_and_then_the_closest():
    mixed = marked(solved(STRIP), {"J": "88992", "W": "6552", "tau": "137.4"})
    assert (mixed.method, mixed.mixes_methods) == ("short", True)
    assert marked(solved(STRIP), {"J": "89500", "W": "6552"}).method == "short"
    assert marked(solved(STRIP), {"J": "88992", "W": "6580"}).method == "whole"
    # Two misses of 0.5 % against one of 0.1 % and one of 0.7 %.
    family = chain('[methods]\none = {}\ntwo = { x = "1006", y = "2024" }', x="p/37*1000", y="p/37*2000")
    assert marked(solved(family), {"x": "1005", "y": "2010"}).method == "two"
    plain = marked(solved(STRIP), {"J": "78624", "W": "6552", "tau": "555"})
    assert (plain.method, plain.mixes_methods) == ("short", False)


def test_a_mistake_shows_its_method_unless_that_is_not_accepted():
    methods = [marked(solved(STRIP), {"J": text}) for text in ("52416", "109728", "")]
    assert [(one.method, one.mixes_methods) for one in methods] == [("short", False), (None, False), (None, False)]


def test_what_cannot_be_marked_keeps_what_was_typed():
    problem = marked(solved(STRIP), {"holds": "no"})
    assert (problem.question, problem.solved.given) == (solved(STRIP).question, solved(STRIP).given)
    assert problem.marks[3].value == ("no",)
    found = marks(STRIP, J="1 or 2", W="7416 kg", holds="yes, no")
    assert [(mark.typed, mark.verdict, mark.fraction) for mark in found.values()] == [
        ("1 or 2", "unreadable", 0),
        ("7416 kg", "wrong", 0),
        ("", "blank", 0),
        ("yes, no", "unreadable", 0),
    ]
    assert found["J"].unreadable and found["holds"].unreadable
    assert found["W"].typed_unit.name == "kg"


def test_the_better_reading_of_a_decimal_mark_counts_and_is_carried_on():
    usual, other = last(STRIP, W="7,416"), last(STRIP, W="7.416")
    assert [(mark.verdict, mark.value, mark.unusual_separator) for mark in (usual, other)] == [
        ("correct", 7416, False),
        ("correct", 7416, True),
    ]
    assert outcome(STRIP, J="59.328", W="4944") == "follow-through"


@pytest.mark.parametrize(
    ("metres", "typed", "verdict"),
    [(22.5, "46164", "unreadable"), (22.5, "46164.0", "wrong"), (22.5, "61234", "wrong"), (1.2, "46164", "unreadable"),
     (31.5, "46164", "unreadable"), (32.1, "46164", "wrong"), (0.9, "46164", "wrong"), (4.6164, "46164", "mistake")],
)  # fmt: skip
def test_a_number_that_may_have_been_a_date_waits_for_a_person(metres, typed, verdict):
    mark = last(chain(x=f'formula = "p/37*{metres} m", unit = "m"'), x=typed)
    assert (mark.verdict, "date" in (mark.unreadable or "")) == (verdict, verdict == "unreadable")


def test_a_slip_of_ten_is_judged_in_the_unit_of_the_box():
    family = chain(x='formula = "p/37*199.636 deg", unit = "deg"')
    assert [outcome(family, x=text) for text in ("2", "2000")] == ["wrong", TEN]


def test_a_slip_misses_its_method_by_as_much_as_the_value_that_was_meant():
    assert [last(STRIP, J=text).fits for text in ("-78700", "787000")] == [{"short": pytest.approx(76 / 78624)}] * 2


def test_no_slip_leads_away_from_a_right_value_of_zero():
    assert outcome(chain(x='formula = "p - 37", sign = "signed"'), x="5") == "wrong"


def test_only_a_right_answer_that_was_passed_over_rules_a_mistake_out():
    assert outcome(STRIP, J="70000", W="22248") == "mistake third-left-out"
    family = chain('[mistakes]\nother = { q = "50" }', x="p*q", y="3*x", z="y*q")
    for y, z in (("8000", "400000"), ("9213", "460650")):
        mark = last(family, x="3071", y=y, z=z)
        assert (mark.verdict, mark.despite) == ("mistake", None)


def test_a_mistake_that_was_charged_is_taken_up_again_for_nothing():
    family = chain('[mistakes]\ntwice = { x = "2*x", z = "2*z" }', x="p*q", y="3*x", z="7*y")
    assert outcome(family, x="6142", y="9213", z="257964") == "follow-through twice"  # 4 · 21 · 3071


def test_a_size_is_not_changed_at_a_later_step():
    family = chain('[mistakes]\nother = { p = "50" }', x="p*q", n="ceil(x/70)")
    assert [outcome(family, x=x, n="60") for x in ("", "3071")] == ["mistake other", "wrong"]
    assert [outcome(SHAFT, D=size, sigma="120.7") for size in ("", "72")] == ["mistake oversized", "wrong (near-miss)"]


def test_a_mistake_may_have_no_value_on_top_of_the_student_s_answer():
    family = chain('[mistakes]\nless = { y = "sqrt(x - 2500)" }', x="p*q", y="sqrt(x)")
    assert outcome(family, x="2000", y="7") == "wrong"


def test_a_mistake_keeps_all_that_rounding_can_make_of_it():
    # 3071 may be written as 3070; and 2000 may stand for 2004.
    assert outcome(chain('[mistakes]\nless = { y = "x - 3069" }', x="p*q", y="7*x"), y="1.5") == "mistake less"
    family = chain('[mistakes]\nless = { n = "ceil(x/2000)" }', x="p*q*2", n="ceil(x/100)")
    assert outcome(family, x="2000", n="2") == "mistake less"


def test_a_mistake_may_have_no_value_at_all():
    assert outcome(chain('[mistakes]\nless = { y = "sqrt(x - 4000)" }', x="p*q", y="sqrt(x)"), y="7") == "wrong"


def test_a_slip_is_found_on_top_of_the_plausible_reading_and_of_the_last_answer():
    assert [outcome(STRIP, J=text, W="583.3") for text in ("70.000", "70,000")] == [TEN, TEN]
    assert outcome(STRIP, J="5", W="6000", tau="1500") == TEN


def test_nothing_follows_from_the_reading_that_was_not_taken():
    assert outcome(chain(x="p*q", y="x + 500"), x="3.071", y="503.07") == "wrong"


def test_a_list_of_right_and_wrong_choices_waits_for_a_person():
    fits = "(60 mm, 'H7', 6"  # of these, t6 gives 36 to 85 µm, and s6 only 23 µm at the least
    family = chain(fit=f'formula = "right_fits{fits}, 30 um, 110 um)", options = "offered_fits{fits})"')
    found = [last(family, fit=text) for text in ("t6, u6", "s6, t6", "r6, s6")]
    assert [mark.verdict for mark in found] == ["correct", "unreadable", "wrong"]
    assert found[1].unreadable == "it lists both right and wrong choices"
