"""The columns that identify a student, and the headings that registries, lecturers and Moodle give them."""

import re
import unicodedata
from dataclasses import dataclass

from reference.files.table import Row

# Within a role, the earlier heading wins where a table has several. A bare "No." is left out: it counts the rows.
_HEADINGS = {
    "id": """id, student id, id number, student id number, student number, student no, student nr, id no,
        matriculation number, matriculation no, matric no, matric number, registration number, reg no, enrolment number,
        enrollment number, faculty number, candidate number, roll number, roll no, index number, sid, sis user id,
        vpisna številka, vpisna št, vpisna, vp št, vpis št, id številka, številka id, identifikacijska številka,
        šifra študenta, številka študenta, id študenta, šifra,
        matrikelnummer, matrikelnr, matrikel, matr nr, mat nr, mtknr, id nummer, studierenden id, studentennummer,
        факултетен номер, факултетен №, фак номер, фак №, ф №, фн, ф номер, идентификационен номер, id номер,
        студентски номер, ид, numéro d'identification, número de id, codice identificativo, numer id, jmbag""",
    "username": """username, login, user id, uporabniško ime, anmeldename, benutzername, потребителско име""",
    "email": """email address, email, mail, student email, e-poštni naslov, naslov e-pošte, e-pošta, e-naslov,
        elektronski naslov, elektronska pošta, e-mail-adresse, имейл адрес, имейл, е-поща, ел поща, електронна поща,
        е-мейл, email адрес, адрес на електронна поща""",
    "name": """full name, student name, name, names, name and surname, surname and name, first and last name,
        last name first name, first name last name, ime in priimek, priimek in ime, ime priimek, priimek ime, polno ime,
        vollständiger name, vor- und nachname, name vorname, nachname vorname, vorname nachname, име и фамилия,
        име презиме фамилия, име презиме и фамилия, трите имена, три имена, имена, пълно име, име на студента,
        student, študent, študentka, studierende, studierender, студент""",
    "first": """first name, given name, given names, forename, first, ime, vorname, име, собствено име, първо име,
        prénom, nombre, nome, imię, křestní jméno""",
    "middle": """middle name, презиме, бащино име""",
    "last": """last name, surname, family name, last, priimek, nachname, familienname, zuname, фамилия, фамилно име,
        nom de famille, nom, apellidos, cognome, nazwisko, příjmení, prezime""",
}
EMAIL = re.compile(r"[^\s@,;]{1,100}@[^\s@,;.]{1,100}(?:\.[^\s@,;.]{1,100}){1,10}")
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")


def skeleton(heading: str) -> str:
    """Return a heading without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", heading[:100]).casefold()))


_ROLES = {
    skeleton(heading): (role, rank)
    for role, headings in _HEADINGS.items()
    for rank, heading in enumerate(headings.split(","))
}


@dataclass(frozen=True, slots=True)
class Identity:
    """The numbers of the columns that hold a student's id, name and email address."""

    id: int | None
    username: int | None
    email: int | None
    names: tuple[int, ...]  # in the order in which they are spoken

    @property
    def ids(self) -> list[int]:
        """The columns in which to look for an id, in order.

        A Moodle user may have no ID number, so the email address and the username follow.
        """
        return [column for column in (self.id, self.email, self.username) if column is not None]

    def name_in(self, row: Row) -> str:
        """Return the student's full name in this row."""
        return tidy(" ".join(row.cell(column).text for column in self.names))


def is_identity_heading(text: str) -> bool:
    """Return whether a text is a usual heading for an id, a name, a username or an email address."""
    return role_of(text) is not None


def find_identity(header: Row) -> Identity:
    """Return the indices of the columns that identify a student, found by the headings in this row."""
    found = sorted((role, column) for column, cell in enumerate(header.cells) if (role := role_of(cell.text)))
    columns = {role: column for (role, _), column in reversed(found)}
    roles: tuple[str, ...] = ("first", "middle", "last")
    if "name" in columns and not ("first" in columns and "last" in columns):
        # Beside "Vorname" a plain "Name" is the surname, and beside "Surname" it is the first name.
        plain = skeleton(header.cells[columns["name"]].text) == "name"
        roles = ("first", "middle", "name", "last") if plain else ("name",)
    names = tuple(columns[role] for role in roles if role in columns)
    return Identity(columns.get("id"), columns.get("username"), columns.get("email"), names)


def role_of(heading: str) -> tuple[str, int] | None:
    """Return a pair: the role of a heading's column, such as "id" or "last", and the heading's rank for that role.

    Return None for an unknown heading.
    """
    return _ROLES.get(skeleton(heading)) or _ROLES.get(skeleton(re.sub(r"\s[(\[][^,;\t]*[)\]]$", "", heading[:100])))


def tidy(text: str) -> str:
    """Return a name or an id on one line, without the invisible characters that come with copying and pasting."""
    return " ".join(_INVISIBLE.sub("", text).split())


def id_after_excel(student: str) -> str:
    """Return an id in a form that is the same after a spreadsheet has changed it: 00429, 429 and 429.0 all give 429."""
    student = student.removeprefix("'")
    number = re.fullmatch(r"([0-9]+|[0-9]{1,3}(?:[ ,.'][0-9]{3})+)(?:[.,]00?)?", student)
    return (re.sub(r"\D", "", number[1]).lstrip("0") or "0") if number else student.casefold()
