import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reference.typed.answer import read_choice, read_number
from reference.typed.number import Reading
from reference.typed.read import Blank, Chosen, Numbers, Unreadable, WrongDimension
from reference.units import parse_unit

YES_NO = {"yes": ["da"], "no": ["ne"]}
POINTS = {"corner": ["vogal"], "long-side": ["sredina daljše stranice"], "short-side": ["sredina krajše stranice"]}
FITS = {f"H7/{shaft}6": [] for shaft in ("p", "r", "s", "t", "u", "x", "za")}


def read(text, unit, decimal=".", bare=None):
    return read_number(text, parse_unit(unit), decimal, bare and parse_unit(bare))


def rows(*table):
    """Each row ends in the texts that it stands for, separated by |."""
    return [(*row[:-1], text) for row in table for text in row[-1].split("|")]


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize(
    ("unit", "value", "text"),
    rows(
        ("MPa", 382.7, "382.7|382,7|3.827e2|3,827·10^2|3.827 x 10²|τ = 382.7|τ_max = 382,7|+382.7|382.7.|=382.7"),
        ("MPa", 382.7, r"3,827E+02|3,827.10^2|3.827*10**2|3827×10⁻¹|3.827 10^(2)|3,827е2|\tau_{max}=382.7|３８２．７"),
        (
            "MPa",
            382.7,
            "382.7 MPa|382,7MPa|382.7 N/mm2|382.7 N/mm²|0.3827 GPa|382.7e6 Pa|382,7 МПа|382.7 Mpa|382.7 mpa",
        ),
        ("MPa", 382.7, "382.7 MPA.|382.7 [MPa]|382,7 МРа|382,7 Н/мм²|382.7 N mm^-2|382.7 MN/m2|38.27 kN/cm2|3827 bar"),
        ("MPa", 382.7, "τ = T/W = 382.7 N/(mm^2)|\u200e382.7\u00a0MPa|'382.7|tau max: 382.7"),
        ("MPa", 383, "383|≈ 383|~383|ca. 383|τ ≈ 383|383."),
        ("MPa", 0.3827, "382.7 kPa|.3827|,3827"),
        ("MPa", -240, "−240|–240|-240|- 240|σ = −240 MPa"),
        ("mm^4", 207191, "207 191|207\u00a0191|207\u202f191|207\u2009191|207'191|207’191|207191 mm⁴|207 191 mm4"),
        ("mm^4", 207191.35, "207,191.35|207.191,35|207 191,35|207'191.35"),
        ("mm^4", 1207191, "1,207,191|1.207.191|1 207 191"),
        ("mm^4", 207200, "20.72 cm4|2.072e-7 m^4|2,072e5|20,72 см^4|2.072·10⁵mm⁴"),
        ("mm^4", 10000, "1e-8 m^4|10^4|10⁴"),
        ("mm^4", 0, "0|0,0|0e5"),
        ("N*m", 1200, "1200 Nm|1200 N m|1.2 kNm|1,2 kN·m|1.2e6 Nmm|1200 nm|1.2 KNM|1.2 knm|1200 N-m|1200 N.m"),
        ("N*m", 1200, "1200 Н·м|1,2 кНм|1200 Нм|1200 newton metres|120 kNcm|1 200 N×m"),
        ("um", 72, "72 \u00b5m|72 \u03bcm|72 um|0.072 mm|0,072 mm|72 мкм|72 microns|0.000 072 m"),
        ("mm", 76.7, "D_1=76.7|D1 = 76,7 mm|D₁ = 76.7|Ø76.7|⌀ 76,7 MM|0.0767 m|7.67 cm"),
        ("mm", 76700, "76.7 m"),
        ("degC", 211, "211 °C|211°C|211 ºC|211 ℃|211 C|211°|211 ° C|211 °С|211 oC|211 deg C|211 Grad Celsius|211 C°"),
        ("degC", 211.35, "484.5 K|484,5 °K|484.5 k|484,5 К|484.5 kelvin"),
        ("deg", 1.48, "1.48°|1,48 deg|1.48º|1.48 degrees|1,48 Grad|1,48 stopinj|1,48 град.|1°28'48\"|1° 28,8′"),
        ("deg", math.degrees(0.0258), "0.0258 rad|25.8 mrad|0,0258 рад"),
        ("deg/m", 0.5, "0.5 °/m|0,5°/m|0.5 deg/m|0.0005 °/mm|0.5 degrees per metre|0.5 ° m^-1"),
        ("deg/m", math.degrees(0.01), "0.01 rad/m|1e-5 rad/mm"),
        ("1/K", 11e-6, "11e-6 1/K|11e-6/K|11·10⁻⁶ K⁻¹|11e-6 1/°C"),
        ("", 3.25, "3.25|3.25:1|3,25 : 1|325 %|3.25x|3.25 [-]"),
        ("", 0.25, "1:4"),
        ("kN^2*h", 5, "5 kN²·h|5 kN^2*h"),
    ),
)
def test_a_number_has_one_reading(unit, value, text, decimal):
    assert read(text, unit, decimal) == Numbers((Reading(pytest.approx(value, rel=1e-9), True),))


