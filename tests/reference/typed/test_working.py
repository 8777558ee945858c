"""Values with words, working and second units around them. Conversions are from NIST's factors, worked by hand."""

import pytest

from reference.answers.number import NumberAnswer
from reference.answers.size import SizeAnswer
from reference.typed.answer import Answer
from reference.typed.number import Reading
from reference.typed.read import Numbers, Unreadable, WrongDimension
from reference.units import parse_unit


def read(text, unit, decimal=".", sign="positive", kind=NumberAnswer):
    return kind(parse_unit(unit), sign).read(Answer(text), decimal, {})


def only(value):
    return Numbers((Reading(pytest.approx(value, rel=1e-5)),))


def rows(*table):
    return [(*row[:-1], text) for row in table for text in row[-1].split("|")]


@pytest.mark.parametrize(
    ("unit", "value", "text"),
    rows(
        # Bounds and remarks
        ("mm", 71.4, "D ≥ 71.4|D >= 71,4 mm|≥71.4|D > 71.4|> 71.4 mm|d_erf ⩾ 71,4|71.4 ≤ D|D (min) = 71.4|D=>71.4"),
        ("N", 1500, "F ≤ 1500 N|F <= 1.5 kN|max. 1500|höchstens 1500 N|največ 1500|1500 N max|F < 1500"),
        ("mm", 72, "min. 72|72 mm (chosen)|gewählt: 72|72,-|72.-|72,- mm|72,–|izberem 72|приемам 72|at least 72 mm"),
        ("mm", 72, "72 (gewählt)|72 mm gewählt|gew. Ø72|72 mm, rounded up|72 mm min|72 (zaokroženo navzgor)|vsaj 72"),
        ("mm", 72, "Приемам D = 72 мм|I choose 72|the answer is 72|D is 72 mm|72 mm ✓|72!|use 72 mm|D = min. 72|fi 72"),
        ("mm", 72, "72 in mm|72 or more|72 mm (from the table)|→ 72|72 mm (избрано)|D_min ≥ ca. 72|72 mm nach Norm"),
        ("MPa", 383, "383 MPa (in the flange)|383 MPa in the flange|383 N/mm² im Flansch|383 MPa < τ_allow|383 = τ"),
        ("MPa", 0, "τ_max = 0|tau min: 0 MPa"),
        # Working, then the result
        ("MPa", 383, "6100/15.9=383|382.74 ≈ 383|382,74 = 383 MPa|τ = 6.1 kNm / 15938 mm³ = 383|T/W → 383"),
        ("MPa", 383, "6100 : 15,9 = 383|6100:15,9=383|6,1·10^6/15 938 = 383|382.74 -> 383|6100 x 0.0628 = 383"),
        ("MPa", 383, "W = 15938 mm^3 => τ = 383|sqrt(300^2+3*137^2) = 383|√(σ²+3τ²) = 383|16T/(πd³) = 383|400-17=383"),
        ("MPa", 382.7, "τ = T/W = 6.1e6/15938 = 382.7 MPa|τ = 6.1 kNm / W_t = 382.7|382.7 ≈ 0.4 GPa"),
        ("mm", 71.4, "D ≥ (32*5717e3/(π*160))^(1/3) = 71.4|∛(364000) = 71.4|D = a/m = 71.4|M = 71.4|d in = 71.4"),
        ("mm^4", 207000, "207191 ≈ 207000|207191 ≈ 2.07e5"),
        ("deg", 2.63, "2.63 ≈ 3|0.0459*180/π = 2.63|0.0459 = 2.63°|2.63 (0.0459 rad)"),
        # One value in two units
        (
            "deg",
            2.63,
            "0.0459 rad = 2.63°|2.63° (0.0459 rad)|2,63° = 0,046 rad|0.0459 rad (≈ 2.63°)|0.0459 rad → 2.63°",
        ),
        ("deg", 2.63, "2.63° / 0.0459 rad|0,0459 rad bzw. 2,63°|2.63 deg, 0.0459 rad|φ (rad) = 0.0459 = 2.63°"),
        ("deg", 2.629876, "0.0459 rad = 3°"),
        ("degC", 222.4, "222.4 °C = 495.4 K|495.55 K (222.4 °C)|222.4 °C (432 °F)"),
        ("N*m", 5717, "5.717 kNm = 5717 Nm|5717000 = 5717 Nm|5,717 kNm = 5717 Nm"),
        ("MPa", 383, "383 MPa = 383 N/mm²|383 MPa (55.5 ksi)"),
        # The unit before the sign
        (
            "deg",
            2.629876,
            "phi (rad) = 0.0459|φ [rad]: 0,0459|φ/rad = 0.0459|phi in rad = 0.0459|φ (rad) = TL/GJ = 0.0459",
        ),
        ("MPa", 383, "τ [MPa] = 383|τ/MPa = 383|τ [GPa] = 0.383|τ/(kN/cm²) = 38.3|τ, GPa = 0,383|τ v GPa = 0,383"),
        ("MPa", 383, "τ (N/mm2) = 383|τ(max) = 383|σ(C) = 383|τ1: 383|τ(max): 383|T/W = 383|τ [GPa] = 383 MPa"),
        ("degC", 221.85, "T (K) = 495|T/K = 495"),
        # Grouped decimals
        ("mm", 71.3987123, "71.398 712 3|71,398 712 3 mm|71.398\u2009712\u20093|71.398'712'3|7.139 871 23e1"),
        ("mm", 1207.19135, "1 207.191 35"),
        ("mm", 123400, "1.234 10^5"),
        # Radians left out, and words for degrees
        ("deg/m", 1.386558, "0.0242 1/m|0.0242/m|0,0242 m^-1|0.0242 m⁻¹|2.42e-5 1/mm|θ [1/m] = 0.0242|0.024 2 1/m"),
        ("deg/m", 1.375099, "0.024 1/m"),
        ("deg/m", 1.38, "1,38 st./m|1,38 Grad pro Meter|1,38 stopinj na meter|1,38 град/м|1,38 градуса на метър"),
        (
            "degC",
            222,
            "222 st. C|222 st.C|222 Grad Celsius|222 stopinj Celzija|222 градуса по Целзий|222 гр. С|222 deg. C",
        ),
        ("degC", 222, "222 degrees centigrade|222 Grad|222 (C)|222 C|222 Celsius|222 stop. C|222 °C (min)"),
        # US and technical units
        ("MPa", 382.659, "55.5 ksi|55500 psi|0.0555 Msi|55.5 kip/in²|55500 lb/in^2|55500 lbf/sq in|55.5 KSI"),
        ("mm", 76.2, '3 in|3 in.|3 inches|3"|0.25 ft|3000 mil|3000 thou|3 Zoll|D (in) = 3'),
        (
            "N*m",
            135.5818,
            "100 ft·lb|100 lb-ft|100 ft-lbs|100 ftlb|1200 in-lb|1200 in lb|1200 lbf·in|1200 in.-lb|0.1 kip·ft",
        ),
        ("mm^4", 416231.4, "1 in⁴|1 in4|1 in^4|1 in.^4"),
        ("mm^2", 645.16, "1 in²|1 sq. in."),
        ("kN", 4.448222, "1 kip|1 kips|1000 lb|1000 lbs|1000 lbf|1000 pounds"),
        ("kW", 7.456999, "10 hp"),
        ("degC", 222, "431.6 °F|431.6 F|431.6 deg F|431.6 degrees Fahrenheit|431.6 ℉"),
        ("K", 50, "90 °F"),
        ("MPa", 98.0665, "1000 kp/cm²|10 kgf/mm2|1000 kg/cm2|1000 кгс/см²"),
        ("N*m", 98.0665, "10 kpm|1000 kp·cm|10 kgf m|10 kgm"),
    ),
)
def test_the_value_is_found(unit, value, text):
    assert read(text, unit) == read(text, unit, ",") == only(value)


