"""Files and scanned pages with nearly every fault that gets a notice. Each case is run in an empty working folder.

Release 0.2.0 ran these cases to write tests/released/notices-0.2.0.json, so add new cases and change none.
"""

from pathlib import Path

import msgspec
import openpyxl

from grader.intake.readers import read_answers
from grader.intake.scan.readings import BoxReading
from grader.intake.scan.submissions import answers_in
from tests.grader.intake import test_moodle as moodle
from tests.grader.intake.scan import test_papers as scans
from tests.grader.intake.scan.test_papers import CUT_OFF, LAYOUTS, OTHER_SPARE, SPARE, WRITTEN, ZIGA, page
from tests.grader.intake.scan.test_pile import BAD
from tests.grader.intake.test_moodle import ROWS, changed
from tests.grader.intake.test_sheet import HEADER, MAJA
from tests.grader.small_exam import PAPERS, as_csv, small_exam

FOUR = ["1", "2", "3", "yes"]
TWINS = (("07", "Ida Bel", *PAPERS[0][2:]), ("007", "Jan Bel", *PAPERS[1][2:]))


def read(files, papers=PAPERS, encoding="utf-8", **changes):
    """Write the files, each given as rows or as bytes, and read them in that order."""
    for name, content in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(content if isinstance(content, bytes) else as_csv(content).encode(encoding))
    key, exam = small_exam(papers)
    named = list(dict.fromkeys(name.partition("/")[0] for name in files))
    return read_answers(named, msgspec.structs.replace(key, answer_pages=LAYOUTS, **changes), exam)


def rows_that_are_not_marked():
    people = [
        ["9" * 101, "", ""],
        *([student, "Eva Zor", code] for student in ("555", "") for code in ("XYZ", "", "C2DFHK")),
        ["0230019", "", "XYZ"],
        ["0230020", "", "H5J289"],
    ]
    differing, shifted = ["0230020", "", "H5J289", "5", "", "", ""], ["", "", "", "382", "7", *FOUR]
    return read({"a.csv": [HEADER, MAJA, *(person + FOUR for person in people), differing, shifted]})


def rows_that_are_marked():
    people = [
        ["", "", "C2DFHK"],
        ["230018", "Eva Zor", "M3NPRT"],
        ["0230019", "", "V4WXY8"],
        *[["0230020", "", ""]] * 2,
        ["0230021", "", "P7F5H6"],
        *([student, "", SPARE] for student in ("0230022", "", "555")),
    ]
    return read({"a.csv": [HEADER, *(person + FOUR for person in people)]})


def rows_of_other_widths():
    rows = [[*MAJA, "late"], ["0230019", "", "V4WXY7", "1", "", "", "", ""]]
    shifted, short = [ZIGA, "", "C2DFHK", "382", "7", *FOUR[1:]], ["0230020", "", "H5J289", "5 mm^4"]
    return read({"a.csv": [[*HEADER, ""], *rows], "b.csv": [HEADER, shifted, short]})


def odd_header():
    return read({"a.csv": [["id", "name", "1.J_t", "1.W_t"], [ZIGA, "Žiga Čuš", "1", "2"]]}, encoding="cp1250")


def ambiguous_ids():
    return read({"a.csv": [HEADER, ["7", "", "", *FOUR]], "b.csv": download({moodle.ID: "7"})}, TWINS)


def reused_id():
    return read({"a.csv": [HEADER, [ZIGA, "", "", *FOUR]]}, former_ids={MAJA[0]: (ZIGA,)})


def many_ids_without_their_zero():
    papers = [(f"0{number}", "", f"A{number}", f"B{number}", f"C{number}") for number in range(100, 111)]
    return read({"a.csv": [HEADER, *([paper[0][1:], "", paper[2], "", "", "", ""] for paper in papers)]}, papers)


def worksheets():
    book = openpyxl.Workbook()
    for sheet, rows in ((book.active, [HEADER, MAJA]), *((book.create_sheet(name), [["id"]]) for name in "AB")):
        for row in rows:
            sheet.append(row)
    book["B"].sheet_state = "hidden"
    book.save("made.xlsx")
    return read({"a.xlsx": Path("made.xlsx").read_bytes()})


def split_files():
    first = [HEADER[:5], MAJA[:5]]
    return read({"a.csv": first, "b.csv": [HEADER[:4], [MAJA[0], "", SPARE, "5"], [ZIGA, "", "C2DFHK", "5"]]})


