"""A program that reads one workbook from standard input, and writes its rows to standard output.

calamine lays out the whole range that a worksheet claims, so a file of 2 kB can ask for 500 GB, and a failed
allocation ends the process. So this is a separate process with a memory limit. It imports nothing of ours.

Arguments: a scratch folder, then the limits on rows, columns, cells and characters. Output: pickles, each one of
("sheet", name, hidden), ("row", line, values) and ("fault", kind). A value is a bool, number, text, date or time.
"""

import io
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

MAX_MEMORY = 400_000_000

# calamine reads an error, and a formula that was never calculated, as an empty cell or 0. An answer such as =A1 must
# not be read as blank, so these become text. Each entry has a quick test, the pattern, and its replacement.
_AS_TEXT = (
    (b' t="e"', rb'(<c [^<>]{0,100}?)t="e"', rb'\1t="str"'),
    (
        b"</f>",
        rb'<c( r="\w+")(?: s="\d+")?(?: t="n")?><f(?: [^<>]*)?>([^<]*)</f>(?:<v ?/>|<v>0?</v>)?</c>',
        rb'<c\1 t="str"><v>=\2</v></c>',
    ),
    (b'calcext:value-type="error"', rb' office:string-value=""(?= calcext:value-type="error")', b""),
)


def _save(data: bytes, folder: Path) -> Path:
    """Write the workbook with the suffix that fits its content, and return its path.

    Without a suffix, calamine can't say what is wrong.
    """
    if not data.startswith(b"PK"):
        path = folder / ("book.xlsx" if "EncryptedPackage".encode("utf-16-le") in data else "book.xls")
        path.write_bytes(data)
        return path
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        path = folder / (
            "book.ods" if "content.xml" in names else "book.xlsb" if "xl/workbook.bin" in names else "book.xlsx"
        )
        # Packing it afresh also shows that no entry is larger than the archive claims.
        with zipfile.ZipFile(path, "w") as copy:
            for name in dict.fromkeys(names):
                copy.writestr(name, _with_errors_as_text(archive.read(name)))
    return path


def _with_errors_as_text(content: bytes) -> bytes:
    for sign, pattern, replacement in _AS_TEXT:
        if sign in content:
            content = re.sub(pattern, replacement, content)
    return content


def _messages(path: Path, rows: int, columns: int, cells: int, characters: int) -> Iterator[tuple[object, ...]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_path(path)
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.start is None or sheet.end is None:
            continue
        height, width = sheet.end[0] + 1, sheet.end[1] + 1
        cells -= height * width
        if height > rows or width > columns or cells < 0:
            yield ("fault", "size")
            return
        characters -= sum(len(value) for row in sheet.iter_rows() for value in row if isinstance(value, str))
        if characters < 0:
            yield ("fault", "size")
            return
        yield ("sheet", about.name, about.visible != SheetVisibleEnum.Visible)
        for line, row in enumerate(sheet.iter_rows(), 1):
            yield ("row", line, [""] * (width - len(row)) + row)


def _main() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # a lower cap is in force already, or the system has none
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    from python_calamine import CalamineError, PasswordError

    output = sys.stdout.buffer
    try:
        path = _save(sys.stdin.buffer.read(), Path(sys.argv[1]))
        for message in _messages(path, *map(int, sys.argv[2:])):
            pickle.dump(message, output)
    except PasswordError:
        pickle.dump(("fault", "password"), output)
    except CalamineError as error:
        pickle.dump(("fault", "size" if "limit" in str(error).lower() else "damage"), output)


if __name__ == "__main__":
    _main()