@pytest.mark.parametrize(
    ("unit", "text"),
    rows(
        ("MPa", "383 or 397|383 = 397|383 (397)|383 -> 397|380..400|383 ± 20|383 +/- 20|383 = 384|383 ≈ 400|400 = 397"),
        ("MPa", ">0|≥ 0|σ < 0|min. 0|380 < τ < 400|τ ≥ 380, τ ≤ 400|between 380 and 400|not 383|more than 3"),
        ("MPa", "383 in 397|383 in 4|383 ali 397|383 oder τ = 397|τ=383, τ=397|τ=383 τ=397|τ = 383 / τ = 397"),
        (
            "MPa",
            "383 MPa (397 MPa)|383 MPa (0.397 GPa)|0.383 = GPa|383 N/mm^2 τ = 397|383 = T/W = 397|383 397.5 = 397",
        ),
        ("MPa", "6100/15.9 or 6100/15.4 = 397|6100/15.9|6100/15.9 =|383 = 6100/15.4|383 gewählt 397|383 = 383 mm"),
        ("MPa", "383 (gigapaskal)|383 MPa (thousand)|383 MPa (or so)|383 MPa?|383 MPa (negative)|τ (10^3 MPa) = 0.383"),
        ("deg", "0.0459 rad = 2.73°|2.63° (0.0479 rad)|2.63° or 0.05000 rad|2.63 (0.0459)"),
        ("mm^4", "1.2 mil|3 in 4"),
    ),
)
def test_a_hedge_or_a_doubt_is_unreadable(unit, text):
    assert isinstance(read(text, unit), Unreadable)


