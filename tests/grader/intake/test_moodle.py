import csv
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grader.intake.moodle.boxes import split_response
from grader.intake.readers import read_answers
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from tests.grader.small_exam import PAPERS, as_csv, said, small_exam, typed

EXPORTS = Path(__file__).with_name("moodle_exports")  # written by Moodle 4.5.6, with made-up students
HEADER, *ROWS = csv.reader((EXPORTS / "responses.csv").read_text(encoding="utf-8-sig").splitlines())
LAST, FIRST, ID, EMAIL, STATE, STARTED, COMPLETED, DURATION, GRADE, Q1, R1, RIGHT1, Q2, R2, RIGHT2 = range(15)
TYPED = {
    "0230017": ["207191", "382.7", "243", "yes"],
    "0230018": ["199635,70", "293,0", "271,5", "yes"],
    "0230019": ["1.936e5", "349.1 MPa", "", "no"],
    "0230020": ["", "", "", ""],
    "0230021": ["207191; 199636", "0.2823 GPa", "516 K", "yes"],
}


@pytest.fixture
def read(tmp_path):
    def read(rows, without=(), separator=",", **exam):
        kept = [[cell for column, cell in enumerate(row) if column not in without] for row in rows]
        (tmp_path / "quiz.csv").write_text(as_csv(kept, separator), encoding="utf-8", newline="")
        return read_answers(tmp_path / "quiz.csv", *small_exam(**exam))

    return read


def changed(row, cells):
    return [cells.get(column, cell) for column, cell in enumerate(row)]


def translated(headings, label, moment):
    *people, question, response, right = headings.split("|")
    header = [*people, *(heading.format(number) for number in (1, 2) for heading in (question, response, right))]
    rows = as_csv(ROWS).replace("part 1:", label.format(1)).replace("part 2:", label.format(2))
    rows = rows.replace("21 December 2026  10:27 AM", moment).replace("Finished", "A").replace("In progress", "B")
    return [header, *csv.reader(rows.splitlines())]


LANGUAGES = {
    "de": translated(
        "Nachname|Vorname|ID-Nummer|E-Mail-Adresse|Status|Begonnen|Beendet|Dauer|Bewertung/100,00|"
        "Frage {}|Antwort {}|Richtige Antwort {}",
        "Teil {}:",
        "21. Dezember 2026  10:27",
    ),
    "bg": translated(
        "Фамилия|Име|Номер|Поща|Състояние|Начало|Край|Време|Оценка/100,00|Въпрос {}|Отговор {}|Верен отговор {}",
        "част {}:",
        "21 декември 2026  10:27",
    ),
    "fr": translated(
        "Nom|Prénom|Numéro|Courriel|État|Commencé|Terminé|Durée|Note/100,00|Question {}|Réponse {}|Réponse correcte {}",
        "partie {} :",
        "21 décembre 2026  10:27",
    ),
    "fi": translated(
        "Sukunimi|Etunimi|Tunnistenumero|Sähköposti|Tila|Aloitettu|Valmis|Kesto|Arvosana/100,00|"
        "{}. kysymys|{}. vastaus|{}. oikea vastaus",
        "{}. osa:",
        "21. joulukuuta 2026  10.27",
    ),
    "zh": translated(
        "姓|名|学号|邮箱|状态|开始|完成|用时|评分/100.00|第{}题|第{}题的回答|第{}题的答案",
        "第{}部分：",
        "2026年12月21日 10:27",
    ),
}


@pytest.mark.parametrize("kind", ["csv", "xlsx", "ods"])
def test_moodles_three_formats_read_alike(kind):
    answers = read_answers(EXPORTS / f"responses.{kind}", *small_exam())
    assert answers.from_moodle
    assert typed(answers) == TYPED
    maja = answers.submissions[1]
    assert (maja.name, maja.email, maja.line) == ("Maja Novak", "s0230018@example.org", 3)
    assert (maja.moodle.grade, maja.moodle.max_grade, maja.moodle.comparable) == (16.67, 100, True)
    assert [work.issued.code for work in maja.works] == ["B9TW-3HRC", "R3ZG-9WBT"]
    assert [entry.id for entry in answers.review] == ["0230022"]
    assert "line 7: an attempt by 0230022 (Ana Kovač) is not finished" in said(answers, "0230022")


