"""Follow-through is earned by work. Each safeguard has a script that nothing else stops, beside one that passes."""

import pytest

from tests.grader.marking.small_families import SHAFT, STRIP, chain, last, marks, outcome, solved

FOLLOWS, WITHHELD = "follow-through", "wrong (withheld)"
SQUARE = chain(x="p*q", y="x^2/7")  # x = 3071


def signed(formula):
    return f'formula = "{formula}", sign = "signed"'


def carried(family, x):
    """For a family in which y = x²/7."""
    return outcome(family, x=str(x), y=f"{x**2 / 7:.5g}")


def test_it_earns_the_exam_s_share_and_is_no_reason_for_review():
    found = marks(STRIP, {"follow_through": 0.8}, J="70000", W="5833", tau="154.3")
    assert [(found[part].fraction, found[part].doubt) for part in ("J", "W", "tau")] == [(0, None), *[(0.8, None)] * 2]


def test_it_passes_over_a_blank_or_a_wrong_box():
    assert outcome(STRIP, J="70000", tau="154.3") == FOLLOWS
    assert outcome(STRIP, J="70000", W="3100", tau="154.3") == FOLLOWS


def test_from_right_answers_it_is_worth_the_whole_part():
    # 3100 is within 1 % of x, and its square is 1.9 % high.
    mark = last(SQUARE, {"follow_through": 0.5}, x="3100", y="1372857")
    assert (mark.verdict, mark.fraction) == (FOLLOWS, 1)


def test_a_wrong_answer_may_have_had_more_figures_in_the_calculator_and_a_right_one_is_taken_as_typed():
    family = chain(x="p*q/30", y="(x - 90)^2")  # x = 102.37
    assert outcome(family, x="110", y="416") == FOLLOWS  # (110.4 − 90)²
    assert outcome(family, x="103", y="169") == FOLLOWS
    assert outcome(family, x="103", y="179.6") == "wrong"  # (103.4 − 90)²


def test_it_follows_from_either_reading_of_a_decimal_mark():
    assert outcome(STRIP, J="70.000", W="5833") == FOLLOWS
    assert outcome(STRIP, J="70,000", W="5833") == FOLLOWS


def test_it_follows_from_the_digits_before_a_wrong_unit():
    assert outcome(SHAFT, M_eq="5600 N", D_min="74.13") == FOLLOWS  # 71.386 · ∛1.12
    assert outcome(STRIP, J="5000 N", W="416.7") == WITHHELD


def test_it_follows_from_the_magnitude_where_either_sign_is_right():
    family = chain(x='formula = "p*q", sign = "magnitude"', y="x^3/7")
    assert outcome(family, x="-2000", y="1.143e9") == FOLLOWS


@pytest.mark.parametrize(("x", "expected"), [(300, WITHHELD), (315, FOLLOWS), (30000, FOLLOWS), (31500, WITHHELD)])
def test_an_unexplained_answer_must_be_within_a_factor_of_ten(x, expected):
    assert carried(SQUARE, x) == expected


def test_an_explained_answer_may_be_further_out():
    assert carried(SQUARE, 3071000) == FOLLOWS


@pytest.mark.parametrize(
    "formula",
    [
        "q^2 - 6888.5",
        "-(6888.5 - q^2)",
        "-6888.5 + q^2",
        "abs(q^2 - 6888.5)",
        "(q^2 - 6888.5)*p/p",
        "q^2 - 6888.5 if q > p else p",
        "p if q < p else q^2 - 6888.5",
    ],
)
def test_a_signed_value_is_measured_against_its_terms(formula):
    family = chain(x=signed(formula), y="x^2/7")  # 6889 − 6888.5
    assert [carried(family, x) for x in (0.002, -700, 68000, 70000)] == [FOLLOWS, FOLLOWS, FOLLOWS, WITHHELD]


def test_the_terms_of_earlier_signed_steps_count_and_those_of_other_steps_do_not():
    steps = {"x": signed("2*w"), "y": "x^2/7"}
    assert carried(chain(w=signed("q^2 - 6888.2"), **steps), 900) == FOLLOWS
    assert carried(chain(w="q^2 - 6888.2", **steps), 900) == WITHHELD


def test_terms_that_hardly_cancel_excuse_no_tiny_value():
    assert carried(chain(x=signed("q - p"), y="x^2/7"), 0.3) == WITHHELD  # 83 − 37
    assert carried(chain(x=signed("q - q/2"), y="x^2/7"), 0.3) == FOLLOWS


def test_nothing_follows_from_an_unexplained_one():
    family = chain(x='formula = "q/p * 1 m", unit = "m"', y='formula = "x^2/7", unit = "m^2"')  # x = 2.243 m
    assert [carried(family, x) for x in (1, 1.1)] == [WITHHELD, FOLLOWS]