@pytest.mark.parametrize(
    "text",
    [
        "71.4 -> 72 mm",
        "71,4 => 72",
        "71.4 → 72",
        "71.4 ⇒ Ø72",
        "71.4 --> 72",
        "71.4 ≈ 72",
        "D ≥ 71.4 mm → D = 72 mm",
        "71,4 mm, gewählt: 72 mm",
        "71.4 (chosen 72)",
        "71.4 rounded up to 72",
        "71,4, izberem 72",
        "71,4 → приемам 72",
        "71.4 so 72",
        "d_min = 71.4 mm, d = 72 mm",
        "D ≥ 71,4; D = 72",
        "72 mm (2.83 in)",
        "72 mm (chosen)",
        "71.96 ≈ 72",
        "71,4 mm → gewählt 72 mm",
    ],
)
def test_a_size_is_the_value_that_it_was_rounded_to(text):
    assert read(text, "mm", kind=SizeAnswer) == only(72)


@pytest.mark.parametrize(
    "text",
    [
        "71 or 72",
        "D = 71, D = 72",
        "71 (72)",
        "71 = 72",
        "71.4 -> 72 or 75",
        "71 or 72 -> 72",
        "71/72",
        "71.4 ->",
    ],
)
def test_a_size_cannot_be_hedged_either(text):
    assert isinstance(read(text, "mm", kind=SizeAnswer), Unreadable)


@pytest.mark.parametrize(
    ("value", "text"),
    rows(
        (-160, "160 MPa (C)|160 (c)|160 MPa C|160 C|160 Druck|160 N/mm² (Druck)|160 (D)|160 tlak|160 MPa, tlačna"),
        (-160, "160 натиск|160 МПа (на натиск)|160 MPa in compression|160 comp.|Druck: 160|σ = 160 MPa - compressive"),
        (-160, "160 N/mm2 C|0.16 GPa (compressive stress)|160 in compression"),
        (160, "160 (T)|160 MPa T|160 Zug|+160 (Z)|160 nateg|160 MPa опън|160 MPa (tensile)|160 in tension"),
    ),
)
def test_tension_and_compression_set_the_sign_only_where_it_is_asked(value, text):
    assert read(text, "MPa", sign="signed") == only(value)
    assert read(text, "MPa", sign="magnitude") == read(text, "MPa") == only(160)


def test_a_minus_and_compression_say_the_same():
    assert read("-160 MPa (C)", "MPa", sign="signed") == only(-160)


