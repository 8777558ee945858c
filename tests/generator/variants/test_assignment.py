from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from generator.variants.assignment import issue
from generator.variants.pool import VariantPool, take_census
from reference.errors import Refusal
from reference.exam.codes import ALPHABET, is_well_formed
from reference.exam.exam_file import ExamShape, ProblemShape
from reference.exam.model import compile_exam
from reference.exam.student import Student
from tests.exams import CORE, FAMILIES, I_SECTION, deal, family, question, variants

# 21 torques on one section, of which those up to 2.9 kN·m keep all three methods' stresses within 200 MPa.
FEW = I_SECTION | {"T": {"min": "2 kN*m", "max": "4 kN*m", "step": "0.1 kN*m"}}


def issued(ids, *, seed=1, nameless=0, names=CORE, **posing):
    shape = ExamShape(title="", seed=seed, problem=[ProblemShape(family=name, **posing) for name in names])
    exam = compile_exam(shape, {name: family(name) for name in FAMILIES})
    return issue(exam, [Student(one) for one in ids], nameless, (), lambda amount: None)


@given(st.sampled_from(FAMILIES), st.integers())
def test_a_drawn_variant_meets_its_conditions(name, seed):
    (solved,) = deal(question(name), 1, seed)
    for values in solved.values.values():
        assert all(condition.formula(values) for condition in (*family(name).require, *family(name).realistic))
    for key, quantity in solved.given.items():
        assert family(name).givens[key].formula or quantity in family(name).givens[key].values
    for right in solved.right.values():
        for part in solved.question.parts:
            accepted = right[part.name]
            if part.step.kind.repetition:  # a direction's tolerance is a share of one radian
                assert 0.00999 <= (accepted.high - accepted.low) / 2 <= 0.05
            elif not part.step.kind.is_exact:
                assert 0.00999 <= accepted.width <= 0.05
            elif not isinstance(accepted.value, tuple):
                assert accepted.exactly == (accepted.value,)


@settings(max_examples=15)
@given(st.lists(st.text(min_size=1, max_size=8), min_size=2, max_size=8, unique=True), st.integers(), st.randoms())
def test_numbers_do_not_depend_on_the_roster_s_order(ids, seed, chance):
    shuffled = chance.sample(ids, len(ids))
    assert {one.student: one for one in issued(ids, seed=seed)[0]} == {
        one.student: one for one in issued(shuffled, seed=seed, nameless=1)[0][:-1]
    }


def test_the_order_does_not_matter_when_variants_are_scarce():
    ids = list("abcdefghij")
    forwards, backwards = (issued(order, names=["i-section-shear"], given=FEW)[0] for order in (ids, ids[::-1]))
    assert forwards == backwards[::-1]
    assert sorted(one.problems[0].given["T"].value for one in forwards) == [n / 10 for n in range(20, 30)]


def test_too_few_variants_are_counted_and_explained():
    with pytest.raises(Refusal, match=r"problem 1: .* only 10 distinct variants .* 11 are needed.*tau_max <= 200 MPa"):
        issued([], nameless=11, names=["i-section-shear"], given=FEW)


def test_students_differ_in_a_given_that_an_asked_answer_depends_on():
    section = I_SECTION | {"h": ["140 mm", "145 mm", "150 mm"], "T": ["1 kN*m", "2 kN*m"]}
    with pytest.raises(Refusal, match="only 3 distinct"):
        issued([], nameless=4, names=["i-section-shear"], given=section, ask=["J_t"])


def test_a_fixed_problem_is_shared_and_the_other_rules_only_warn():
    class_, notes = issued(["a", "b"], names=["i-section-shear"], given=I_SECTION)
    assert class_[0].problems[0].given == class_[1].problems[0].given
    assert any("share" in note for note in notes)
    assert any("tau_max <= 200 MPa" in note for note in notes)


@pytest.mark.parametrize("given", [{"T": "60 kN*m"}, {"t_f": "8 mm", "t_w": "12 mm"}])
def test_a_fixed_value_is_used_even_where_it_is_not_realistic(given):
    class_, notes = issued(list("abcdef"), names=["i-section-shear"], given=given)
    assert all(str(one.problems[0].given[name]) == value for one in class_ for name, value in given.items())
    assert any("realistic" in note for note in notes)


