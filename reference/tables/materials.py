"""Materials for hubs and shafts: elastic constants, yield strengths, thermal expansion and limits for heating.

The strengths are for ductile materials, by their EN designations.
A yield strength is the nominal one, for the thinnest product: EN 10025-2 for the structural steels, EN 10083 for the
quenched and tempered ones, and EN 1563 (the 0.2 % proof strength) for spheroidal cast iron. Thick parts yield sooner.
These are the usual handbook values, not taken from the standards themselves. The thermal values are from a secondary
transcription of DIN 7190-1. So every statement prints the values that it uses.

>>> youngs_modulus("E295"), poissons_ratio("E295"), yield_strength("E295")
(210000.0, 0.3, 295.0)
"""

from typing import NamedTuple

from reference.errors import Refusal, check_known
from reference.tables.lookup import TEXT, lookup


class Material(NamedTuple):
    """The strength and the elastic constants of a material."""

    yield_strength: float  # MPa
    youngs_modulus: float = 210e3  # MPa
    poissons_ratio: float = 0.3


MATERIALS = {
    "S235JR": Material(235.0),
    "S275JR": Material(275.0),
    "S355JR": Material(355.0),
    "E295": Material(295.0),
    "E335": Material(335.0),
    "E360": Material(360.0),
    "C35E": Material(430.0),
    "C45E": Material(490.0),
    "C60E": Material(580.0),
    "34Cr4": Material(700.0),
    "42CrMo4": Material(900.0),
    "EN-GJS-500-7": Material(320.0, 169e3, 0.275),
    "EN-GJS-600-3": Material(370.0, 174e3, 0.275),
    "EN-GJS-700-2": Material(420.0, 176e3, 0.275),
}


@lookup(TEXT, gives="MPa")
def youngs_modulus(material: str) -> float:
    """Return a material's modulus of elasticity E, in MPa."""
    return _material(material).youngs_modulus


@lookup(TEXT, gives="")
def poissons_ratio(material: str) -> float:
    """Return a material's Poisson's ratio ν."""
    return _material(material).poissons_ratio


@lookup(TEXT, gives="MPa")
def yield_strength(material: str) -> float:
    """Return a material's nominal yield strength, in MPa."""
    return _material(material).yield_strength


def _material(name: str) -> Material:
    check_known(name, MATERIALS, "the table of strengths has no material")
    return MATERIALS[name]


class _Thermal(NamedTuple):
    heating: float  # 10⁻⁶/K
    cooling: float
    limit: float | None = None  # °C


_THERMAL = {
    "steel": _Thermal(11, 8.5),
    "structural-steel": _Thermal(11, 8.5, 350),
    "tempered-steel": _Thermal(11, 8.5, 300),
    "surface-hardened-steel": _Thermal(11, 8.5, 250),
    "case-hardened-steel": _Thermal(11, 8.5, 200),
    "cast-iron": _Thermal(10, 8),
    "aluminium-alloy": _Thermal(23, 18),
    "bronze": _Thermal(16, 14),
}


@lookup(TEXT, gives="1/K")
def heating_expansion(material: str) -> float:
    """Return a material's coefficient of thermal expansion when it is heated, in 1/K."""
    return _thermal(material).heating * 1e-6


@lookup(TEXT, gives="1/K")
def cooling_expansion(material: str) -> float:
    """Return a material's coefficient of thermal expansion when it is cooled, in 1/K."""
    return _thermal(material).cooling * 1e-6


@lookup(TEXT, gives="degC")
def heating_limit(material: str) -> float:
    """Return the highest temperature to which a hub of this material may be heated, in °C."""
    if (limit := _thermal(material).limit) is None:
        raise Refusal(f"the table has no heating limit for {material}. Give the limit yourself.")
    return float(limit)


def _thermal(name: str) -> _Thermal:
    check_known(name, _THERMAL, "the table has no material")
    return _THERMAL[name]