def test_nothing_follows_from_zero():
    family = chain(x=signed("q^2 - 6888.5"), y="(x + 5)^2")
    assert [outcome(family, x=x, y=y) for x, y in (("0", "25"), ("2", "49"))] == [WITHHELD, FOLLOWS]


def test_a_zero_earns_nothing_unless_it_is_right():
    family = chain('[mistakes]\nnone = { x = "q - 83" }', x=signed("q - p"), y=signed("p - 37"))
    assert (outcome(family, x="0"), outcome(family, y="0")) == ("wrong", "correct")


def test_nothing_follows_from_an_impossible_value():
    assert carried(SQUARE, -2000) == WITHHELD
    assert carried(chain(x=signed("p*q"), y="x^2/7"), -2000) == FOLLOWS


def test_nothing_follows_from_a_temperature_below_absolute_zero():
    family = chain(given='t = { value = "20 degC" }', x='formula = "t + 2*q*1 K", unit = "degC"', y="((x - t)/1 K)^2")
    assert outcome(family, x="-270", y="84100") == FOLLOWS
    assert outcome(family, x="-280", y="90000") == WITHHELD


def test_an_impossible_value_follows_only_from_explained_answers():
    family = chain('[mistakes]\nhalf = { x = "x/2" }', x="p*q", y="(x - 2500)*7")
    assert last(family, x="2000", y="-3500").doubt.why == "follows from the student's x, but the value is impossible"
    assert outcome(family, x="1535.5", y="-6751") == FOLLOWS


def test_nothing_follows_from_an_answer_for_which_the_formulas_do_not_hold():
    assert outcome(STRIP, W="1100", tau="818.2") == FOLLOWS
    why = last(STRIP, W="900", tau="1000").doubt.why
    assert why == "follows from the student's W, but with W as typed, W > 1000 mm^3 does not hold"


def test_few_figures_do_not_open_a_range_of_more_than_a_tenth():
    # 201 may stand for 200.5 to 201.5, which round to 200 and 202, so y may be anything up to 1400.
    family = chain(x="p*q/10", y="(x - 200)*700")
    found = [outcome(family, x="201", y=y) for y in ("625", "635", "765", "775", "1390", "1450")]
    assert found == [WITHHELD, FOLLOWS, FOLLOWS, WITHHELD, WITHHELD, "wrong"]
    assert "x typed to so few digits" in last(family, x="201", y="900").doubt.why


# a = 3071 and b = 186.19, for which the student invents 2000 and 300. w = 120 shows work.
@pytest.mark.parametrize(
    ("formula", "typed"),
    [
        ("a", "2000"),
        ("max(a, b)", "2000"),
        ("min(a, b)", "300"),
        ("a + b", "2300"),
        ("a - b", "1700"),
        ("a/2", "1000"),
        ("(a + b)/2", "1150"),
        ("2*a", "4000"),
        ("ceil(a + 0.5)", "2001"),
        ("ceil(b + 4.5)", "305"),
        ("floor(b - 4.5)", "295"),
        ("a > 9*b", "no"),
        ("q*(a/2000)^3", "83"),
    ],
)
def test_a_step_that_takes_no_work_earns_marks_only_beside_work(formula, typed):
    family = chain(a="p*q", b="q^2/p", z=formula, w="p + q")
    assert outcome(family, a="2000", b="300", z=typed) == WITHHELD
    assert outcome(family, a="2000", b="300", w="120", z=typed) == FOLLOWS


@pytest.mark.parametrize(
    ("formula", "typed"), [("3*a", "6000"), ("a/3", "667"), ("ceil(b + 6.5)", "307"), ("ceil(a/24.2)", "83")]
)
def test_any_other_step_is_work_itself(formula, typed):
    assert outcome(chain(a="p*q", b="q^2/p", z=formula), a="2000", b="300", z=typed) == FOLLOWS


def test_adding_up_three_boxes_is_no_work():
    family = chain(a="p*q", b="q^2/p", c="p^2", z="a + b + c")
    doubt = last(family, a="2000", b="300", c="900", z="3200").doubt
    assert doubt.why.startswith("follows from the student's a and b and c, but that takes no more than copying")
    assert outcome(family.replace("b + c", "b + c/1e6"), a="2000", b="300", c="900", z="2300") == WITHHELD


@pytest.mark.parametrize(("formula", "typed"), [("a", "2"), ("a*1000", "2000")])
def test_a_copy_is_one_in_another_unit_too(formula, typed):
    family = chain(a='formula = "p*q*1 mm", unit = "mm"', z=f'formula = "{formula}", unit = "m"')
    assert outcome(family, a="2000", z=typed) == WITHHELD


