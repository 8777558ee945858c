"""Rows of a class list that are not students: totals, a system's own rows and test student, and the teachers."""

import re

from reference.exam.headings import EMAIL, skeleton, tidy
from reference.exam.roster_layout.campus_headings import is_from_the_registry
from reference.exam.roster_layout.columns import Layout
from reference.exam.roster_layout.contents import is_code
from reference.files.table import Row


def _skeletons(words: str) -> frozenset[str]:
    return frozenset(map(skeleton, words.split(",")))


_TOTAL = re.compile(
    r"(?i)(?:totals?|totale|sum|count|average|mean|skupaj|število|povprečje|gesamt|insgesamt|summe|anzahl|durchschnitt|"
    r"общо|брой|всего|итого|celkem|počet|spolu|razem|suma|ukupno|összesen|totalt|summa|antal|totaal)(?:$|[: ])"
)
_STAMP = re.compile(
    r"(?i)(?:printed|exported|generated|created|downloaded|page|stand|erstellt|gedruckt|exportiert|seite|datum|date|"
    r"natisnjeno|izpisano|stran|дата|страница)[: ]"
)
_SIGNATURE = re.compile(r"(?i)(?:signature|unterschrift|podpis|подпис)\b")
_SYSTEM_ROWS = _skeletons("startHISsheet, endHISsheet, points possible")
_TEST_STUDENTS = _skeletons(
    """test student, student test, teststudent, demo student, student demo, testteilnehmer, teststudierender,
    studierender test, estudiante de prueba, étudiant test, test étudiant"""
)
_PREVIEW = re.compile(r"(?i).*_previewuser|zz(?:demo|student),? zz(?:demo|student)")  # Blackboard's and Brightspace's
_CANVAS_TEST_LOGIN = re.compile(r"[0-9a-f]{32,40}")
_STAFF = _skeletons(
    """teacher, non-editing teacher, editingteacher, instructor, lecturer, professor, teaching assistant, ta, tutor,
    grader, course builder, designer, observer, manager, administrator, admin, course administrator, course tutor,
    teacherenrollment, taenrollment, dozent, dozentin, dozent/in, dozierende, lehrende, lehrender, lehrende/r, trainer,
    trainer/in, trainer/in ohne bearbeitungsrecht, tutorin, tutor/in, tutor/-in, tutoren, kursadministrator,
    kursadministration, kurstutor, učitelj, izvajalec, asistent, predavatelj, преподавател, учител, асистент, učitel,
    vyučující, prowadzący, nauczyciel, oktató, tanár, lärare, enseignant, profesor, docente, docent, nastavnik"""
)


class OtherRows:
    """Recognises the rows of one class list that are not students."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        headings = [skeleton(column.heading) for column in layout.columns]
        self._canvas = "id" in headings and (
            any(is_from_the_registry(column.heading) for column in layout.columns)
            or headings[:3] == ["student", "id", "section"]
        )
        self._own_key = headings.index("id") if self._canvas else None
        self._roles = [
            column.index
            for column in layout.columns
            if column.role == "role" and not all(map(_is_staff, column.values))
        ]
        ids = next((column for column in layout.ids if column.values), layout.ids[0])
        self._id_length = ids.length
        self._ids_are_codes = ids.mostly(lambda text: is_code(text) or EMAIL.fullmatch(text))

    def reason(self, row: Row, student: str, name: str, *, at_top: bool) -> str | None:
        """Return a note that says why a roster row is not a student and is left out, or None if it is a student.

        `student` and `name` are the id and the name in the row. `at_top` is true until the first student is found.
        """
        first = tidy(next((cell.text for cell in row.cells if cell.text), ""))
        if not student and not name:
            named = skeleton(first) in _SYSTEM_ROWS or _TOTAL.match(first)
            return _not_a_student(first) if named else "a row with no id and no name was left out"
        if self._is_test_student(row, student, name):
            return f'"{name[:50]}" was left out, as it is a test student'
        if role := next((text for index in self._roles if _is_staff(text := tidy(row.cell(index).text))), None):
            return f'"{(name or student)[:50]}" was left out, as their role is "{role[:50]}"'
        if not student:
            # Canvas puts "Points Possible", in any language, above the first student.
            above_the_class = skeleton(name) in _SYSTEM_ROWS or (self._canvas and at_top)
            footer = _TOTAL.match(first) or _TOTAL.match(name) or _SIGNATURE.search(name) or _is_remark(name)
            return _not_a_student(name) if above_the_class or footer else None
        return _not_a_student(student) if self._is_footer(student, name) else None

    def _is_test_student(self, row: Row, student: str, name: str) -> bool:
        if _PREVIEW.fullmatch(name) or _PREVIEW.fullmatch(student):
            return True
        ids = self._layout.ids[0]
        unregistered = not self._layout.id_in(row, ids) or ids.index == self._own_key
        made_up = self._canvas and any(_CANVAS_TEST_LOGIN.fullmatch(cell.text) for cell in row.cells[:6])
        return unregistered and (skeleton(name) in _TEST_STUDENTS or made_up)

    def _is_footer(self, student: str, name: str) -> bool:
        if skeleton(student) in _SYSTEM_ROWS or (self._ids_are_codes and _STAMP.match(student)):
            return True
        if any(map(str.isalpha, name)):
            return bool(self._ids_are_codes and _TOTAL.match(student) and any(map(str.isdecimal, name)))
        if _TOTAL.match(student):
            return True
        if name:
            return False
        if student.startswith("# ") or not any(map(str.isalnum, student)):
            return True
        # "Group B" or "24 students" among codes. One that has an id in it may be a student typed into one cell.
        words = student.split()
        has_id = any(EMAIL.search(word) or (is_code(word) and len(word) >= self._id_length) for word in words)
        has_word = any(len(word) > 3 and word.rstrip(":.").isalpha() for word in words)
        return self._ids_are_codes and len(words) > 1 and has_word and not has_id


def _is_staff(roles: str) -> bool:
    """Return whether all the roles are staff roles. Someone who is both a student and a tutor gets a paper."""
    return all(skeleton(role) in _STAFF for role in re.split("[,;]", roles))


def _is_remark(name: str) -> bool:
    """Return whether a name's cell holds a remark, such as "24 students" or "Signature:"."""
    return (
        name.endswith(":")
        or bool(_STAMP.match(name) and re.search(r"\d", name))
        or bool(re.match(r"\d{1,3} |\W+$", name))
    )


def _not_a_student(text: str) -> str:
    return f'"{text[:50]}" was left out, as it is not a student'