@pytest.mark.parametrize(
    ("text", "decimal", "customary", "foreign"),
    [
        ("207,191", ".", 207191, 207.191),
        ("207,191", ",", 207.191, 207191),
        ("207.191", ".", 207.191, 207191),
        ("-1.479", ",", -1479, -1.479),
        ("1,479 cm", ",", 14.79, 14790),
    ],
)
def test_a_mark_before_three_digits_has_two_readings(text, decimal, customary, foreign):
    assert read(text, "mm", decimal) == Numbers((Reading(customary, True), Reading(foreign, False)))


@pytest.mark.parametrize(("text", "value"), [("0,479", 0.479), ("1,479e0", 1.479), ("1234,567", 1234.567)])
def test_the_mark_is_decimal_where_it_cannot_group(text, value):
    assert read(text, "mm") == Numbers((Reading(value, True),))


@pytest.mark.parametrize("text", ["", "   ", "-", "/", "—", "--", "\u00a0", "\u200b", " " * 1000])
def test_blank(text):
    assert read(text, "MPa") == read_choice(text, YES_NO) == Blank()


@pytest.mark.parametrize(
    ("unit", "text"),
    rows(
        ("MPa", "383 or 397|383; 397|383, 397|383/397|383-397|383 ± 4|τ=383 or τ=397|383 = 397|383 MPa 397 MPa|38 27"),
        ("MPa", "abc|nan|inf|1e999|1e-999|9**9**9|=A1|=1+1|<383|?|1.2.3|1,23,4|3.8*10e2|382₁|1½|--383|0x10|1_000"),
        ("MPa", "382.7 mPa|382.7 furlongs|383k|383 MPa 4|τ [GPaa] = 0.38|22.May|22.05.2026|383...|383:1|" + "1" * 201),
        ("um", "72000 nm"),
        ("N*m", "1200 H·m|1200 mN"),
        ("degC", "412 °R"),
        ("", "22:05|1:0|3:1:1"),
    ),
)
def test_unreadable(unit, text):
    assert isinstance(read(text, unit), Unreadable)


@pytest.mark.parametrize(
    ("text", "unit", "typed"),
    [
        ("382.7 mm", "MPa", "mm"),
        ("382.7 N/mm", "MPa", "N/mm"),
        ("1200 N/m", "N*m", "N/m"),
        ("207191 mm3", "mm^4", "mm^3"),
        ("0.5°", "deg/m", "deg"),
        ("1.48 °C", "deg", "degC"),
        ("3.25 kg", "", "kg"),
    ],
)
def test_a_wrong_dimension_is_named(text, unit, typed):
    assert read(text, unit) == WrongDimension(parse_unit(typed))


