import pytest

from reference.typed.answer import read_choice
from reference.typed.read import Chosen, Unreadable

YES_NO = {"yes": ["ja"], "no": ["nein"]}
POINTS = {"corner": ["Ecke"], "long-side": ["lange Seite"], "short-side": ["kurze Seite"]}
FITS = {f"H7/{shaft}6": [] for shaft in "psu"}


def rows(*table):
    return [(*row[:-1], text) for row in table for text in row[-1].split("|")]


@pytest.mark.parametrize(
    ("options", "names", "text"),
    rows(
        (YES_NO, ("yes",), "Yes, 1.38 < 1.5|yes (1.38 < 1.5)|Ja 1,38<1,5|yes because it is less than or equal to 1.5"),
        (
            YES_NO,
            ("yes",),
            "da, ker ne preseže meje|Да, не надвишава 1,5|Yes - no yielding|yes, n = 1.8|Yes. It is less",
        ),
        (
            YES_NO,
            ("yes",),
            "1.38 < 1.5, so yes|1,38 < 1,5 → ja|1.38<1.5 yes|Answer: yes|yes θ < θ_allow|yes, 90 < 95 N",
        ),
        (
            YES_NO,
            ("no",),
            "nein, weil 1,6 > 1,5|Nein, da 1,6 > 1,5|ne, ker je 1,6 > 1,5|не, защото е по-голям|No: too big",
        ),
        (POINTS, ("corner",), "corner, 19.78 > 18.2|Ecke (größte Spannung)|the corner because both stresses add"),
        (POINTS, ("long-side",), "long side, since shear is largest on that side"),
        (
            FITS,
            ("H7/u6",),
            "H7/u6 because 87 > 62|H7/u6 (U_min = 57 µm)|u6, weil u6 reicht|izberem H7/u6|U = 57 → H7/u6",
        ),
        (FITS, ("H7/s6", "H7/u6"), "H7/s6, H7/u6 (both hold)"),
    ),
)
def test_a_choice_with_its_reason(options, names, text):
    assert read_choice(text, options) == Chosen(names)


@pytest.mark.parametrize(
    ("options", "text"),
    rows(
        (YES_NO, "yes, no|yes (no)|ja, oder nein|yes, or not|yes, but no|yes, 1.38 < 1.5; no, 1.6 > 1.5|da, ne|ne, da"),
        (
            YES_NO,
            "no idea|ne vem|не знам|yes, maybe|yes, if it is small|yes?|1.38 < 1.5|nein, da|y, n|not: yes|yes -> no",
        ),
        (POINTS, "corner (long side)|Ecke, oder an der langen Seite|corner, short|corner, because long side"),
        (FITS, "H7/u6 because H7/s6|H7/u6 (maybe s6)|H7/u6, but s6 too|H7/u6 (H7/s6)|not, u6"),
    ),
)
def test_a_hedge_is_unreadable(options, text):
    assert isinstance(read_choice(text, options), Unreadable)


LABELLED = {
    "corner": ["vogal", "in der Ecke", "в ъгъла"],
    "long-side": ["sredina daljše stranice", "Mitte der langen Seite", "дълга страна"],
    "short-side": ["sredina krajše stranice", "Mitte der kurzen Seite", "къса страна"],
}


@pytest.mark.parametrize(
    ("name", "text"),
    rows(
        ("short-side", "krajša str.|short|kurze Seite|middle of the shorter side|късата стр."),
        ("long-side", "lange S.|daljša|lange S., weil dort mehr Schub"),
        ("corner", "Ecke|ъгъл|v vogalu"),
    ),
)
def test_part_of_a_label_that_fits_one_option(name, text):
    assert read_choice(text, LABELLED) == Chosen((name,))


@pytest.mark.parametrize(
    "text", ["str.", "Seite", "Mitte", "k", "nicht kurze Seite", "ne krajša", "kurz lang", "kurz?"]
)
def test_part_of_a_label_that_fits_two_or_is_negated(text):
    assert isinstance(read_choice(text, LABELLED), Unreadable)


THREADS = {name: [name] for name in ("M1", "M1.6", "M2", "M2.5", "M12", "M16", "M20")}


@pytest.mark.parametrize(
    ("name", "text"),
    rows(
        ("M20", "m 20|М20|20|20 mm|d = 20 mm|M20x2.5|M20 × 2,5|М20х2,5|thread M20|M20 bolt|izberem M20|Gewinde: M20"),
        ("M20", "M20 (245 mm2 > 190 mm2)|M20x2,5, weil 245 > 190|245 > 190, so M20"),
        ("M2.5", "M2,5|2,5|M2.5x0.45|M2,5 (3,39 > 3)"),
        ("M1.6", "M1,6|M 1,6, da 1,27 > 1,1"),
    ),
)
def test_a_thread(name, text):
    assert read_choice(text, THREADS) == Chosen((name,))


@pytest.mark.parametrize(
    "text", ["M20x1.5", "M14", "M16 or M20", "M16, M20", "16, 20", "not M20", "M20?", "M2,2", "M20, M18", "157, 20"]
)
def test_another_thread_or_a_hedge_between_two_is_unreadable(text):
    assert isinstance(read_choice(text, THREADS), Unreadable)
