import io
import signal
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pypdf
import pypdfium2
import pytest

from generator.exports.joining import join
from generator.exports.typesetter import Typesetter
from templates.writers.notation import typst_string

WORDS = [["Ana", "Žiga"], ["Елена"], ["Jonas", "Müller", "Sam"]]


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parts")
    typesetter = Typesetter([], "", folder / "pictures")
    paths = [folder / f"part č{number}.pdf" for number in range(len(WORDS))]
    for path, words in zip(paths, WORDS, strict=True):
        head = '#set document(title: "Trdnost – izpit č", date: none)\n#set text(lang: "sl")\n'
        path.write_bytes(typesetter.compile(head + "\n#pagebreak()\n".join(words)))
    return paths


@pytest.mark.parametrize("count", [1, 3])
def test_joining_keeps_the_pages_the_title_and_the_language(parts, tmp_path, count):
    join(parts[:count], tmp_path / "whole.pdf")
    whole = pypdf.PdfReader(tmp_path / "whole.pdf", strict=True)
    assert [page.extract_text().strip() for page in whole.pages] == [word for part in WORDS[:count] for word in part]
    assert (whole.metadata.title, whole.root_object["/Lang"]) == ("Trdnost – izpit č", "sl")


def test_joining_keeps_bookmarks_links_and_text_that_looks_like_a_reference(tmp_path):
    typesetter = Typesetter([], "", tmp_path / "pictures")
    title = r"a) 3 0 R ((4 0 R) >> stream \ 5 0 R"
    paths = [tmp_path / "a.pdf", tmp_path / "b.pdf"]
    for path in paths:
        source = f"""#set document(title: {typst_string(title)})
            #link("https://example.org/(1 0 R)")[{path.stem}] #pagebreak()
            = Part {path.stem}"""
        path.write_bytes(typesetter.compile(source))
    join(paths, tmp_path / "whole.pdf")
    whole = pypdf.PdfReader(tmp_path / "whole.pdf", strict=True)
    assert whole.metadata.title == title
    assert (whole.outline[0].title, whole.get_destination_page_number(whole.outline[0])) == ("Part a", 1)
    assert whole.pages[2]["/Annots"][0]["/A"]["/URI"] == "https://example.org/(1 0 R)"
    with closing(pypdfium2.PdfDocument(tmp_path / "whole.pdf")) as document:
        assert [page.get_textpage().get_text_range() for page in document] == ["a", "Part a", "b", "Part b"]


def test_joining_holds_a_few_parts_in_memory_at_most(parts, tmp_path):
    tracemalloc.start()
    try:
        join(parts * 100, tmp_path / "whole.pdf")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < (tmp_path / "whole.pdf").stat().st_size / 4


def test_quotes_and_backslashes_reach_typst_as_they_are(tmp_path):
    pdf = Typesetter([], "", tmp_path / "pictures").compile(r'#"a\"b\\n" \#c')
    assert pypdf.PdfReader(io.BytesIO(pdf)).pages[0].extract_text() == r'a"b\n #c'


def test_the_same_parts_give_the_same_bytes_from_any_thread(parts, tmp_path):
    targets = [tmp_path / f"{number}.pdf" for number in range(8)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(join, [parts] * 8, targets))
    assert len({target.read_bytes() for target in targets}) == 1


def test_other_pages_give_another_identifier(parts, tmp_path):
    join(parts, tmp_path / "a.pdf")
    join(parts[:2], tmp_path / "b.pdf")
    first, second = (pypdf.PdfReader(tmp_path / name).trailer["/ID"] for name in ("a.pdf", "b.pdf"))
    assert first != second


def test_joining_leaves_no_file_open(parts, tmp_path):
    before = {file.path for file in psutil.Process().open_files()}
    join(parts, tmp_path / "whole.pdf")
    assert {file.path for file in psutil.Process().open_files()} <= before


def test_a_failed_write_is_reported(parts, tmp_path, monkeypatch):
    class FullOnce(io.FileIO):
        has_failed = False

        def write(self, data):
            if not self.has_failed:
                self.has_failed = True
                raise OSError(28, "No space left on device")
            return super().write(data)

    monkeypatch.setattr(io, "FileIO", FullOnce)
    with pytest.raises(OSError, match="No space"):
        join(parts * 10, tmp_path / "whole.pdf")


def test_ctrl_c_during_the_writing_is_heard(parts, tmp_path, monkeypatch):
    pressed = []

    class Interrupted(io.FileIO):
        def write(self, data):
            if not pressed:
                pressed.append(True)
                signal.raise_signal(signal.SIGINT)
            return super().write(data)

    monkeypatch.setattr(io, "FileIO", Interrupted)
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            join(parts * 10, tmp_path / "whole.pdf")
    finally:
        signal.signal(signal.SIGINT, earlier)
