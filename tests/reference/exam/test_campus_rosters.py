"""Class lists as campus systems lay them out. The people are made up."""

from pathlib import Path

import openpyxl
import pytest

import mechexam
from reference.errors import Refusal
from reference.exam.roster import read_roster
from tests.exams import exam_text, read_json, refusal, run, write

ROSTERS = Path(__file__).parent / "rosters"
PAIR = [("410001", "Jo Adler"), ("410002", "Eva Bauer")]
SURNAME_FIRST = [("410001", "Adler, Jo"), ("410002", "Bauer, Eva")]
BY_ADDRESS = [("jo@x.org", "Jo Adler"), ("eva@x.org", "Eva Bauer")]
BY_LOGIN = [("jadler", "Jo Adler"), ("ebauer", "Eva Bauer")]


@pytest.fixture
def read(tmp_path):
    def read(text, *columns):
        (tmp_path / "roster.csv").write_text(text, encoding="utf-8")
        return read_roster(tmp_path / "roster.csv", *columns)

    return read


def listed(roster):
    return [(student.id, student.name) for student in roster.students]


def table(header, row):
    """Jo Adler and Eva Bauer below `header`."""
    people = [
        (1, 410001, "Jo", "Adler", "jadler", "jo@x.org", "Graz"),
        (2, 410002, "Eva", "Bauer", "ebauer", "eva@x.org", "Linz"),
    ]
    fields = ("n", "id", "first", "last", "login", "mail", "town")
    return "\n".join([header, *(row.format(**dict(zip(fields, person, strict=True))) for person in people)]) + "\n"


@pytest.mark.parametrize(
    ("file", "students", "taken"),
    [
        ("canvas.csv", SURNAME_FIRST, '"SIS User ID", and names from "Student"'),
        ("moodle-bg.csv", [("0410001", "Иван Примеров")], '"Ид. номер", and names from "Име" + "Фамилия"'),
        ("moodle-participants-es.csv", [("adler@example.es", "Inés Adler")], '"Dirección de correo"'),
        ("stag.csv", [("S21B0001P", "Jiří Dvořáček"), ("S21B0002P", "Šárka Němcová")], '"osCislo"'),
        ("hisqis.csv", [("410001", "Jörg Adler"), ("410002", "Eva Bauer")], '"mtknr"'),
        ("rexams.csv", [("0410001", "Jo Adler"), ("0410002", "Eva Bauer")], '"registration"'),
        ("mac-roman.csv", [("1", "Jürgen Müller"), ("2", "Zoë Weiß"), ("3", "José Köhler")], '"id"'),
    ],
)
def test_stored_rosters(file, students, taken):
    roster = read_roster(ROSTERS / file)
    assert listed(roster) == students
    assert f"ids from {taken}" in roster.taken


