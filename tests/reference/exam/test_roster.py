import datetime

import openpyxl
import pytest

from reference.errors import Refusal
from reference.exam.roster import Roster, read_roster
from reference.exam.student import Student

CLEAN = (Student("00429", "Ana Kovač"), Student("17", "Žiga Čuš"))


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "roster.csv").write_bytes(text.encode(encoding))
        return read_roster(tmp_path / "roster.csv")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "id,name\n00429,Ana Kovač\n17,Žiga Čuš\n",
        "\ufeffNAME\tRoom\tStudent ID\r\nAna  Kovač\tA\t 00429\u200b\r\n\t\t\r\nŽiga\u00a0Čuš\tB\t17",
        "Class list, 2026\nID;4711\n\nZap. št.;Vpisna številka;Priimek;Ime\n1;00429;Kovač;Ana\n2;17;Čuš;Žiga\n",
        "Nr.;Matr.-Nr.;Name;Vorname\n1;00429;Kovač;Ana\n2;17;Čuš;Žiga\n",
        "№,Фак. №,Име,Фамилия\n1,00429,Ana,Kovač\n2,17,Žiga,Čuš\n",
        "Surname,Name,ID (8 digits)\nKovač,Ana,00429\nSurname,Name,ID (8 digits)\nČuš,Žiga,17\n",
        'sep=;\nid;name;first name\n="00429";Kovač;Ana\n17;Čuš;Žiga\n',
    ],
)
def test_untidy_rosters_read_as_the_clean_one(read, text):
    assert read(text) == Roster(CLEAN, ())


def test_a_guessed_encoding_is_mentioned(read):
    roster = read("id;name\n00429;Ana Kovač\n17;Žiga Čuš", "cp1250")
    assert roster.students == CLEAN
    assert "Windows-1250" in roster.notes[0]


def test_moodles_participants(read):
    roster = read(
        '"First name","Last name","ID number","Email address",Groups\nAna,Kovač,429,a@x.org,\nLi,Ming,,l@x.org,A'
    )
    assert roster.students == (Student("429", "Ana Kovač", "a@x.org"), Student("l@x.org", "Li Ming", "l@x.org"))
    assert '"Email address" is the id (line 3)' in roster.notes[0]


@pytest.mark.parametrize("heading", ["id", "E-Mail-Adresse"])
def test_ids_that_are_email_addresses(read, heading):
    assert read(f"{heading},name\na@x.org,Ana") == Roster((Student("a@x.org", "Ana", "a@x.org"),))


@pytest.mark.parametrize(
    "name", ["Nguyễn Thị", "O'Neil", "A_B & 100% #1", "李明", r"\input{x}", '#read("x")', "<script>", "=1+1", "../x"]
)
def test_names_stay_as_they_are(read, name):
    assert read(f"id,name\n1,{name}").students == (Student("1", name),)


@pytest.mark.parametrize(
    ("text", "ids", "note"),
    [
        ("id\n1\n2", ["1", "2"], 'no "name" column'),
        ("id,name\n429.0,A", ["429"], '".0"'),
        ("id,name\n1,A\nTotal,1", ["1"], '"Total" was left out'),
        ("id,name\n1,A\n-----", ["1"], '"-----" was left out'),
        ("id,name,room\n1,A,\n,,B", ["1"], "left out (line 3)"),
        ("id,name\n00429,A\n429,B", ["00429", "429"], "apart (lines 2, 3)"),
    ],
)
def test_nothing_is_changed_without_a_note(read, text, ids, note):
    roster = read(text)
    assert [student.id for student in roster.students] == ids
    assert note in roster.notes[0]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("id,name\na1,A\n\n2,B\nA1,C", 'line 5: the id "A1" is already on line 2'),
        ("1,Ana\n2,Žiga", 'line 1: there is no id column among "1", "Ana" .*--id-column'),
        ("id,name\n", "line 1: there are no students"),
        ("id,name\n,Ana", 'line 2: "Ana" has no id'),
        ("name,id\nKovač, Ana,429", "line 2: the row has more cells"),
        ('id,name\n1,"Ana\n2,Žiga"\n', "line 2: a quote opens here"),
        ("id;name\n2,3E+11;Ana", "line 2: a spreadsheet has turned this id"),
        ("id,name\n1," + "A" * 201, "line 2: an id may have"),
    ],
)
def test_refusals_name_the_line(read, text, complaint):
    with pytest.raises(Refusal, match=f"roster.csv, {complaint}"):
        read(text)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Strength of materials"])
    students = book.create_sheet("Students")
    for row in (["id", "name"], ["00429", "Ana Kovač"], [17.0, "Žiga Čuš"]):
        students.append(row)
    book.save(tmp_path / "roster.xlsx")
    roster = read_roster(tmp_path / "roster.xlsx")
    assert roster.students == CLEAN
    assert 'only the worksheet "Students" was read' in roster.notes[0]
    students.append([datetime.date(2026, 5, 22), "Eva"])
    book.save(tmp_path / "roster.xlsx")
    with pytest.raises(Refusal, match='worksheet "Students", line 4: a spreadsheet has turned'):
        read_roster(tmp_path / "roster.xlsx")
