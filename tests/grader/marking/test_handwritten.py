"""In STRIP, J = 88 992, W = J/12 = 7416 and tau = 900 000/W = 121.4."""

from dataclasses import replace

import pytest

from grader.marking.handwritten import mark_handwritten
from reference.exam.exam_file import Marking
from reference.typed.answer import Answer, Handwriting
from reference.units import parse_unit
from tests.grader.marking.small_families import SHAFT, STRIP, chain, solved


def box(text, rivals=None, *, unknown=0.0, damaged=None, is_confirmed=False):
    rivals = rivals or {}
    candidates = ((text, 1 - unknown - sum(rivals.values())), *rivals.items())
    return Answer(text, damaged=damaged, handwriting=Handwriting("", "", (0, 0, 1, 1), candidates, is_confirmed))


def marks(family=STRIP, **boxes):
    answers = {name: box(one) if isinstance(one, str) else one for name, one in boxes.items()}
    found = {mark.part.name: mark for mark in mark_handwritten(solved(family), answers, Marking()).marks}
    return [found[name] for name in boxes]


def verdicts(family=STRIP, **boxes):
    return [mark.verdict for mark in marks(family, **boxes)]


@pytest.mark.parametrize(
    ("text", "rivals", "verdict"),
    [
        ("88990", {"88996": 0.45}, "correct"),
        ("88990", {"38990": 0.05}, "correct"),
        ("88990", {"8899.0": 0.3}, "unreadable"),
        ("88990", {"": 0.1}, "unreadable"),
        ("38990", {"33990": 0.45}, "wrong"),
        ("38990", {"88990": 1e-4}, "unreadable"),
        ("38990", {"88990": 1e-7}, "wrong"),
        ("53330", {"59330": 0.005}, "unreadable"),  # the factor left out, for half marks
        ("8899", {"889.9": 0.4}, "mistake"),
        ("889.9", {"88990": 0.002}, "unreadable"),
        ("88990", {"38990": 0.35}, "unreadable"),
        ("8.899", {}, "unreadable"),
        ("8.899e9", {}, "unreadable"),
        ("88.99", {}, "mistake"),
        ("-88990", {"88990": 0.002}, "unreadable"),
        ("8899", {"3899": 0.3}, "unreadable"),
        ("", {"88990": 0.01}, "unreadable"),
        ("", {"1": 0.01}, "blank"),
        ("4", {}, "unreadable"),  # all that a scan may keep of an answer in pencil
        ("0", {}, "wrong"),
    ],
)
def test_a_box_waits_only_if_a_plausible_reading_changes_its_mark(text, rivals, verdict):
    assert verdicts(J=box(text, rivals)) == [verdict]


def test_the_reason_names_the_rival_with_either_decimal_mark():
    (mark,) = marks(tau=box("721,4", {"121,4": 1e-4}))
    assert (mark.fraction, mark.unreadable) == (0, "it may also read 121,4, which would change a mark")


def test_rivals_are_in_the_unit_that_was_printed():
    assert verdicts(J=replace(box("3.899", {"8.899": 1e-4}), bare=parse_unit("cm^4"))) == ["unreadable"]


def test_a_box_that_may_hold_anything_waits():
    assert verdicts(J=box("88990", unknown=0.3)) == ["unreadable"]


def test_a_wrong_answer_waits_if_the_right_one_may_be_just_off_the_list():
    assert verdicts(J=box("38990", {"33990": 0.01}, unknown=0.01)) == ["unreadable"]
    assert verdicts(J=box("38990", {"33990": 1e-6}, unknown=0.01)) == ["wrong"]


def test_what_a_person_has_read_does_not_wait():
    assert verdicts(J=box("38990", {"88990": 0.4}, is_confirmed=True)) == ["wrong"]


def test_a_reading_that_would_earn_follow_through_counts_like_a_right_one():
    assert verdicts(J="70000", W=box("5333", {"5833": 2e-4})) == ["wrong", "unreadable"]


def test_so_does_one_that_would_follow_from_a_wrong_row():
    """S is the first row to hold 37. Taking M instead gives 83/70 = 1.186."""
    table = '[tables.bars]\ncolumns = ["size", "A"]\nrows = [["S", 40], ["M", 70], ["L", 110]]'
    family = chain(table, size="first(bars.A >= p)", A="bars.A(size)", s="q/A")
    assert verdicts(family, size="M", A="70", s="1.186") == ["wrong", "follow-through", "follow-through"]
    assert verdicts(family, size="M", s=box("7.186", {"1.186": 2e-4})) == ["wrong", "unreadable"]


def test_so_does_a_count_of_millions_that_is_written_out():
    """37·83 = 3071 millions."""
    family = chain(L='formula = "p*q", in_millions = true')
    assert verdicts(family, L=box("8.071e9", {"3.071e9": 2e-4})) == ["unreadable"]


def test_a_later_answer_waits_if_a_rival_would_explain_it():
    first, later = marks(J=box("10000", {"70000": 0.01}), W="5833")
    assert (first.verdict, later.unreadable) == ("unreadable", "its mark depends on how J is read")


def test_a_later_answer_that_follows_bears_the_reading_out():
    assert verdicts(J=box("70000", {"10000": 0.1}), W="5833") == ["wrong", "follow-through"]


def test_only_what_may_follow_from_an_unreadable_box_waits_with_it():
    crossed_out = box("", damaged="it is crossed out")
    assert verdicts(J=crossed_out, W="5833", tau="") == ["unreadable", "unreadable", "blank"]
    assert verdicts(J=crossed_out, W="7416") == ["unreadable", "correct"]
    assert verdicts(J="70000", W=crossed_out) == ["wrong", "unreadable"]


def test_an_effortless_answer_waits_for_a_later_box_that_may_show_work():
    """95 is 94.3 rounded up, which earns nothing unless some other answer shows work."""
    assert verdicts(SHAFT, D_min="94.3", D="95", sigma="") == ["wrong", "wrong", "blank"]
    crossed_out = box("", damaged="it is crossed out")
    assert verdicts(SHAFT, D_min="94.3", D="95", sigma=crossed_out) == ["wrong", "unreadable", "unreadable"]
