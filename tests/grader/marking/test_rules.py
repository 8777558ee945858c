"""The marking rules. Expected values are the course notes' and hand calculations from them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from generator.compose.composer import Composer
from templates.writers.dialects import PLAIN
from tests.exams import FAMILIES, I_SECTION, fixed, marked, variants, verdicts

SECTION = fixed("i-section-shear", I_SECTION)
SHAFT = {"F": "2 kN", "R": "0.3 m", "k": 1.1, "tau_allow": "90 MPa", "theta_allow": "0.25 deg/m", "G": "81000 MPa"}
TRIANGLE = {"F": "200 N", "R": "0.3 m", "L": "1.5 m", "B": "50 mm", "H": "40 mm", "t": "5 mm", "G": "81000 MPa"}
SHRINK = {
    "D_F": "60 mm", "fit": "H7/s6", "alpha_A": "11.5e-6 1/K", "alpha_I": "11.5e-6 1/K", "T_room": "20 degC",
    "T_shaft": "20 degC", "T_limit": "300 degC",
}  # fmt: skip
CYLINDER = {"d_i": "30 mm", "d_o": "60 mm", "p_i": "0 MPa", "p_o": "90 MPa", "E": "210 GPa", "nu": 0.3}
HOLLOW = {"T": "10 kN*m", "alpha": 0.8, "tau_allow": "80 MPa", "theta_allow": "0.5 deg/m", "G": "80 GPa", "L": "2 m"}
PRESS_FIT = {
    "D_F": "60 mm", "l_F": "70 mm", "D_A": "120 mm", "d_I": "0 mm", "E_A": "210 GPa", "E_I": "210 GPa", "nu_A": 0.3,
    "nu_I": 0.3, "Re_A": "490 MPa", "Re_I": "335 MPa", "S_A": 1.2, "S_I": 1.2, "S_R": 1.5, "K_A": 1.25, "mu": 0.14,
    "T": "600 N*m", "F_ax": "5 kN", "Rz_A": "6.3 um", "Rz_I": "4 um", "hole": "H7", "shaft_grade": 6,
}  # fmt: skip
PROBLEMS = {
    "tau_max": SECTION,
    "J_t": SECTION,
    "T": fixed("shaft-sizing", SHAFT, ask=["T"]),
    "phi": fixed("triangular-tube-twist", TRIANGLE, ask=["phi"]),
    **dict.fromkeys(("U_max", "T_hub", "below_limit"), fixed("shrink-fit-temperature", SHRINK)),
    "sigma_t_inner": fixed("thick-cylinder", CYLINDER),
    "fit": fixed("press-fit-design", PRESS_FIT),
    "D": fixed("hollow-shaft", HOLLOW),
}
TYPED = [
    ("tau_max", "correct", ["382.7", "397,2", "410", "382,7", "383", "3.827e2", "3,827·10^2", "3.827 x 10²", "≈ 383"]),
    (
        "tau_max",
        "correct",
        ["τ = 382.7", "382.7 MPa", "382,7MPa", "382.7 N/mm2", "382.7 N/mm²", "0.3827 GPa", "-382.7"],
    ),
    ("tau_max", "correct", ["382.7e6 Pa", "382,7 МПа", "382.7 Mpa", "382.7 mpa"]),
    ("tau_max", "wrong", ["374", "390", "403.4", "418", "382.7 mm"]),
    ("tau_max", "mistake", ["382.7 kPa", "501"]),
    ("tau_max", "unreadable", ["383 or 397", "383; 397", "abc", "nan", "inf", "1e999", "9**9**9", "=A1"]),
    ("tau_max", "blank", ["", "  ", "-", "/"]),
    ("J_t", "correct", ["207 191", "207\u00a0191", "207\u202f191", "207,191.35", "207.191,35", "207'191", "20.72 cm4"]),
    ("J_t", "correct", ["2.072e-7 m^4", "207,191", "207.191"]),
    ("J_t", "wrong", ["1e-8 m^4", "0"]),
    ("J_t", "mistake", ["-207191"]),
    ("T", "correct", ["1200 Nm", "1200 N m", "1.2 kNm", "1,2 kN·m", "1.2e6 Nmm"]),
    ("U_max", "correct", ["72 \u00b5m", "72 \u03bcm", "72 um", "0.072 mm"]),
    ("T_hub", "correct", ["211 °C", "211°C", "211 ºC", "211 ℃", "211 C", "484.5 K"]),
    ("phi", "correct", ["1,479", "1.479", "1.48°", "1,48 deg", "0.0258 rad"]),
    ("sigma_t_inner", "correct", ["−240", "–240"]),
    ("sigma_t_inner", "mistake", ["240"]),
    ("fit", "correct", ["H7/u6", "H7 / u6", "u6", "60 H7/u6", "H7/t6", "x6", "t6, u6"]),
    ("fit", "wrong", ["H7/s6", "H7/z6", "H8/u6", "H7/k6"]),
    ("fit", "unreadable", ["s6, t6"]),
    ("below_limit", "correct", ["Yes", "y", "TRUE"]),
    ("below_limit", "wrong", ["no"]),
    ("D", "correct", ["126", "126.0", "0.126 m", "125"]),  # with 0.1 D⁴, the least diameter is 124.8 mm
    ("D", "mistake", ["130"]),
    ("D", "wrong", ["127", "125.9"]),
]


def mark_of(solved, part, marking=None, **typed):
    return next(mark for mark in marked(solved, typed, **marking or {}).marks if mark.part.name == part)


def slips(mark):
    return [slip.name for slip in mark.slips]


@pytest.mark.parametrize(("part", "verdict", "text"), [(p, v, text) for p, v, texts in TYPED for text in texts])
def test_what_students_type(part, verdict, text):
    assert verdicts(PROBLEMS[part], **{part: text}) == {part: verdict}


@pytest.mark.parametrize("text", ["374", "390", "403.4", "418"])
@pytest.mark.parametrize("earlier", [("207191", "15938"), ("200000", "15400"), ("194000", "14900")])
def test_a_value_between_the_methods_does_not_follow_from_right_ones(text, earlier):
    assert mark_of(SECTION, "tau_max", J_t=earlier[0], W_t=earlier[1], tau_max=text).fraction == 0


def test_right_answers_to_three_figures_open_no_wide_range_for_their_difference():
    # 76.7² / (102² − 92.9²) = 3.317, and the true ratio is 3.246.
    solved, earlier = fixed("shaft-sizing", SHAFT), {"D_1": "76.7", "d": "92.9", "D": "102"}
    assert mark_of(solved, "mass_ratio", **earlier, mass_ratio="3.32").verdict == "correct"
    assert mark_of(solved, "mass_ratio", **earlier, mass_ratio="3.47").verdict == "wrong"


def test_yes_in_the_exam_s_language():
    assert verdicts(fixed("shrink-fit-temperature", SHRINK, language="bg"), below_limit="Да") == {
        "below_limit": "correct"
    }


def test_the_other_decimal_mark_is_noted_only_where_it_decides():
    assert mark_of(SECTION, "J_t", J_t="207.191").unusual_separator
    assert not mark_of(SECTION, "J_t", J_t="207,191").unusual_separator
    assert mark_of(SECTION, "J_t", J_t="0.207").verdict == "mistake"


def test_the_method_is_named_and_mixing_methods_costs_nothing():
    assert marked(SECTION, {"J_t": "199 636", "tau_max": "397"}).method == "clear-web"
    mixed = marked(SECTION, {"J_t": "207191", "W_t": "14895", "tau_max": "409.5"})
    assert (mixed.method, mixed.mixes_methods, [mark.fraction for mark in mixed.marks]) == ("full-web", True, [1, 1, 1])
    assert marked(SECTION, {}).method is None


def test_follow_through():
    # 180 000 / 13 = 13 846, and 6.1e6 / 13 846 = 440.6.
    assert verdicts(SECTION, J_t="180000", W_t="13846", tau_max="440.6") == {
        "J_t": "wrong", "W_t": "follow-through", "tau_max": "follow-through",
    }  # fmt: skip
    assert mark_of(SECTION, "tau_max", {"follow_through": 0.7}, J_t="180000", tau_max="440.6").fraction == 0.7
    assert verdicts(SECTION, J_t="180.000", tau_max="440.6")["tau_max"] == "follow-through"


def test_a_choice_follows_from_the_student_s_own_number():
    # The rise, (72 + 60) µm / (11.5e-6/K · 60 mm) = 191.3 K, is the work that comparing needs beside it.
    solved = fixed("shrink-fit-temperature", SHRINK, ask=["rise", "T_hub", "below_limit"])
    assert verdicts(solved, rise="191.3", T_hub="333", below_limit="no")["below_limit"] == "follow-through"
    assert verdicts(solved, rise="191.3", T_hub="123", below_limit="no")["below_limit"] == "wrong"


@pytest.mark.parametrize(("first", "second"), [("0", "0"), ("1", "0.0769"), ("-180000", "-13846")])
def test_nothing_follows_from_zero_one_or_an_impossible_value(first, second):
    assert mark_of(SECTION, "W_t", J_t=first, W_t=second).fraction == 0


def test_nothing_follows_from_one_number_in_every_box():
    solved = fixed("shaft-sizing", SHAFT, ask=["D_1_twist", "D_1"])
    assert verdicts(solved, D_1_twist="57", D_1="57") == {"D_1_twist": "wrong", "D_1": "wrong"}


def test_a_mistake_is_charged_at_the_first_part_that_it_spoils():
    first, second, third = marked(SECTION, {"J_t": "158161", "W_t": "", "tau_max": "501.4"}).marks
    assert (first.verdict, first.fraction, slips(first)) == ("mistake", 0.5, ["eta-left-out"])
    assert (second.verdict, third.verdict) == ("blank", "follow-through")


def test_the_order_of_asking_does_not_change_where_it_is_charged():
    solved = fixed("i-section-shear", I_SECTION, ask=["tau_max", "J_t"])
    assert verdicts(solved, J_t="158161", tau_max="501.4") == {"J_t": "mistake", "tau_max": "follow-through"}


def test_a_second_mistake_is_charged_too():
    # Without η, and then over the web's 11 mm: 158 161 / 11 = 14 378.
    assert slips(mark_of(SECTION, "W_t", J_t="158161", W_t="14378")) == ["thinner-wall"]


def test_slips_that_every_number_has():
    assert slips(mark_of(SECTION, "tau_max", tau_max="382.7 kPa")) == ["power-of-ten"]
    assert slips(mark_of(PROBLEMS["sigma_t_inner"], "sigma_t_inner", sigma_t_inner="240")) == ["sign"]


def test_a_method_that_is_not_accepted_is_explained():
    mark = mark_of(fixed("i-section-shear", I_SECTION, methods=["mid-line"]), "tau_max", tau_max="409.5")
    assert (mark.verdict, slips(mark)) == ("mistake", ["full-web"])


def test_a_date_that_became_a_number_goes_to_review():
    assert verdicts(PROBLEMS["phi"], phi="46164") == {"phi": "unreadable"}
    assert verdicts(SECTION, J_t="46164") == {"J_t": "wrong"}


def test_the_tolerance_widens_each_method_s_range():
    assert mark_of(SECTION, "tau_max", {"tolerance": 0.03}, tau_max="374").verdict == "correct"


def test_on_a_knife_s_edge_both_outcomes_are_right():
    solved = fixed("shrink-fit-temperature", SHRINK | {"T_limit": "211.2 degC"})
    assert [verdicts(solved, below_limit=text)["below_limit"] for text in ("yes", "no")] == ["correct"] * 2


@st.composite
def parts(draw):
    solved = draw(st.sampled_from(variants(draw(st.sampled_from(FAMILIES)))))
    return solved, draw(st.sampled_from(solved.question.parts)), draw(st.sampled_from(list(solved.values)))


ANYTHING = st.one_of(st.text(max_size=30), st.floats().map(repr), st.floats(-1e4, 1e6).map("{:.4g}".format))


@pytest.mark.slow
@given(parts(), st.data())
def test_the_value_in_our_solution_is_right_whatever_the_other_parts_hold(chosen, data):
    solved, part, method = chosen
    printed = PLAIN.write(Composer(solved.question).amount(part.step, solved.values[method][part.name]))
    others = {name: data.draw(ANYTHING) for name in solved.question.ask}
    mark = mark_of(solved, part.name, **others | {part.name: printed})
    assert (mark.verdict, mark.fraction) == ("correct", 1)


@pytest.mark.parametrize(
    ("part", "ends", "beyond"),
    [
        # 1 % either side of 2 · 2 kN · 0.3 m = 1200 N·m.
        ("T", ["1188", "1212"], ["1187.9", "1212.1"]),
        # Of -2 · 90 MPa · 60² / (60² - 30²) = -240 MPa.
        ("sigma_t_inner", ["-242.4", "-237.6"], ["-242.41", "-237.59"]),
        # Of the course notes' 207 191.35 mm⁴, which is 205 119.4 to 209 263.3.
        ("J_t", ["205120", "209263"], ["205119", "209264"]),
    ],
)
def test_both_ends_of_a_range_are_right_and_nothing_beyond_them(part, ends, beyond):
    right = [text for text in ends + beyond if verdicts(PROBLEMS[part], **{part: text})[part] == "correct"]
    assert right == ends


@pytest.mark.slow
@given(parts())
def test_marking_agrees_with_the_ranges_in_the_answer_key(chosen):
    solved, part, method = chosen
    right = solved.right[method][part.name]
    ends = (
        right.exactly
        if not part.step.kind.is_numeric
        else [f"{end / part.step.unit.factor:.12e}" for end in (right.low, right.high)]
    )
    assert {verdicts(solved, **{part.name: end})[part.name] for end in ends} == {"correct"}


@given(st.floats(30, 4000), st.sampled_from([("MPa", 1), ("GPa", 1e-3), ("N/mm²", 1), ("kPa", 1e3)]), st.booleans())
def test_a_value_keeps_its_verdict_in_any_unit_and_style(value, unit, comma):
    value = round(value, 1)
    text = f"{value * unit[1]:.6e} {unit[0]}".replace(".", "," if comma else ".")
    assert verdicts(SECTION, tau_max=text) == verdicts(SECTION, tau_max=str(value))