LAYOUTS = {
    "blackboard": (
        "Last Name,First Name,Username,Student ID,Last Access,Availability",
        "{last},{first},{login},{id},,Yes",
    ),
    "brightspace": (
        "OrgDefinedId,Username,Last Name,First Name,Email,End-of-Line Indicator",
        "#{id},#{login},{last},{first},{mail},#",
    ),
    "ilias": ("Rolle/Status;Benutzername;Vorname;Nachname;Matrikelnummer", "Kursmitglied;{login};{first};{last};{id}"),
    "stud.ip": (
        "Anrede;Titel;Vorname;Nachname;Nutzernamen;Privatnr;E-Mail;Matrikelnr",
        "Frau;;{first};{last};{login};055100{n};{mail};{id}",
    ),
    "hisinone": (
        "Prüfung\nEXAM_CHECK_TOKEN;a1b2\nstartHISsheet\nExamplan.id;PrüfungsNr.;Nachname;Vorname;Matrikelnummer",
        "9000{n};4711;{last};{first};{id}",
    ),
    "campusonline": (
        "STUDY_PROGRAMME;REGISTRATION_NUMBER;FAMILY_NAME_OF_STUDENT;FIRST_NAME_OF_STUDENT;DB_Primary_Key",
        "MB;{id};{last};{first};88000{n}",
    ),
    "usos": ("os_id;nazwisko;imie;imie2;nr_albumu", "7700{n};{last};{first};;{id}"),
    "banner": (
        "Course Information\nCourse Title,Strength\nCRN,10234\n\nStudent Name,ID,Registration Status,Level",
        "{first} {last},{id},Registered,UG",
    ),
    "peoplesoft": ("Notify,ID,Name,Grade Basis,Units,Program and Plan", ",{id},{first} {last},Graded,3.00,ME"),
    "ladok": (
        "Personnummer (Student);Förnamn (Student);Efternamn (Student);Kod (Kurspaketering)",
        "{id};{first};{last};TM1",
    ),
    "vis": ("Zap. št.;Vpisna št.;Priimek in ime;Letnik", "{n}.;{id};{first} {last};2"),
    "susi": ("№;Ф. №;Име;Специалност;Курс", "{n};{id};{first} {last};МТ;2"),
    "moodle gradebook, Finnish": (
        "Etunimi,Sukunimi,Tunnistenumero,Laitos,Osasto,Sähköpostiosoite",
        "{first},{last},{id},,,{mail}",
    ),
    "moodle gradebook, unknown": (
        "Eesn,Perek,Tunnus,Asutus,Osakond,Meil,Kokku,Laaditud",
        "{first},{last},{id},,,{mail},8.50,1797872400",
    ),
    "unknown": ("Rb;Mwanafunzi;Usajili;Mji", "{n};{first} {last};{id};{town}"),
    "unknown, with a title": ("ME201;Nguvu\nID;4711\nRb;Kwanza;Ukoo;Mji;Usajili", "{n};{first};{last};{town};{id}"),
    "one name heading unknown": ("id,Nome,Alcunha", "{id},{first},{last}"),
    "an unknown heading for a number": ("Name,Legitimation No,Email", "{first} {last},{id},{mail}"),
    "a counter headed ID": ("ID,Name,Student number", "{n},{first} {last},{id}"),
    "a counter beside an unknown heading": ("ID,Name,Hörernummer", "{n},{first} {last},{id}"),
    "a database's key": ("ID,Name,Matrikelnummer", "87{n},{first} {last},{id}"),
    "the course's code": ("Šifra;Osobní číslo;Name", "ME201;{id};{first} {last}"),
    "ids headed Student": ("Student,Name", "{id},{first} {last}"),
    "the first name twice": ("id,Name,First name", "{id},{first} {last},{first}"),
    "no header, below a title": ("Fall 2026;Room 101;", "{id};{first};{last}"),
    "below a title with an address": ("Email;max@x.org\nOsobní číslo;Celé jméno", "{id};{first} {last}"),
    "no header": ("", "{id},{first} {last}"),
    "no header, a counter and a town": ("", "{n};{first};{last};{town};{id};{mail}"),
    "no header, a date": ("", "{first} {last}\t0{n}.02.2004\t{id}"),
}


@pytest.mark.parametrize("system", LAYOUTS)
def test_layouts(read, system):
    roster = read(table(*LAYOUTS[system]))
    assert listed(roster) == PAIR
    assert len(roster.notes) == (system == "no header, below a title")


def test_neptun_codes_need_no_digit(read):
    students = [("QWERTZ", "Kis Éva"), ("AB12CD", "Nagy Pál"), ("X9Y8Z7", "Tóth Ede")]
    rows = "".join(f"{name};{code}\n" for code, name in students)
    assert listed(read("Név;Neptun kód\n" + rows)) == listed(read(rows)) == students