def test_a_changed_header_sets_the_unit_of_bare_numbers_only():
    assert read("20.72", "mm^4", bare="cm^4") == read("207200 mm4", "mm^4", bare="cm^4") == read("207200", "mm^4")


@pytest.mark.parametrize(
    ("options", "names", "text"),
    rows(
        (YES_NO, ("yes",), "yes|Yes|y|TRUE|da|DA.|Ja|Да|дa|WAHR| yes! "),
        (YES_NO, ("no",), "no|N|false|ne|Nein|не|НЕ"),
        (POINTS, ("long-side",), "long-side|long side|Long_Side|long|the long side|Sredina daljse stranice"),
        (POINTS, ("corner",), "corner|Vogal|at the corner"),
        (FITS, ("H7/u6",), "H7/u6|H7 / u6|u6|60 H7/u6|Ø60 H7/u6|ø60H7u6|Н7/u6|h7/U6|U6|H7-u6|60 mm H7/u6.|u6/H7|60u6"),
        (FITS, ("H7/x6",), "Н7/х6"),
        (FITS, ("H7/za6",), "H7/za6|ZA6"),
        (FITS, ("H7/k6",), "H7/k6|k6"),
        (FITS, ("H8/u6",), "H8/u6"),
        (FITS, ("U7/h6",), "U7/h6"),
        (FITS, ("H7/s6", "H7/u6"), "H7/s6, H7/u6|s6,u6|H7/s6 or u6|s6/u6|H7/s6 H7/u6|H7/s6 или H7/u6|H7/s6; u6; u6"),
        ({"+": [], "-": []}, ("-",), "-"),
    ),
)
def test_choices(options, names, text):
    assert read_choice(text, options) == Chosen(names)


@pytest.mark.parametrize(
    ("options", "text"),
    rows(
        (YES_NO, "yes or no|yes/no|maybe|0|1|not yes|.|" + "y" * 201),
        (POINTS, "side|not corner|corner, long side|sredina"),
        (FITS, "H7|u|60|H7/q6|H7/u66|not u6|yes"),
    ),
)
def test_unreadable_choices(options, text):
    assert isinstance(read_choice(text, options), Unreadable)


NEAR_MISSES = st.text("0123456789.,' eE-+^*x/:=°()MPakNmHu²τ", max_size=30)


@given(st.text() | NEAR_MISSES, st.sampled_from(["MPa", "", "degC", "deg/m"]), st.sampled_from([YES_NO, POINTS, FITS]))
def test_any_text_gets_a_reading(text, unit, options):
    number = read(text, unit)
    assert isinstance(number, Blank | Unreadable | WrongDimension) or all(math.isfinite(v) for v, _ in number.readings)
    assert isinstance(read_choice(text, options), Blank | Unreadable | Chosen)


@given(
    digits=st.integers(-999_999, 999_999),
    power=st.integers(-4, 3),
    unit=st.sampled_from([("", 0), ("MPa", 0), ("N/mm²", 0), ("GPa", 3), ("kPa", -3), ("па", -6), ("kN/cm2", 1)]),
    marks=st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\u202f", "."), ("'", ".")]),
    exponent=st.sampled_from([None, "e{}", "E{:+03}", "·10^{}", " x 10^({})"]),
    decimal=st.sampled_from(".,"),
)
def test_a_value_reads_the_same_in_any_unit_and_style(digits, power, unit, marks, exponent, decimal):
    shown = power - unit[1]
    if exponent:
        number = f"{digits / 1000:.3f}".replace(".", marks[1]) + exponent.format(shown + 3)
    else:
        number = f"{digits * 10.0**shown:,.{max(0, -shown)}f}".translate({ord(","): marks[0], ord("."): marks[1]})
    readings = read(f"{number} {unit[0]}", "MPa", decimal).readings
    assert pytest.approx(digits * 10.0**power, rel=1e-9) in [value for value, _ in readings]
