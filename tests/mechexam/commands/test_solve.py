import json

import pytest

from tests.exams import FAMILIES, I_SECTION, ROOT, read_json, refusal, run
from tests.simulation.student import SIZES

CASES = [case for path in sorted(ROOT.glob("tests/cases/*-examples.json")) for case in read_json(path)]


def arguments(given):
    return [f"{name}={value}" for name, value in given.items()]


def solve(family, given, *options):
    result = run("solve", family, *arguments(given), "--json", *options)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def case(family):
    return next(case["given"] for case in reversed(CASES) if case["family"] == family)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['family']}-{case.get('method', 'first')}")
def test_worked_example(case):
    methods = solve(case["family"], case["given"])["methods"]
    found = methods[case.get("method") or next(iter(methods))]
    for step, expected in case["expect"].items():
        if isinstance(expected, list) or expected[0].isalpha():
            assert found[step]["value"] == expected
        else:
            number, _, unit = expected.partition(" ")
            value = found[step]["value"] * SIZES[found[step]["unit"]]
            assert value == pytest.approx(float(number) * SIZES[unit], rel=case["tolerance_percent"] / 100)


def test_every_family_has_a_worked_example():
    assert {case["family"] for case in CASES} == set(FAMILIES)


def test_json_has_the_givens_and_each_method_s_range():
    solution = solve("i-section-shear", I_SECTION)
    assert solution["given"]["T"] == {"value": 6.1, "unit": "kN*m"}
    assert solution["methods"]["mid-line"]["tau_max"] == {
        "value": pytest.approx(382.738, abs=1e-3),
        "unit": "MPa",
        "low": pytest.approx(378.9, abs=0.05),
        "high": pytest.approx(386.6, abs=0.05),
    }


def test_steps_without_their_givens_are_left_out_and_say_what_they_need():
    section = {name: value for name, value in I_SECTION.items() if name != "T"}
    assert list(solve("i-section-shear", section)["methods"]["mid-line"])[-1] == "W_t"
    assert "tau_max is left out: it needs T." in run("solve", "i-section-shear", *arguments(section)).stdout


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_draws_what_is_missing(family):
    solution = solve(family, {}, "--seed", 3)
    assert solution == solve(family, {}, "--seed", 3) != solve(family, {}, "--seed", 4)
    assert solution["missing"] == {}
    assert "Method" in run("solve", family, "--seed", 3).stdout


def test_a_seed_keeps_what_is_given():
    assert solve("i-section-shear", {"T": "60 kN*m"}, "--seed", 1)["given"]["T"]["value"] == 60


def test_methods_that_are_off_or_outside_their_range_are_marked():
    thick = case("shaft-sizing") | {"k": "1.5"}
    assert list(solve("shaft-sizing", thick)["outside_range"]) == ["thin-wall"]
    assert "too thick for Bredt" in run("solve", "shaft-sizing", *arguments(thick)).stdout
    assert "tresca (off by default)" in run("solve", "cantilever-round", "--seed", 1).stdout


@pytest.mark.parametrize(
    ("family", "change", "words"),
    [
        ("i-section-shear", {"tf": "13 mm"}, 'no given "tf". Did you mean "t_f"?'),
        ("i-section-shear", {"T": "6.1 mm"}, "wrong dimension"),
        ("i-section-shear", {"T": "6.1"}, "has no unit"),
        ("i-section-shear", {"T": "6,1 kN*m"}, "decimal point"),
        ("i-section-shear", {"h": "-145 mm"}, "positive"),
        ("i-section-shear", {"t_f": "80 mm"}, "no room for the web"),
        ("shaft-sizing", {"k": "1"}, "no wall"),
        ("shrink-fit-temperature", {"D_F": "600 mm"}, "outside the ISO 286 table"),
        ("shrink-fit-temperature", {"D_F": "20 mm", "fit": "H7/t6"}, "no shaft t at 20 mm"),
        ("shrink-fit-temperature", {"T_shaft": "-300 degC"}, "absolute zero"),
        ("triangular-tube-twist", {"t": "9 mm"}, "too thick"),
        ("press-fit-design", {"T": "9000 N*m"}, "no fit works"),
        ("press-fit-check", {"fit": "H7/p6"}, "may slip"),
        ("thick-cylinder", {"d_i": "70 mm"}, "d_i < d_o"),
    ],
)
def test_bad_givens_are_refused_in_words(family, change, words):
    assert words in refusal("solve", family, *arguments(case(family) | change))


def test_a_misspelt_family_gets_a_suggestion():
    assert 'Did you mean "i-section-shear"?' in refusal("solve", "i-section-sheer")


@pytest.mark.sampled(every=10)
@pytest.mark.parametrize("family", FAMILIES)
def test_families_lists_and_describes(family):
    assert family in run("families").stdout
    assert all(heading in run("families", family).stdout for heading in ("Given", "Answer", "Method", "Mistake"))