@pytest.mark.parametrize(
    ("header", "row", "students"),
    [
        ("Eesn,Perek,Meil,Rühmad", "{first},{last},{mail},", BY_ADDRESS),
        ("", "{mail},{first} {last}", BY_ADDRESS),
        ("Eesn,Perek,Meil,Rühmad", "{first},{last},{mail},Lab0{n}", BY_ADDRESS),
        ("Aa,Bb,Cc", "410 00{n},{first} {last},{mail}", [("410 001", "Jo Adler"), ("410 002", "Eva Bauer")]),
        ("Eesn,Perek,Tunnus,Asutus,Osakond,Meil,Laaditud", "{first},{last},,,,{mail},1797872400", BY_ADDRESS),
        ("Username,Last Name,First Name,End-of-Line Indicator", "#{login},{last},{first},#", BY_LOGIN),
        # The first release gave these ids, and papers were drawn by them.
        ("First name,Last name,ID number,Email address", "{first},{last},,{mail}", BY_ADDRESS),
        ("Name,Email,Phone number", "{first} {last},{mail},04012345{n}", BY_ADDRESS),
        ("Name,Email,Contact no", "{first} {last},{mail},04012345{n}", BY_ADDRESS),
        ("Name,Email,Badge", "{first} {last},{mail},5500{n}", BY_ADDRESS),
        ("Name,Email,Registration", "{first} {last},{mail},2026-10-0{n}", BY_ADDRESS),
        ("Name,Username,Courriel", "{first} {last},{login},{mail}", BY_LOGIN),
        ("id,name,email", "{n},{first} {last},{mail}", [("1", "Jo Adler"), ("2", "Eva Bauer")]),
        ("id,name", "#{n},{first} {last}", [("#1", "Jo Adler"), ("#2", "Eva Bauer")]),
        ("id,name,candidate number", "{id},{first} {last},9900000{n}", PAIR),
        ("Student,ID,SIS User ID,SIS Login ID", "{first} {last},{id},,{login}", PAIR),
    ],
)
def test_other_kinds_of_id(read, header, row, students):
    assert listed(read(table(header, row))) == students


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("17,Ana Roth\n410002,Jo Adler\n410003,Eva Bauer", ()),
        ("xyz,Ana Roth\nab1234,Jo Adler\ncd2345,Eva Bauer", ()),
        ("410001,Sid,Roth\n410002,Jo,Adler\n410003,Eva,Bauer", ()),
        ("aroth,Ana Roth\njadler,Jo Adler\nebauer,Eva Bauer", ("1",)),
    ],
)
def test_the_first_student_is_not_taken_for_a_header(read, text, columns):
    students = read(text, *columns).students
    assert [student.id for student in students] == [line.split(",")[0] for line in text.splitlines()]


def test_a_column_that_was_passed_over_is_named(read):
    (note,) = read(table("id,name,candidate number", "{id},{first} {last},9900000{n}")).notes
    assert '"candidate number" looks like ids too' in note
    assert "--id-column" in note


def test_an_address_under_any_heading_is_kept(read):
    assert read(table("id,name,Meil", "{id},{first} {last},{mail}")).students[0].email == "jo@x.org"


@pytest.mark.parametrize(
    ("row", "named"),
    [
        ("endHISsheet,,", "endHISsheet"),
        ("2 students,,", "2 students"),
        ("Group B,,", "Group B"),
        (",Total: 2,", "Total: 2"),
        (",Signature:,", "Signature:"),
        ("Printed on Monday, 3 May, 2026, 10:15", "Printed on Monday"),
        ("9001,Max Roth,Teacher", "Max Roth"),
        ('9001,Max Roth,"Manager, Non-editing teacher"', "Max Roth"),
        ("9001,Max Roth_PreviewUser,Student", "Roth_PreviewUser"),
    ],
)
def test_rows_that_are_not_students_are_named(read, row, named):
    roster = read(table("id,name,Role", "{id},{first} {last},Student") + row)
    assert listed(roster) == PAIR
    assert named in roster.notes[0]
    assert "(line 4)" in roster.notes[0]


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Role", '9001,Max Roth,"Student, Tutor"'),
        ("Role", "9001,Max Roth,Guest"),
        ("Occupation", "9001,Max Roth,Teacher"),
        ("Role", "9001,Test Student,Student"),
        ("Role", "9001,Page Total,Student"),
    ],
)
def test_whoever_may_be_a_student_gets_a_paper(read, heading, row):
    assert read(table(f"id,name,{heading}", "{id},{first} {last},Student") + row).students[-1].id == "9001"