def download(*attempts, width=None):
    """Each attempt is given by the cells in which it differs from the first student's."""
    return [row[:width] for row in (moodle.HEADER, *(changed(ROWS[0], cells) for cells in attempts))]


def attempts_that_are_not_marked():
    rows = download(
        dict.fromkeys((moodle.LAST, moodle.FIRST, moodle.ID, moodle.EMAIL), ""),
        {moodle.COMPLETED: "-"},
        {moodle.GRADE: "-", moodle.R1: "-"},
        {moodle.Q1: "Other _____", moodle.Q2: ROWS[0][moodle.Q1] + ROWS[0][moodle.Q2]},
        {moodle.Q2: ROWS[0][moodle.Q1]},
    )
    return read({"quiz.csv": [*rows, [*ROWS[1], "more"], ROWS[2]]})


def attempts_that_are_marked():
    rows = download(
        *({moodle.STARTED: f"{day}/2026 9:00"} for day in ("02/01", "01/02")),
        {moodle.EMAIL: "other@example.org"},
        {moodle.ID: "", moodle.EMAIL: "", moodle.FIRST: "Maja", moodle.LAST: "Novak"},
        {moodle.ID: "555", moodle.EMAIL: ""},
        {moodle.ID: "556", moodle.EMAIL: "", moodle.LAST: "Zor"},
        {moodle.ID: "230019", moodle.EMAIL: ""},
    )
    return read({"quiz.csv": rows})


def quiz_with_another_question():
    return read({"quiz.csv": download({moodle.Q2: "Other _____"})})


def quizzes_without_a_problem():
    days = ("02/01", "01/02")
    return read(
        {
            f"{day[1]}.csv": download(
                {moodle.STARTED: f"{day}/2026 9:00", moodle.R1: f"part 1: {day[1]}; part 2: 1"}, width=moodle.Q2
            )
            for day in days
        }
    )


def student_without_a_problem():
    return read({"quiz.csv": download({}, width=moodle.Q2), "a.csv": [HEADER, MAJA]})


def scans_that_cannot_be_read():
    bad = {f"scans/{name}": data for name, (data, _) in BAD.items()}
    return read({"a.csv": [HEADER, MAJA], "scans/notes.txt": b"notes", **bad})


def odd_pages():
    return scans.read(
        *(page(number, texts) for number, texts in enumerate((WRITTEN, WRITTEN, FOUR, [*WRITTEN[:3], CUT_OFF]), 1)),
        *(page(number, of_paper=2) for number in (5, 6)),
        page(7, paper="M3NPRT", tag="LONG"),
        page(8, [""] * 4, paper="V4WXY7"),
        page(9, paper="H5J289"),
        page(10, ["1", "2"], paper="H5J289", tag="THEN"),
        page(11, paper="K6C3D4"),
        page(12, ["", ""], paper="K6C3D4", tag="THEN"),
        page(13, paper="X3Y4C5"),
    )


def blank_pile():
    return scans.read(page(1, [""] * 4))


def spare_papers():
    ids = ({ZIGA: 1.0}, {ZIGA: 0.9}, {ZIGA: 0.9999, "0230019": 0.0001}, {"0230099": 1.0}, {"": 1.0})
    unreadable = page(1, paper=SPARE)
    reading = msgspec.structs.replace(unreadable.reading, student_id=BoxReading((), "it is crossed out"))
    key, exam = small_exam(PAPERS[-1:])
    piles = [
        *(scans.read(page(1, paper=SPARE, student=student)) for student in ids),
        scans.read(page(1), page(2, paper=OTHER_SPARE, student=ids[0])),
        scans.read(unreadable._replace(reading=reading)),
        answers_in([page(1, paper=SPARE, student=ids[0])], msgspec.structs.replace(key, answer_pages=LAYOUTS), exam),
    ]
    return type(piles[0])((), tuple(entry for pile in piles for entry in pile.review if entry.picture), False)


CASES = (
    rows_that_are_not_marked, rows_that_are_marked, rows_of_other_widths, odd_header, ambiguous_ids, reused_id,
    many_ids_without_their_zero, worksheets, split_files, attempts_that_are_not_marked, attempts_that_are_marked,
    quiz_with_another_question, quizzes_without_a_problem, student_without_a_problem, scans_that_cannot_be_read,
    odd_pages, blank_pile, spare_papers,
)  # fmt: skip
