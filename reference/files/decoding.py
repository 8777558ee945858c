"""Reading text files in any usual encoding and with any line ends, and TOML files with advice for each common error."""

import codecs
import re
import stat
import tomllib
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reference.errors import Refusal, located
from reference.files.code_pages import likeliest_code_page
from reference.files.following import note

MEGABYTE = 1_000_000
MAX_TOML_SIZE = MEGABYTE
MAX_TOML_DEPTH = 30

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_UTF_8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_SAVE_AGAIN = "Save it again as plain text in UTF-8."


@dataclass(frozen=True, slots=True)
class Decoded:
    """The text of a file, and its encoding if that had to be guessed."""

    text: str  # composed (NFC), and with \n for every line end
    guessed: str | None  # the encoding, if the file doesn't state it

    def notes(self, file: str) -> list[str]:
        """Return the notes that tell the lecturer how `file` was read."""
        if self.guessed is None:
            return []
        return [
            f"{file} is not in UTF-8, so its encoding was guessed: {self.guessed}. "
            "If accented or Cyrillic letters come out wrong, save it as UTF-8."
        ]


def read_bytes(path: Path | str, limit: int) -> bytes:
    """Return the content of a file of at most `limit` bytes."""
    note(path)
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            raise Refusal("this is a folder. Name a file in it.", str(path))
        with Path(path).open("rb") as file:
            # A pipe has no size, so the limit is also kept while reading.
            data = file.read(limit + 1) if status.st_size <= limit else None
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise Refusal("there is no such file. Check its name and folder.", str(path)) from None
    except OSError as error:
        cure = "Close it in other programs, and check that you may read it."
        raise Refusal(f"the file can't be read ({error.strerror}). {cure}", str(path)) from None
    if data is None or len(data) > limit:
        cure = "Check that it is the right file, or make it smaller."
        raise Refusal(f"the file is larger than the limit of {limit / MEGABYTE:g} MB. {cure}", str(path))
    return data


def decode(data: bytes) -> Decoded:
    """Return the text in `data`, with the name of its encoding if that was guessed.

    Bytes that are not text are refused.
    """
    marked = next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    guessed = None if marked else _unmarked_utf_16(data)
    if wide := marked or guessed:
        try:
            data = data.decode(wide).encode()
        except UnicodeError:
            raise Refusal(f"the file is damaged, or is not text. {_SAVE_AGAIN}") from None
    data = data.rstrip(b"\x1a\0")  # DOS programs end a file with ^Z
    if b"\0" in data:
        raise Refusal(f"this is not a text file. {_SAVE_AGAIN}")
    old_mac = b"\r" in data and b"\n" not in data
    # Line ends are replaced in the bytes, which take less room than the text, and one copy at a time.
    for old, new in ((codecs.BOM_UTF8, b""), (b"\r\r\n", b"\n"), (b"\r\n", b"\n"), (b"\r", b"\n")):
        data = data.replace(old, new)
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = None  # decoded outside this block, where the error no longer holds a copy of the bytes
    if text is None:
        text, guessed = _legacy(data, old_mac)
    return Decoded(unicodedata.normalize("NFC", text), guessed)


