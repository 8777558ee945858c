import pytest

from templates.model.document import Text
from templates.model.maths import Amount, Symbol
from templates.writers.dialects import HTML, LATEX, MOODLE, PLAIN, TYPST
from templates.writers.line_breaks import InlineFormula, breakable, with_formulas


def text(written):
    """Every second piece between bars is a symbol."""
    return Text(Symbol(piece) if index % 2 else piece for index, piece in enumerate(written.split("|")) if piece)


def formulas(whole):
    return [PLAIN.write(piece) for piece in with_formulas(whole) if isinstance(piece, InlineFormula)]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("Its bore is |d| = |α|·|D|. The rest", ["d = α·D."]),
        ("both |σ| = |M|/|W| and |τ| = |T|/(2|W|) are", ["σ = M/W", "τ = T/(2W)"]),
        ("take tan |φ| = |f|/|R|.", ["tan φ = f/R."]),
        ("so |e| − |E| ≥ |U|, and", ["e − E ≥ U,"]),
        ("the torque |n|·|M| acts", ["n·M"]),
        ("it ends at h/b = 10 or 2·k", ["h/b = 10", "2·k"]),
        ("a torque |T|, and/or a force (|F|).", []),
        ("so |a| = " + " + ".join(["|b|"] * 9) + " = |c| + |d|", ["a =", "b + " * 8 + "b =", "c + d"]),
        ("so " + " + ".join(["|b|"] * 30), []),
    ],
)
def test_formulas_are_found_and_the_text_stays_the_same(written, expected):
    assert formulas(text(written)) == expected
    assert PLAIN.write(text(written)) == written.replace("|", "")


def test_a_symbol_stays_with_its_value():
    assert formulas(Text(("for ", Symbol("D"), "\u00a0=\u00a0", Amount("5"), " only"))) == ["D\u00a0=\u00a05"]


@pytest.mark.parametrize(
    ("dialect", "kept"),
    [
        (HTML, '<span style="white-space:nowrap">a &lt; 5%</span>'),
        (MOODLE, '<span class="text-nowrap">a &lt; 5%</span>'),
        (LATEX, r"\mbox{a \textless{} 5\%}"),
        (TYPST, '#box[#"a < 5%";];'),
    ],
)
def test_each_target_keeps_a_formula_on_one_line_and_escapes_it(dialect, kept):
    assert kept in dialect.write(text("if a < 5% then"))


def test_only_long_words_may_break():
    assert breakable("Ana Featherstonehaugh-Smith") == ("Ana Featherstonehaugh-", "Smith")
    assert breakable("annamaria.novak@example.edu") == ("annamaria.", "novak@", "example.", "edu")
    pieces = breakable("W" * 60)
    assert ("".join(pieces), max(map(len, pieces)) <= 12) == ("W" * 60, True)