def test_a_size_is_rounded_in_its_own_unit_and_interval():
    family = chain(a='formula = "p*q*1 mm", unit = "m"', z='formula = "ceil(a + 400 mm, 100 mm)", unit = "m"')
    assert outcome(family, a="2.05", z="2.5") == WITHHELD
    assert outcome(family.replace("400 mm", "600 mm"), a="2.05", z="2.7") == FOLLOWS


def test_a_formula_that_the_student_s_numbers_reduce_to_a_copy_is_no_work():
    assert outcome(SHAFT, M="29000", M_eq="29200") == WITHHELD  # √(29 000² + 4000²) = 29 275
    assert outcome(SHAFT, M="350", M_eq="4015") == WITHHELD  # as good as T
    assert outcome(SHAFT, M="9000", M_eq="9849") == FOLLOWS


def test_a_mistake_that_takes_no_work_earns_no_more_than_follow_through_would():
    assert outcome(SHAFT, D_min="64.2", D="64") == WITHHELD


@pytest.mark.parametrize(
    ("work", "expected"),
    [
        ({"J": "88992"}, FOLLOWS),
        ({"J": "59328"}, FOLLOWS),
        ({"J": "70000", "W": "5833"}, FOLLOWS),
        ({"J": "70000"}, WITHHELD),
        ({"J": "70000", "W": "17500"}, WITHHELD),  # the third left out, on top of an unexplained answer
        ({"J": "268000"}, FOLLOWS),  # without the third it is 266 976, and 267 500 is within 0.2 % of that
        ({"J": "266000"}, FOLLOWS),
        ({"J": "267600"}, WITHHELD),  # in the mistake's range, but no nearer than a guess may come
        ({"J": "266300"}, WITHHELD),
        ({"J": "70000", "W": "22248"}, WITHHELD),  # the same, as if that answer were not there
        ({"J": "70000", "W": "5880"}, WITHHELD),  # carried on, but 0.8 % out
        ({"J": "abc"}, WITHHELD),
    ],
)
def test_work_is_a_number_that_is_right_explained_or_carried_on(work, expected):
    assert outcome(STRIP, **work, tau="300", holds="no") == expected


@pytest.mark.parametrize(
    ("formula", "typed", "expected"),
    [
        ("q", "83", WITHHELD),
        ("q", "83.05", WITHHELD),
        ("q", "83.2", FOLLOWS),
        ("54*p", "2000", WITHHELD),
        ("81*p", "3000", WITHHELD),
    ],
)
def test_a_right_number_that_is_a_copy_of_a_given_or_of_a_box_is_no_work(formula, typed, expected):
    family = chain(a="p*q*2", w=formula, c="q^2", z="a/2")
    assert outcome(family, a="2000", w=typed, c="3000", z="1000") == expected


def test_a_mistake_that_is_carried_through_costs_marks_once_however_roughly_it_was_worked():
    assert outcome(STRIP, J="59700", tau="181", holds="no").startswith(FOLLOWS)
    assert outcome(STRIP, tau="181", holds="no") == "follow-through eta-left-out"


def test_a_right_number_that_a_later_box_rightly_repeats_is_work():
    family = chain(w="p + q", v="w", a="p*q", z="a/2")
    assert outcome(family, w="120", v="120", a="2000", z="1000") == FOLLOWS


def test_a_given_is_copied_as_printed_or_converted_and_only_if_it_is_printed():
    def halved(given, formula, typed):
        family = chain(given=f"g = {{ {given} }}", w=f'formula = "{formula}", unit = "m"', a="p*q", z="a/2")
        return outcome(family, w=typed, a="2000", z="1000")

    assert halved('value = "450 mm"', "g", "0.45") == WITHHELD
    assert halved('value = "450 mm"', "g*1000", "450") == WITHHELD
    assert halved('value = "450 N"', "g*1 mm/1 N", "0.45") == FOLLOWS
    assert halved('value = "450 mm", hidden = true', "g", "0.45") == FOLLOWS


def test_withheld_follow_through_goes_to_review_even_where_a_mistake_fits():
    # 900 000 is 10.1 times J, in too few figures to be a slip of ten. W is 75 000, and ten times 7416 is 74 160.
    assert outcome(STRIP, J="9e5", W="74800") == "mistake power-of-ten (withheld)"


def test_the_order_of_asking_changes_nothing():
    found = marks(solved(STRIP, ask=("tau", "J")), J="70000", tau="154.3")
    assert [(part, mark.verdict) for part, mark in found.items()] == [("tau", FOLLOWS), ("J", "wrong")]


def test_a_wide_range_excuses_no_invented_answer():
    assert outcome(chain(x="p*q*10", y="(x - 200)*700"), x="201", y="700") == WITHHELD


def test_a_wrong_least_size_may_have_had_more_figures():
    assert [outcome(SHAFT, M="3000", D_min="64", D=size) for size in ("64", "65")] == [FOLLOWS, FOLLOWS]