def test_impossible_geometry_is_refused_even_when_fixed():
    with pytest.raises(Refusal, match="no room for the web"):
        issued(["a"], names=["i-section-shear"], given={"h": "20 mm", "t_f": "12 mm"})


def test_a_problem_may_offer_several_families():
    class_, _ = issued([], nameless=40, names=[["hollow-shaft", "i-section-shear"]])
    assert {one.problems[0].family for one in class_} == {"hollow-shaft", "i-section-shear"}


@pytest.mark.slow
@pytest.mark.parametrize("name", CORE)
def test_ten_thousand_distinct_variants_are_dealt(name):
    deck = VariantPool(question(name), 1)
    assert all(deck.deal(str(holder)) for holder in range(10_000))
    assert deck.dealt == 10_000


def test_a_small_census_is_exact():
    census = take_census(question("i-section-shear", given=FEW))
    assert (census.distinct, census.is_exact) == (10, True)
    assert list(census.rejections.values()) == pytest.approx([11 / 21])


@pytest.mark.slow
def test_a_large_census_is_near_a_count_made_apart_from_the_family():
    b, t_f, t_w = 100, 16, 8
    heights, torques = range(130, 251), range(500, 12_001, 10)  # mm, and N·m

    def is_realistic(h, torque):
        # The flanges' width and the web's height by mid-lines, with a clear web, and with a full web.
        cuts = [(b, h - t_f), (b, h - 2 * t_f), (b - t_w, h)]
        stresses = [1000 * torque * t_f / (1.31 / 3 * (2 * flange * t_f**3 + web * t_w**3)) for flange, web in cuts]
        return min(stresses) >= 30 and max(stresses) <= 200

    given = {
        "b": f"{b} mm",
        "t_f": f"{t_f} mm",
        "t_w": f"{t_w} mm",
        "h": {"min": "130 mm", "max": "250 mm", "step": "1 mm"},
        "T": {"min": "500 N*m", "max": "12000 N*m", "step": "10 N*m"},
    }
    census = take_census(question("i-section-shear", given=given))
    count = sum(is_realistic(h, torque) for h in heights for torque in torques)
    assert not census.is_exact
    # A third of 3000 draws pass, so the standard error is under 3 %.
    assert census.distinct == pytest.approx(count, rel=0.08)


@pytest.mark.sampled(every=10)
@pytest.mark.parametrize("name", FAMILIES)
def test_each_family_has_far_more_than_ten_thousand_variants(name):
    # An estimate from a sample, hence the margin.
    assert take_census(question(name)).distinct > 15_000


@pytest.mark.sampled(every=10)
@pytest.mark.parametrize("name", FAMILIES)
def test_guessing_a_choice_does_not_pay(name):
    choices = [step.name for step in family(name).steps.values() if not step.kind.is_numeric]
    # Such a choice varies only where it is asked, which is also where it could be guessed.
    waiting = [one.if_asked for one in family(name).vary if one.if_asked not in ("", *family(name).ask)]
    class_ = deal(question(name, ask=[*family(name).ask, *waiting]), 300) if waiting else variants(name)
    counts = Counter(
        (step, choice)
        for solved in class_
        for step in choices
        for choice in (solved.first[step] if isinstance(solved.first[step], tuple) else [solved.first[step]])
    )
    assert max(counts.values(), default=0) <= 0.8 * len(class_)


def test_both_criteria_get_to_govern():
    stiffness = sum(one.first["D_1_twist"] > one.first["D_1_strength"] for one in variants("shaft-sizing"))
    assert 100 < stiffness < 200


def test_codes_are_unique_and_catch_any_one_typo():
    class_, _ = issued([], nameless=50)
    codes = [code for one in class_ for code in (one.code, *(problem.code for problem in one.problems))]
    assert len(set(codes)) == 200
    assert set(ALPHABET).isdisjoint("0O1ILAEU")
    for code in codes:
        assert is_well_formed(code)
        typos = {code[:at] + other + code[at + 1 :] for at in range(len(code)) for other in ALPHABET} - {code}
        assert not any(map(is_well_formed, typos))
