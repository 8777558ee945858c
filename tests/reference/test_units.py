import pint
import pytest

from reference.errors import Refusal
from reference.formulas.formula import formula
from reference.formulas.parser import parse
from reference.typed.answer import read_number
from reference.units import ATOMS, base_unit, convert, parse_quantity, parse_unit

PINT = pint.UnitRegistry()
PINT_NAMES = {"degC": "delta_degC", "degF": "delta_degF", "rpm": "1/min", "mil": "thou", "lb": "lbf", "kp": "kgf"}
PINT_NAMES |= {"Msi": "megapsi", "PS": "metric_horsepower"}
PINT_NAMES |= {"rev": "count", "plf": "lbf/ft", "klf": "kip/ft", "psf": "lbf/ft^2", "ksf": "kip/ft^2"}


@pytest.mark.parametrize("text", [*ATOMS, "kN*m", "N/mm^2", "deg/m", "cm^4", "kg/m^3", "1/K", "kip*ft", "in^4"])
def test_sizes_agree_with_pint(text):
    unit = parse_unit(text)
    base = base_unit(unit.dimension).name or "dimensionless"
    assert unit.factor == pytest.approx(PINT.Quantity(1, PINT_NAMES.get(text, text)).to(base).magnitude, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "name"),
    [("kNm", "kN*m"), ("N m", "N*m"), ("N/mm²", "N/mm^2"), ("mm4", "mm^4"), ("°/m", "deg/m"), ("K^-1", "1/K")],
)
def test_spellings(text, name):
    assert parse_unit(text).name == name


@pytest.mark.parametrize("text", ["", "MPa", "6,1 kN*m", "1e999 mm", "nan", "5 furlong", "3 W/m*K", "1 2"])
def test_not_a_quantity(text):
    with pytest.raises(Refusal):
        parse_quantity(text)


def test_only_celsius_has_a_zero_of_its_own():
    celsius = parse_unit("°C")
    assert (celsius.zero_offset, celsius.lowest, celsius.difference.name) == (273.15, -273.15, "K")
    for unit in map(parse_unit, ["K", "degF", "1/degC", "MPa", ""]):
        assert (unit.zero_offset, unit.lowest, unit.difference) == (0, float("-inf"), unit)


def test_kelvin_in_a_celsius_value_is_a_temperature():
    assert convert(293.15, parse_unit("K"), parse_unit("degC")) == pytest.approx(20)
    assert convert(30, parse_unit("degC"), parse_unit("K")) == 30


@pytest.mark.parametrize("fahrenheit", [-40, 32, 68, 431.6])
def test_fahrenheit_is_a_temperature_in_a_celsius_value_and_otherwise_a_difference(fahrenheit):
    value, unit = parse_quantity(f"{fahrenheit} °F")
    celsius = PINT.Quantity(fahrenheit, "degF").to("degC").magnitude
    assert convert(value, unit, parse_unit("degC")) == pytest.approx(celsius, abs=1e-9)
    assert convert(value, unit, parse_unit("K")) == pytest.approx(fahrenheit / 1.8)


@pytest.mark.parametrize("name", ["ft", "lb", "hp", "kp", "psi"])
def test_a_name_in_a_formula_stays_a_name_though_a_unit_is_called_so(name):
    assert formula(parse(f"2*{name} + 1 in"))({name: 3.0}) == pytest.approx(31.4)


@pytest.mark.parametrize("text", ["MPa*m^0.5", "MPa·√m", "MPa√m", "MPa*sqrt(m)", "MPa m^(1/2)", "MPa*m**0.5"])
def test_a_root_of_a_length(text):
    unit = parse_unit(text)
    assert (unit.name, unit.printed, unit.factor) == ("MPa*m^0.5", "MPa·√m", pytest.approx(31.6227766))


@pytest.mark.parametrize("text", ["MN/m^1.5", "ksi*in^0.5", "MPa*mm^0.145", "1/m^0.5", "rev/min", "kip-ft"])
def test_a_unit_reads_back_from_its_name_and_from_its_print(text):
    unit = parse_unit(text)
    assert parse_unit(unit.name) == unit == parse_unit(unit.printed)


@pytest.mark.parametrize("text", ["-mm", "m^0.12345", "√", "m^1/0", "m^0.0", "m2.5", "m^(1/3)"])
def test_not_a_unit(text):
    with pytest.raises(Refusal):
        parse_unit(text)


@pytest.mark.parametrize(
    ("box", "value", "typed"),
    [
        ("MPa*m^0.5", 50, "50|50 MPa√m|50 MPa·m^0.5|50 mpa m^0,5|50 MPa*sqrt(m)|50 MPa m^(1/2)|50 MPa·m½|50 МПа√м"),
        ("MPa*m^0.5", 50, "50 MN/m^1.5|50 MN m^-3/2|1581.1 N/mm^(3/2)|45.502 ksi√in|45.502 ksi sqrt in"),
        ("MPa^0.5", 191, "191 √MPa|191 MPa^0.5"),
        ("rpm", 1500, "1500 rev/min|1500 U/min|1500 r/min|1500 об/мин|1500 vrt/min|25 rev/s|25 rps|1500 1/min"),
        ("rev", 2e6, "2e6 revolutions|2000000 rev"),
        ("kN/m", 14.594, "1 klf|1000 plf|1 kip/ft|1000 lb/ft"),
    ],
)
def test_students_type_roots_turns_and_line_loads(box, value, typed):
    for text in typed.split("|"):
        assert read_number(text, parse_unit(box), ".").readings[0].value == pytest.approx(value, rel=1e-4), text