def _unmarked_utf_16(data: bytes) -> str | None:
    """Return "UTF-16-LE" or "UTF-16-BE" if data with no byte order mark looks like UTF-16, or else None.

    In UTF-16, digits, separators and line ends have a zero in every other byte.
    """
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) <= max(4 * min(even, odd), len(data[:4000]) // 40):
        return None
    return "UTF-16-LE" if odd > even else "UTF-16-BE"


def _legacy(data: bytes, old_mac: bool) -> tuple[str, str]:
    """Return a pair: the text of data that is not UTF-8, and the name of its encoding.

    The data is in a code page, or in UTF-8 with some letters added in a code page.
    """
    start = data[:MEGABYTE]
    if len(_UTF_8_LETTER.findall(start)) <= start.decode(errors="replace").count("\ufffd") / 2:
        code_page = likeliest_code_page(data, old_mac=old_mac)
        return data.decode(code_page, "replace"), code_page
    code_page = likeliest_code_page(_UTF_8_LETTER.sub(b"e", start))
    strays = {0xDC00 + byte: bytes([byte]).decode(code_page, "replace") for byte in range(128, 256)}
    return data.decode(errors="surrogateescape").translate(strays), f"UTF-8 with some letters in {code_page}"


def read_toml(path: Path | str) -> tuple[dict[str, Any], list[str]]:
    """Return a pair: the data in a TOML file, and notes on how it was read."""
    content = read_bytes(path, MAX_TOML_SIZE)
    with located(str(path)):
        if content.startswith((b"PK\x03\x04", b"{\\rtf", b"%PDF")):
            raise Refusal(f"this is a document or a workbook, not a TOML file. {_SAVE_AGAIN}")
        decoded = decode(content)
        return _parse_toml(decoded.text), decoded.notes(str(path))


_BACKSLASH = (
    "Between double quotes a backslash starts an escape. Use single quotes, as in 'figures\\logo.png', "
    "or write a path with /."
)
_TOO_DEEP = f"tables or lists are nested more than {MAX_TOML_DEPTH} deep. Remove the extra brackets or dots."
# Comments and the four kinds of string. Each may be left open, so that no match is ever tried twice.
_QUOTED = (
    r'#[^\n]*+|"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\[^\n])*+"?'
    r"|'[^'\n]*+'?"
)
# What is wrong, as seen in a line whose strings and comments are blanked out, and how to correct it.
_COMMON_ERRORS = (
    ("[“”„‟‘’‚«»″]", 'it has curly quotes, as word processors type them. Use straight ones: "like this".'),
    (r"[^\S \t]|[\u200b-\u200f\u2060]", "it has a no-break or invisible space. Type the spaces in this line again."),
    (r"=\s*[-+]?\d+,\d", "a number has a decimal comma. Write it with a point, as in 0.5."),
    (r"=\s*[−–]\s*\d", "a number starts with a dash. Type a plain minus: -5."),
    (r"=\s*(?:True|False|TRUE|FALSE|yes|no)\s*$", "write true or false, in small letters."),
    (r"=\s*$", 'there is no value after "=". Add one, or delete the line.'),
    (r"=\s*[-+]?(?:\.\d|0\d+\s*$)", "write a number as 0.5 or 7, not as .5 or 07."),
    (
        r"=\s*(?:(?!true|false)[^\W\d]|[-+]?[\d.]++(?![eE][-+]?\d)\s*[^\s,}\]])",
        'text, and a number with a unit, go in quotes: "145 mm".',
    ),
    (r"^\s*[\w-]+\s*:", 'write "=" between a name and its value, not ":".'),
)


def _parse_toml(text: str) -> dict[str, Any]:
    bare = _blank_out_strings(text)
    _check_depth(bare)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", str(error))
        line = int(place[1]) if place and place[1] else text.rstrip().count("\n") + 1
        complaint = str(error)[: place.start() if place else None][:200]
        cure = _cure(complaint, bare.split("\n")[line - 1][:1000], text.split("\n")[line - 1])
        raise Refusal(f"this is not valid TOML: {cure}", f"line {line}") from None
    except ValueError:
        raise Refusal("a number has thousands of digits. Shorten it.") from None


def _blank_out_strings(text: str) -> str:
    """Return the text with the same lines, but with no comments and with empty strings.

    An escape that was surely not meant is refused.
    """

    def blank(match: re.Match[str]) -> str:
        quoted = match[0]
        if quoted.startswith('"'):
            escapes = set(re.findall(r"\\(.)", quoted))
            is_path = re.search(r'(?i)\.(?:png|jpe?g|svg|pdf|toml|j2|tex|typ)"$|^"(?:[a-z]:|\.\.?)\\', quoted)
            if escapes & {"b", "f"} or (is_path and escapes & {"n", "r", "t"}):
                raise Refusal(f"{quoted[:60]} has a backslash. {_BACKSLASH}", _line(text, match.start()))
        return "" if quoted.startswith("#") else "\n" * quoted.count("\n") + '""'

    return re.sub(_QUOTED, blank, text, flags=re.DOTALL)


def _check_depth(bare: str) -> None:
    """Refuse TOML that is nested too deeply, because tomllib recurses on brackets and takes quadratic time on dotted
    names.
    """
    depth = dots = 0
    for match in re.finditer(r"[][{}.,=\n]", bare):
        depth = max(0, depth + (match[0] in "[{") - (match[0] in "]}"))
        dots = dots + 1 if match[0] == "." else 0
        if depth + dots > MAX_TOML_DEPTH:
            raise Refusal(_TOO_DEEP, _line(bare, match.start()))


def _cure(complaint: str, bare_line: str, line: str) -> str:
    """Return a sentence that says what is wrong in a line of TOML and how to correct it.

    `complaint` is tomllib's message.
    """
    if "\\" in line and re.search("Unescaped|hex value|Escaped character", complaint):
        return f"it has a backslash. {_BACKSLASH}"
    if re.search("Cannot (?:overwrite|declare|mutate|redefine)|Duplicate", complaint):
        return "this name is given twice. Delete one, or start each entry of a list with double brackets: [[problem]]."
    if re.search(r"Illegal character '\\n'|Unterminated string|Expected \"'|invalid character '\\n'", complaint):
        return 'a quote is not closed. End it with a straight quote, or put """ around text of several lines.'
    cure = next((cure for error, cure in _COMMON_ERRORS if re.search(error, bare_line)), None)
    return cure or f"{complaint}. Check the quotes, commas and brackets in this line and the one before."


def _line(text: str, position: int) -> str:
    return "line " + str(text.count("\n", 0, position) + 1)