@pytest.mark.parametrize("without", [(), (RIGHT1, RIGHT2), (GRADE,)])
@pytest.mark.parametrize("language", LANGUAGES)
def test_any_language(read, language, without):
    answers = read(LANGUAGES[language], without, separator=";")
    assert typed(answers) == TYPED
    assert answers.submissions[0].name == "Žiga Čuš"
    assert [entry.id for entry in answers.review] == ["0230022"]


def test_without_the_question_text_it_says_what_to_tick():
    with pytest.raises(Refusal, match=r"responses-default-columns\.csv: .*tick “question text”"):
        read_answers(EXPORTS / "responses-default-columns.csv", *small_exam())


@pytest.mark.parametrize("rows", [[HEADER, *ROWS], LANGUAGES["de"], LANGUAGES["fr"]])
def test_right_answers_are_not_taken_for_responses(read, rows):
    with pytest.raises(Refusal, match="tick “response”"):
        read(rows, without=(R1, R2))


def test_right_answers_are_known_by_their_values_in_an_unknown_language(read):
    key, exam = small_exam()
    section = Solved(exam.problems[0].questions["i-section-shear"], key.variants[0].problems[0].given).first
    right = f"1. osa: {section['J_t']:.6g}; 2. osa: {section['tau_max']:.6g}"
    header, row, *_ = LANGUAGES["fi"]
    with pytest.raises(Refusal, match="seems to hold the right answers"):
        read([header, changed(row, {RIGHT1: right, GRADE: "50,00"})], without=(R1, Q2, R2, RIGHT2))


def test_a_download_from_another_exam_is_refused(read):
    with pytest.raises(Refusal, match=r"quiz\.csv: this download is from another exam"):
        read([HEADER, *ROWS], papers=PAPERS[3:])


def test_slots_are_matched_by_code_in_any_case(read):
    swapped = [[*row[:Q1], row[Q2].lower(), *row[R2:], *row[Q1:Q2]] for row in ROWS]
    answers = read([HEADER, *swapped])
    assert typed(answers) == TYPED
    assert [work.moodle for work in answers.submissions[0].works] == ["2", "1"]


@pytest.mark.parametrize("numbers", [("1a", "1b"), ("A", "B"), ("10", "1")])
def test_the_lecturer_may_number_questions(read, numbers):
    headings = [f"{word} {number}" for number in numbers for word in ("Question", "Response", "Right answer")]
    assert typed(read([HEADER[:Q1] + headings, *ROWS])) == TYPED


def test_a_foreign_question_is_left_out_and_named(read):
    essay = ["Which variant did you get?", "7KQ2-M4XD, I think", "-"]
    answers = read([[*HEADER, "Question 3", "Response 3", "Right answer 3"], *(row + essay for row in ROWS)])
    assert typed(answers) == TYPED
    assert '"Question 3" has no code' in said(answers)
    assert not answers.submissions[0].moodle.comparable


def test_a_problem_that_an_attempt_lacks_is_named(read):
    answers = read(
        [HEADER, changed(ROWS[0], {Q2: "Another question _____"}), changed(ROWS[1], {Q2: ROWS[1][Q1]}), ROWS[2]]
    )
    assert [len(one.works) for one in answers.submissions] == [1, 1, 2]
    assert "question 2 has no code" in said(answers, "0230017")
    assert "question 2 is problem 1 again" in said(answers, "0230018")
    assert "didn't ask problem 2" in said(read([HEADER, *ROWS], without=(Q2, R2, RIGHT2)))


def test_rows_that_are_no_attempts(read):
    average = ["Overall average", *[""] * 7, "40.00", *[""] * 6]
    answers = read([HEADER, *ROWS[:5], [*ROWS[5][:STATE], *["-"] * 11], average])
    assert typed(answers) == TYPED
    assert [(entry.id, "has no attempt" in entry.message) for entry in answers.review] == [("0230022", True)]


def test_a_damaged_row_does_not_stop_the_others(read):
    answers = read([HEADER, [*ROWS[0][:R1], "part 1: 5", *ROWS[0][R1:]], ROWS[1][:R2], *ROWS[2:]])
    assert typed(answers) == {id: texts for id, texts in TYPED.items() if id > "0230018"} | {
        "0230018": ["199635,70", "293,0", None, None]
    }
    assert "line 2" in said(answers, "0230017")


