"""The headings that campus systems use, in addition to the usual ones.

They count only if the column's contents agree.
"""

import re
import unicodedata

from reference.exam.headings import role_of, skeleton

_HEADINGS = {
    "id": """org defined id, registration, matriculation, student code, student num, student identifier, campus id,
        banner id, emplid, empl id, university id, uin, perm, exam number, exam no, admission number, admission no,
        matrikelnumber, matr nummer, immatrikulationsnummer, legi nr, leginummer, personenkennzeichen,
        ид номер, факултетен, ф н, фак н, fn, номер на студента, индивидуальный номер, номер зачетной книжки,
        номер зачетки, број индекса, broj indeksa, br indeksa, matični broj, id broj, vpisna stev, vpis štev,
        os cislo, osobní číslo, osobné číslo, učo, ukčo, identifikační číslo, číslo studenta,
        nr albumu, numer albumu, album, nr indeksu, numer indeksu, indeks, neptun kód, neptun, neptun code,
        neptun azonosító, azonosítószám, personnummer, personnr, pnr, studentnummer, studentnr, studienummer, studienr,
        kandidatnummer, opiskelijanumero, tunnistenumero, matrícula, número de matrícula, matricule, număr matricol,
        nr matricol, numéro étudiant, numéro d'étudiant, n étudiant, no étudiant, code étudiant, code apogée,
        número de identificação, número de aluno, número de estudante, nia, niu, öğrenci no, öğrenci numarası,
        αριθμός μητρώου, 学号, 學號, 学籍番号, 학번""",
    "username": """sis login id, login id, login name, net id, nutzername, nutzernamen, benutzerkennung, kennung,
        nombre de usuario, nom d'utilisateur, nome utente, uživatelské jméno, nazwa użytkownika, gebruikersnaam,
        användarnamn, felhasználónév, korisničko ime, логин""",
    "name": """display name, sortable name, name of student, student full name, candidate name, participant name,
        teilnehmer, teilnehmerin, teilnehmer/in, studierende/r, name des studierenden, priimek in ime študenta,
        ime in priimek študenta, ime i prezime, prezime i ime, име и презиме, фио, піб, имена на студента,
        jméno a příjmení, příjmení a jméno, celé jméno, meno a priezvisko, imię i nazwisko, nazwisko i imię, név,
        teljes név, hallgató neve, namn, navn, naam, nimi, nombre completo, nombre y apellidos, apellidos y nombre,
        alumno, estudiante, nom complet, nom et prénom, nom prénom, étudiant, nome completo, cognome e nome,
        nominativo, studente, nume și prenume, ad soyad, adı soyadı, ονοματεπώνυμο, 姓名, 氏名, 성명""",
    "first": """first name of student, student first name, student first, student first middle, vornamen, rufname,
        jméno, meno, krstné meno, imiona, keresztnév, utónév, förnamn, fornavn, voornaam, roepnaam, etunimi, etunimet,
        eesnimi, vardas, nombres, prenume, имя, ім'я, adı, όνομα, 名""",
    "middle": """middle, middle initial, imie2, drugie imię, tussenvoegsel, отчество, по батькові""",
    "last": """family name of student, student last name, student last, familien- oder nachname,
        familienname oder nachname, priezvisko, vezetéknév, családnév, efternamn, etternavn, efternavn, achternaam,
        sukunimi, perekonnanimi, pavardė, uzvārds, apellido, primer apellido, cognoms, sobrenome, apelido, nume,
        nume de familie, прізвище, soyadı, soyad, επώνυμο, επίθετο, 姓""",
    "second last": "segundo apellido",
    "role": """role, roles, course role, role name, user role, rolle, rollen, rolle/status, role/status, status,
        vloga, vloge, роля, роли, rola, rol, ruolo, ruoli, uloga, szerep, szerepek, roll""",
}
_ROLES = {skeleton(heading): role for role, headings in _HEADINGS.items() for heading in headings.split(",")}

# Parts of headings, without accents and in small letters.
_ID_WORD = re.compile(
    r"(?:id|nr|no|num|st|kod|code|ид|код)\b|\bid|numb|numm|numer|matri|regist|ident|cislo|stevilka|broj|szam|номер"
)
_NAME_WORD = re.compile(r"name|\bnom|navn|namn|naam|nimi|nev\b|\bime|\bиме|jmen")
_SOMETHING_ELSE = re.compile(
    r"phone|\btel|mobil|handy|privat(?:nr|adr)|\bfax|\bcell|тел\b|телефон|\bzip|postal|post ?code|\bplz|\bpsc\b|"
    r"street|stra(?:ss|ß)e|"
    r"birth|\bdob\b|geb(?:urt|\b)|rojst|date|datum|дата|fecha|\btime|download|access|year|jahr|letnik|semest|\bterm\b|"
    r"score|point|punkt|tock|точки|grade|\bmarks?\b|\bnoten?\b|ocena|оценка|total|quiz|credit|"
    r"\begn\b|\bегн\b|emso|pesel|\bssn\b|\boib\b|\bjmbg\b|rodne|passport|passw|\biban\b|\bpin\b|"
    r"contact|whatsapp|locker|desk|\btable\b|tisch|house|haus|receipt|invoice|account|ticket|\border\b|"
    r"room|raum|seat|platz|ucilnica|predavalnica|зала|group|grup|skupina|груп|team|section|class|course|kurs|курс|"
    r"modul|subject|predmet|prufung|examplan|program|major|degree|studiengang|\bfach|smer|специалност|"
    r"department|institut|school|college|city|town|stadt|\bort\b|wohnort|kraj|mesto|град|country|\bland\b|"
    r"gender|\bsex\b|geschlecht|spol|anrede|\btit(?:le|el|ul)|comment|remark|bemerkung|opomb|level|"
    r"teacher|tutor|advis[eo]r|instructor|lecturer|dozent|prufer|betreuer|mentor|parent"
)


def campus_role(heading: str) -> str | None:
    """Return the role of a heading's column, or None if the heading is unknown.

    The roles are id, username, email, name, first, middle, last, second last and role.
    """
    if known := role_of(heading):
        return known[0]
    return _ROLES.get(skeleton(heading)) or _ROLES.get(skeleton(re.sub(r"\s[(\[].*", "", heading[:100])))


def hints_at_an_id(heading: str) -> bool:
    """Return whether a heading contains a word such as "number" or "code"."""
    return bool(_ID_WORD.search(_words(heading)))


def hints_at_a_name(heading: str) -> bool:
    """Return whether a heading contains a word for "name"."""
    return bool(_NAME_WORD.search(_words(heading)))


def is_something_else(heading: str) -> bool:
    """Return whether a heading names data that only looks like ids or names, such as telephone numbers or towns."""
    return bool(_SOMETHING_ELSE.search(_words(heading)))


def is_from_the_registry(heading: str) -> bool:
    """Return whether a heading has the word "SIS".

    Canvas uses that word in every language for data from the student information system.
    """
    return "sis" in _words(heading).split()


def _words(heading: str) -> str:
    letters = (letter for letter in unicodedata.normalize("NFKD", heading[:100]) if not unicodedata.combining(letter))
    return re.sub(r"[\W_]+", " ", "".join(letters).lower())