def test_canvas_in_another_language(read):
    top = "Student;ID;SIS-Benutzer-ID;SIS-Anmelde-ID;Abschnitt\n;;;;Manuell\nMögliche Punkte;;;;"
    rows = table(top, "{last}, {first};9900{id};{id};{login};A") + f"Probe, Person;77;;{'0a' * 20};A"
    assert listed(read(rows)) == SURNAME_FIRST


@pytest.mark.parametrize(
    ("header", "row", "complaint"),
    [
        ("Aa,Bb,Cc", "{id},{first} {last},77000{n}", r'could be in "Aa" \(410001\) or "Cc" \(770001\)'),
        ("", "{id},{first} {last},77000{n}", "could be in column 1 .* or column 3"),
        ("Nr.,Name", "{n},{first} {last}", '"Nr." only counts the rows'),
        ("Name,Phone", "{first} {last},04012345{n}", "there is no id column"),
        ("Name", "{first} {last}", "there is no id column"),
        ("id,name", "{first} {last},{id}", '"id" holds names'),
        ("id,name,email", "410001,{first} {last},{mail}", "already on line 2"),
    ],
)
def test_doubt_is_refused_with_the_option(read, header, row, complaint):
    with pytest.raises(Refusal, match=f"{complaint}.*--id-column"):
        read(table(header, row))


@pytest.mark.parametrize(
    ("header", "columns"),
    [("Aa,Bb,Cc,Dd", ("dd", ["Cc", "Bb"])), ("id,name,Cc,Dd", ("4", ["C", "B"])), ("", ("4", ["3", "2"]))],
)
def test_named_columns(read, header, columns):
    assert listed(read(table(header, "77000{n},{last},{first},{id}"), *columns)) == PAIR


@pytest.mark.parametrize(
    ("columns", "complaint"),
    [
        (("Kenung", []), '--id-column: there is no column "Kenung". Did you mean "Kennung"'),
        ((None, ["Nmae"]), '--name-column: there is no column "Nmae". Did you mean "Name"'),
        (("9", []), "Give a number from 1 to 5"),
        (("Xx", []), "Give the number of one: 3 or 4"),
        (("Room", []), '"Room" is empty'),
    ],
)
def test_a_wrong_column_is_refused(read, columns, complaint):
    with pytest.raises(Refusal, match=complaint):
        read(table("Kennung,Name,Xx,Xx,Room", "{id},{first} {last},a,b,"), *columns)


def test_the_worksheet_with_the_students_is_found(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Strength of materials"])
    sheet = book.create_sheet("Orodha")
    for row in (["Usajili", "Mwanafunzi"], [410001, "Jo Adler"], [410002, "Eva Bauer"]):
        sheet.append(row)
    book.save(tmp_path / "roster.xlsx")
    assert listed(read_roster(tmp_path / "roster.xlsx")) == PAIR


def test_the_command_says_which_columns_it_took(tmp_path):
    exam = write(tmp_path / "exam.toml", exam_text(["i-section-shear"]))
    command = ("build", exam, "--roster", ROSTERS / "rexams.csv", "--format", "moodle", "--out")
    result = run(*command, tmp_path / "a")
    assert 'ids from "registration", and names from "name"' in result.stdout
    assert result.stderr == ""
    run(*command, tmp_path / "b", "--id-column", "id", "--name-column", "name", "--name-column", "1")
    first = read_json(tmp_path / "b/key.json")["variants"][0]
    assert (first["student"], first["name"]) == ("adler_jo", "Jo Adler 0410001")
    assert 'Did you mean "registration"' in refusal(*command, tmp_path / "c", "--id-column", "registraton")


def test_a_program_names_the_columns(tmp_path):
    exam = write(tmp_path / "exam.toml", exam_text(["i-section-shear"]))
    roster = ROSTERS / "rexams.csv"
    built = mechexam.build(exam, tmp_path / "a", roster=roster, id_column=3, name_columns="name", formats=["moodle"])
    assert built.notes == ('Roster: 2 student(s), with ids from "id", and names from "name".',)
    assert built.roster_note == built.notes[0]
    with pytest.raises(Refusal, match="there is no roster"):
        mechexam.build(exam, tmp_path / "b", variants=1, id_column="id")
