import math

import pytest
import sympy
from hypothesis import example, given
from hypothesis import strategies as st

from reference.errors import Refusal
from reference.formulas.dimensions import expect, kind_of
from reference.formulas.formula import formula
from reference.formulas.parser import parse
from reference.formulas.symbolic import symbol, symbolic
from reference.formulas.tree import Apply, Word, walk
from reference.tables.lookup import lookup_of
from reference.units import Dimension
from tests.exams import FAMILIES, family, variants

VALUES = {"a": 3.0, "b": 4.0, "lambda": 2.0, "pi": math.pi}
KINDS = {"F": Dimension(force=1), "d": Dimension(length=1), "n": Dimension(), "fit": "text"}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sqrt(a^2 + b**2)", 5),
        ("-a^2", -9),
        ("2^3^0", 2),
        ("a/b*2", 1.5),
        ("lambda·π", 2 * math.pi),
        ("cbrt(-8)", -2),
        ("a if a > b else b", 4),
        ("1 < a <= 3", True),
        ("1.5 kN + 2 [kN*m] / 1 m", 3500),
        ("2 cm^2", 200),
        ("sin(30 deg)", 0.5),
        ("ceil(0.1*3*10)", 3),
        ("ceil(a, 5)", 5),
        ("round(12.5, 5)", 15),
    ],
)
def test_value(text, value):
    assert formula(parse(text))(VALUES) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').system('true')", "a.real", "a[0]", "(lambda: 1)()", "open('x')", "eval('1')", "a; b", "a = 1",
        "[a for a in b]", "f'{a}'", "a @ b", "a // b", "a % b", "sqrt(*a)", "sqrt(x=a)", "(a, b)", "()", "",
        "2 a", "a b",
        "(a)(b)", "1,5*a", "9**9**9", "(a^20)^20", "a^(1e30*1e30)", "1e999", "a/0", "(-8)^0.5",
        "(" * 240 + "a" + ")" * 239, "-" * 100 + "a", "a+" * 300 + "a", "sqrt(a, b)", "a\0",
    ],
)  # fmt: skip
def test_what_is_not_a_formula_is_refused(text):
    with pytest.raises(Refusal):
        parse(text)


@pytest.mark.parametrize("text", ["a/(b - 4)", "sqrt(a - b)", "(a - b)^0.5", "ln(a - 3)", "exp(1000*a)", "10^(a*200)"])
def test_no_value_is_a_refusal_and_never_nan_or_complex(text):
    with pytest.raises(Refusal, match=r"divides by zero|no real value"):
        formula(parse(text))(VALUES)


@pytest.mark.parametrize("text", ["F/d^2", "cbrt(F*d)^3/d^3", "max(F/d^2, 0)", "140 MPa * n^n", "abs(-F)/sqrt(d^4)"])
def test_dimensions_that_match(text):
    assert kind_of(parse(text), KINDS) == Dimension(force=1, length=-2)


@pytest.mark.parametrize(
    "text", ["F/d", "F/d^2 + 1", "sin(d)*F/d^2", "F/d^n", "fit*F/d^2", "F > 2", "F/d^2 if n else 0"]
)
def test_dimensions_that_do_not(text):
    with pytest.raises(Refusal):
        expect(parse(text), Dimension(force=1, length=-2), KINDS)


PIECES = [
    "F",
    "d",
    "n",
    "fit",
    "2",
    "0",
    "1e9",
    "mm",
    "'a'",
    "max(",
    "sqrt(",
    "ceil(",
    " if ",
    " else ",
    "==",
    *"()+-*/^,< ",
]


@given(st.one_of(st.text(), st.lists(st.sampled_from(PIECES), max_size=12).map("".join)))
@example("ceil(n, 0)")
@example("rectangle_table()*2")
def test_any_text_gives_a_value_or_a_refusal(text):
    try:
        kind_of(tree := parse(text), KINDS)
        value = formula(tree)({"F": 2.0, "d": -3.0, "n": 0.5, "fit": "H7/s6", "pi": math.pi})
    except Refusal as refusal:
        assert str(refusal).endswith((".", "?"))
    else:
        assert isinstance(value, bool | str) or math.isfinite(value)


@pytest.mark.sampled(every=10)
@pytest.mark.parametrize("name", FAMILIES)
def test_each_compiled_formula_agrees_with_sympy(name):
    solved, compared = variants(name)[0], 0
    for method, values in solved.values.items():
        numbers = {symbol(key): value for key, value in values.items() if isinstance(value, float) and key != "pi"}
        numbers |= {symbol(key): symbolic(Word(value)) for key, value in values.items() if isinstance(value, str)}
        for step in family(name).methods[method].route.steps:
            looks_up = any(isinstance(node, Apply) and lookup_of(node.operator) for node in walk(step.formula.tree))
            if step.kind.is_numeric and not looks_up:
                compared += 1
                assert float(sympy.N(symbolic(step.formula.tree).subs(numbers))) == pytest.approx(values[step.name])
    assert compared >= 4