@pytest.mark.parametrize(
    "text",
    [
        "-160 (T)",
        "-160 Zug",
        "+160 (C)",
        "160 Zug/Druck",
        "160 (T) (C)",
        "160 not compression",
        "160 MPa inwards",
        "160 -> in",
        "Druck",
    ],
)
def test_a_sign_in_doubt_is_unreadable(text):
    assert isinstance(read(text, "MPa", sign="signed"), Unreadable)


@pytest.mark.parametrize(
    ("text", "typed"),
    [("160 °C", "degC"), ("160 ° C", "degC"), ("160 Grad C", "degC"), ("τ [mm] = 160", "mm"), ("160 kip", "kip")],
)
def test_another_dimension_keeps_its_digits(text, typed):
    found = read(text, "MPa", sign="signed")
    assert (found, found.readings) == (WrongDimension(parse_unit(typed)), (Reading(160),))


@pytest.mark.parametrize(
    ("unit", "value", "text"),
    rows(
        ("N*m", 793, "793 (Festigkeit maßgebend)|793 (zasuk)|793, strength governs|793 - якост|793; steel bar"),
        ("MPa", 88.5, "88.5 (pesto)|88.5 MPa, strength governs|88,5, pesto|88.5 (no yielding)|88500 (kPa)|88500 (Kpa)"),
        ("MPa", 72.4, "72.4 MPa (< 85 MPa, OK)|72,4 < 85 ✓|τ = 72.4 < τ_zul = 85 MPa|72.4 > 60 → not OK"),
        ("deg/m", 1.38, "1.38 ≤ 1.5 °/m|1.38 °/m <= 0.026 rad/m|1.38 (limit 1.5)"),
        ("mm^4", 465000, "465(10³) mm⁴|465(10^3)|4.65(10)^5|465 (10)³|465(10^-9) m^4|465(10³), hollow"),
        ("um", 39.1, "39.1(10⁻⁶) m|39.1 inwards"),
    ),
)
def test_remarks_checks_and_bracketed_powers(unit, value, text):
    assert read(text, unit) == read(text, unit, ",") == only(value)


@pytest.mark.parametrize(
    "text",
    [
        "72 (rounded up from 71.4)",
        "72 mm (aufgerundet von 71,4)",
        "72, zaokroženo z 71,4",
        "72 (закръглено от 71,4)",
        "72 ≥ 71.6",
    ],
)
def test_a_size_is_the_first_number_of_a_check(text):
    assert read(text, "mm", kind=SizeAnswer) == only(72)


@pytest.mark.parametrize(
    ("unit", "text"),
    rows(
        ("MPa", "207 (k)|2 (Mio)|207 thousand|207 (Tsd)|383 (GPaa)|383 (mPa)|383 (all in kPa)|383, paskal|383 (hub?)"),
        ("MPa", "383 (or less likely)|383 < 400 or 397|383 < 400 < 410|380 < τ = 397|0.38 < 0.4 GPa|465(103)"),
        ("deg", "0.04 (radinas)|0.04 (im Bogenmaß)"),
    ),
)
def test_what_may_change_the_value_is_not_dropped(unit, text):
    assert isinstance(read(text, unit), Unreadable)


@pytest.mark.parametrize(
    ("value", "text"),
    rows(
        (-39.1, "-39.1 µm (inward)|39.1 µm inwards|39,1 nach innen|39,1 µm (navznoter)|39,1 навътре|-39.1 (pesto)"),
        (-39.1, "39.1 (shortening)|39.1 µm, radially inward|elongation = -39.1|-39.1 µm at the bore"),
        (39.1, "39.1 µm outward|39,1 (nach außen)|39,1 navzven|39,1 навън|39.1 (elongation)|+39.1 (pesto)"),
    ),
)
def test_a_direction_sets_the_sign(value, text):
    assert read(text, "um", sign="signed") == only(value)


@pytest.mark.parametrize(
    "text",
    [
        "-39.1 outward",
        "+39.1 (inward)",
        "39.1 (pesto)",
        "39.1 (not inward)",
        "-39.1 (not inward)",
        "39.1 inward/outward",
    ],
)
def test_a_direction_in_doubt_is_unreadable(text):
    assert isinstance(read(text, "um", sign="signed"), Unreadable)
