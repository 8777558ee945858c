"""Finding students by name, id or paper code."""

import unicodedata

import pytest

from grader.review.search import Person, matching

TYPED = {
    "Łukasz Wójcik": ["lukasz", "ŁUKASZ", "wojcik luk"],
    "Jörg Müller-Weiß": ["muller-weiss", "mueller weiss", "joerg muller", "müllerweiß", "Weiß, J."],
    "Maja Novak": ["Novak, Maja", "novak,maja", "M. Novak", "M.Novak", " maja  novak "],
    "Đorđe Petrović": ["dorde", "djordje petrovic", "Ђорђе Петровић"],
    "Søren Ågård": ["soren agard", "soeren aagaard", "sören"],
    "Sæmundur Þórsson": ["saemundur thorsson"],
    "Işık İnönü": ["isik inonu", "IŞIK", "İNÖNÜ"],
    "Anne-Marie O’Brien": ["o'brien", "obrien", "o brien", "annemarie", "anne marie"],
    "Nguyễn Thị Hoa": ["nguyen thi", unicodedata.normalize("NFD", "Nguyễn")],
    "Юрий Щербаков": ["yuri shcherbakov", "jurij", "щербаков"],
    "Милош Живковић": ["milos zivkovic", "Miloš Živković", "milosh"],
    "Νίκος Παπαδόπουλος": ["nikos papadopoulos"],
}
CLASS = [Person(f"2026-{index:03}", name, f"QX{index:02}KC") for index, name in enumerate(TYPED)]


def names(people, text):
    return [person.name for person in matching(people, text)]


@pytest.mark.parametrize("name", TYPED)
def test_a_name_is_found_however_it_is_typed(name):
    assert {text: names(CLASS, text) for text in TYPED[name]} == {text: [name] for text in TYPED[name]}


def test_an_umlaut_finds_the_name_that_is_written_without_one():
    people = [Person(name, name, None) for name in ("Müller", "Mueller", "Muller", "Miller")]
    assert names(people, "müller") == ["Müller", "Mueller", "Muller"]
    assert names(people, "mueller") == ["Mueller", "Müller"]


def test_ids_and_paper_codes_are_found_and_an_exact_id_comes_first():
    assert names(CLASS, "2026-002") == names(CLASS, "2026002") == names(CLASS, "qx02kc") == ["Maja Novak"]
    assert names(CLASS, "002-2026") == names(CLASS, "maja wojcik") == []
    assert names([Person("117", "Ana", None), Person("17", "Bor", None)], "17") == ["Bor", "Ana"]
    assert len(names(CLASS, "")) == len(CLASS)