def test_students_are_found_by_email_or_marked_as_strangers(read):
    assert typed(read([HEADER, *ROWS], without=(ID,), emails=True)) == TYPED
    answers = read([HEADER, *ROWS], without=(ID,))
    assert typed(answers)["s0230018@example.org"] == TYPED["0230018"]
    assert "not on the roster" in said(answers, "s0230018@example.org")


def test_a_name_alone_is_matched_with_a_note(read):
    answers = read([HEADER, *ROWS], without=(ID, EMAIL))
    assert typed(answers) == TYPED
    assert "by name only" in said(answers, "0230017")


def test_an_id_that_lost_its_zero_is_matched_with_a_note(read):
    answers = read([HEADER, changed(ROWS[0], {ID: "230017"})])
    assert '"230017" was read as 0230017' in said(answers, "0230017")


def test_two_people_with_one_id_are_kept_apart(read):
    answers = read([HEADER, ROWS[0], changed(ROWS[1], {ID: "0230017"})])
    assert list(typed(answers)) == ["0230017", "s0230018@example.org"]


def test_attempts_come_in_order_of_time(read):
    starts = ["2 January 2027  9:00 AM", "21 December 2026  1:05 PM", "21 December 2026  11:30 AM"]
    answers = read([HEADER, *(changed(ROWS[0], {STARTED: start}) for start in starts)])
    assert [(one.line, one.moodle.order) for one in answers.submissions] == [(4, 1), (3, 2), (2, 3)]


def test_other_students_dates_show_the_language(read):
    starts = ["2026-11-02 10:00", "30. listopada 2026.  10:00"]
    rows = [HEADER, *(changed(ROWS[0], {STARTED: start, COMPLETED: start}) for start in starts)]
    assert "in the file's order" in said(read(rows), "0230017")
    answers = read([*rows, changed(ROWS[1], {STARTED: "2. studenoga 2026.  10:00"})])
    assert [one.line for one in answers.submissions if one.id == "0230017"] == [3, 2]


def test_dates_that_cannot_be_read_are_mentioned(read):
    answers = read([HEADER, *(changed(ROWS[0], {STARTED: f"{day}/2026 9:00"}) for day in ("02/01", "01/02"))])
    assert "in the file's order" in said(answers, "0230017")


def test_of_all_tries_the_last_counts(read):
    early = changed(ROWS[0], {STATE: "", GRADE: "", R1: "part 1: 1; part 2: 2"})
    answers = read([HEADER, early, changed(ROWS[0], {EMAIL: ""}), *ROWS[1:]], without=(ID,), emails=True)
    assert (typed(answers), len(answers.submissions)) == (TYPED, 5)


@pytest.mark.parametrize(
    ("response", "boxes", "texts"),
    [
        ("part 1: 5;; part 2: ;", 2, ["5;", ";"]),
        ("part 1: 5; part 2: 6; part 2: 7; part 3: 8", 3, [None, None, "8"]),
        ("part 1: 5; part 3: 9; part 2: 7; part 3: 8", 3, ["5; part 3: 9", "7", "8"]),
        ("part 1: 5; part 2: 6; part 3: 7", 2, ["5", "6; part 3: 7"]),
        ("part 1: 5", 2, [None, None]),
        ("part 1:", 1, [""]),
        ("382.7", 1, [None]),
        ("-", 2, ["", ""]),
    ],
)
def test_a_typed_label_spoils_only_the_boxes_beside_it(response, boxes, texts):
    answers = split_response(response, boxes, "_____ " * boxes)
    assert [None if answer.damaged else answer.text for answer in answers] == texts


def test_a_question_with_more_boxes_than_the_exam_is_not_read():
    assert all(
        answer.damaged for answer in split_response("part 1: 5; part 2: 6; part 3: no", 2, "_____ _____ {yes; no}")
    )


@given(
    st.lists(
        st.lists(st.sampled_from(["; part 2:", "; part 3:", "; part 11:", ";", " ", "7"])), min_size=1, max_size=12
    )
)
def test_a_box_is_read_as_typed_or_not_at_all(pieces):
    texts = ["".join(piece).strip() for piece in pieces]
    response = "; ".join(f"part {box}: {text}" for box, text in enumerate(texts, 1)).strip()
    for text, answer in zip(texts, split_response(response, len(texts), ""), strict=True):
        assert answer.damaged or answer.text == text
