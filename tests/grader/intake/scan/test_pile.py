"""Files of scans, good and bad, and what is kept of them."""

import io
import os
import shutil
import struct
import sys
import time
import zlib
from dataclasses import replace

import msgspec
import pypdf
import pytest
from PIL import Image

import mechexam
from grader.intake.answer_file import AnswerFile
from grader.intake.readers import read_answers
from grader.intake.scan import decoding, files, pile, worker
from mechexam.commands.demo.scanner import Scanner, save_page, save_pile
from reference.errors import Refusal
from reference.language import load_language
from reference.staging import claimed
from tests.exams import files_in, write
from tests.grader.small_exam import said, small_exam, typed

forks = pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker has the test's fault in it")


@pytest.fixture(scope="module")
def scans(sat):
    return [Scanner(seed=seed, specks=0).scan(page) for seed, page in enumerate(sat.pages)]


@pytest.fixture
def read(sat, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MECHEXAM_WORKERS", raising=False)
    return lambda *names, **how: read_answers(names, sat.key, sat.exam, tmp_path / "marked", **how)


def png_of_size(width, height):
    """With no pixels in it, so that only its header can be read."""
    chunks = (b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0), b"IDAT")
    framed = (struct.pack(">I", len(one) - 4) + one + struct.pack(">I", zlib.crc32(one)) for one in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def pdf(*sizes, password=None):
    writer, data = pypdf.PdfWriter(), io.BytesIO()
    for size in sizes:
        writer.add_blank_page(*size)
    if password:
        writer.encrypt(password)
    writer.write(data)
    return data.getvalue()


def pdf_with_image(**entries):
    data = io.BytesIO()
    Image.new("L", (40, 60), 200).save(data, "PDF")
    writer = pypdf.PdfWriter(clone_from=data)
    image = writer.pages[0]["/Resources"]["/XObject"]["/image"]
    image.update({pypdf.generic.NameObject(f"/{name}"): value for name, value in entries.items()})
    writer.write(data := io.BytesIO())
    return data.getvalue()


def test_a_pile_in_any_order_is_marked(sat, scans, tmp_path):
    back = Image.new("L", scans[0].size, 245)
    save_pile([Scanner().scan(sat.working), scans[1], back, scans[0]], tmp_path / "pile.pdf")
    results = mechexam.grade(sat.build, tmp_path / "pile.pdf", tmp_path / "marked")
    assert [one.id for one in results.students] == ["017", "018"]
    about_pages = [(one.kind, one.id) for one in results.review if one.kind in ("page", "file", "absent", "identity")]
    assert about_pages == [("absent", "019")]
    answers = read_answers(tmp_path / "pile.pdf", sat.key, sat.exam, tmp_path / "marked")
    assert list(typed(answers).values()) == sat.written
    handwriting = answers.submissions[0].works[0].answers["J_t"].handwriting
    assert handwriting.place == "pile.pdf, page 4"
    first, working = answers.submissions[0].pictures
    assert first == handwriting.picture != working
    assert Image.open(tmp_path / "marked" / first).size == (1680, 2232)


def test_a_folder_of_any_kinds_under_any_names(sat, scans, read, tmp_path):
    (folder := tmp_path / "scans" / "room 2").mkdir(parents=True)
    exif = Image.Exif()
    exif[0x0112] = 6
    scans[0].convert("RGB").rotate(90, expand=True).save(folder / "IMG_1", "JPEG", exif=exif)
    scans[1].convert("RGBA").save(tmp_path / "scans" / "2.pdf", "PNG", compress_level=1)
    for name in ("Thumbs.db", ".DS_Store", "notes.txt"):
        write(folder / name, "x")
    answers = read("scans", "scans/2.pdf")
    assert list(typed(answers).values()) == sat.written
    assert said(answers).startswith("These files are not scans, and were not read: scans/room 2/notes.txt.")
    with decoding.opened(files.ScanFile(folder / "IMG_1", "", "JPEG")) as photo:
        assert photo.page(1).shape == sat.pages[0].shape


@pytest.mark.parametrize("name", ["fax.tif", "fax.pdf"])
def test_several_pages_in_group_4(sat, read, name):
    first, second = (Scanner(black_and_white=True, dpi=300, specks=0).scan(page) for page in sat.pages)
    first.save(name, save_all=True, append_images=[second], compression="group4", dpi=(300, 300))
    assert list(typed(read(name)).values()) == sat.written


def test_numbers_take_the_decimal_mark_of_the_exam(sat, scans, tmp_path):
    scans[0].save(tmp_path / "page.jpg")
    german = replace(sat.exam, language=load_language("de"))
    answer = read_answers(tmp_path / "page.jpg", sat.key, german).submissions[0].works[0].answers["tau_max"]
    assert answer.text == answer.handwriting.candidates[0][0] == "382,7"
    assert not any("." in text for text, _ in answer.handwriting.candidates)


def test_sixteen_bits(sat, scans, read):
    scans[0].convert("I").point(lambda grey: grey * 257).convert("I;16").save("deep.tif")
    assert typed(read("deep.tif")) == {"017": sat.written[0]}


def test_a_tiff_that_breaks_off_keeps_its_first_page(sat, scans, read, tmp_path):
    scans[0].copy().save("pile.tif", save_all=True, append_images=[scans[1].copy()], compression="tiff_lzw")
    os.truncate("pile.tif", (tmp_path / "pile.tif").stat().st_size * 3 // 4)
    answers = read("pile.tif")
    assert typed(answers) == {"017": sat.written[0]}
    assert said(answers).startswith("pile.tif, page 2: the page's picture is damaged")


HUGE = pypdf.generic.NumberObject(20_000)
BAD = {
    "damaged.pdf": (b"%PDF-1.7\n1 0 obj", "damaged.pdf: the file is damaged"),
    "locked.pdf": (pdf((595, 842), password="x"), "locked.pdf: the PDF is encrypted"),
    "none.pdf": (pdf(), "none.pdf: the PDF is empty"),
    "zero.pdf": (b"", "zero.pdf: the file is empty"),
    "noise.pdf": (bytes(range(256)), "noise.pdf: the file is damaged, or is not a PDF"),
    "wide.pdf": (pdf((14_000, 14_000)), "wide.pdf, page 1: the page is larger than the limit of 3 m"),
    "dense.pdf": (pdf_with_image(Width=HUGE, Height=HUGE), "dense.pdf, page 1: the page has more than the limit of 70"),
    "garbled.pdf": (
        pdf_with_image(Filter=pypdf.generic.NameObject("/JPXDecode")),
        "garbled.pdf, page 1: the page's picture is damaged",
    ),
    "large.png": (png_of_size(9000, 9000), "large.png, page 1: the page has more than the limit of 70 million pixels"),
    "vast.png": (
        png_of_size(60_000, 60_000),
        "vast.png, page 1: the page has more than the limit of 70 million pixels",
    ),
    "cut.png": (png_of_size(100, 100), "cut.png, page 1: the page's picture is damaged"),
    "cut.jpg": (b"\xff\xd8\xff\xe0", "cut.jpg, page 1: the file is damaged"),
    "photo.jpg": (b"\0\0\0\x18ftypheic" + bytes(40), "photo.jpg: this is a HEIC photo, which can't be read. Export"),
}


@pytest.mark.parametrize("name", BAD)
def test_a_bad_file_alone_is_refused(read, tmp_path, name):
    (tmp_path / name).write_bytes(BAD[name][0])
    with pytest.raises(Refusal) as refusal:
        read(name)
    assert str(refusal.value).startswith(BAD[name][1])
    assert not (tmp_path / "marked" / "scanned-pages").exists()


def test_bad_files_are_named_and_the_rest_is_marked(sat, scans, read, tmp_path):
    for name, (data, _) in BAD.items():
        (tmp_path / name).write_bytes(data)
    scans[0].save("good.jpg")
    scans[1].crop((0, 400, 1600, 1500)).save("middle.jpg")
    answers = read(*BAD, "good.jpg", "middle.jpg")
    assert typed(answers) == {"017": sat.written[0]}
    *bad, no_code = (entry for entry in answers.review if entry.kind == "page")
    for entry, (_, start) in zip(bad, BAD.values(), strict=True):
        assert entry.message[: len(start)] == start
    assert no_code.message.startswith("middle.jpg, page 1: no code")
    assert (tmp_path / "marked" / no_code.picture).is_file()


def test_too_many_pages_or_bytes(read, tmp_path, monkeypatch):
    (tmp_path / "pile.pdf").write_bytes(pdf(*[(595, 842)] * 4))
    with pytest.raises(Refusal, match="nothing is written on any page"):
        read("pile.pdf")
    monkeypatch.setattr(pile, "MAX_PAGES", 3)
    with pytest.raises(Refusal, match=r"pile\.pdf: the pile has more than the limit of 3 pages"):
        read("pile.pdf", progress=lambda *_: pytest.fail("it began to read"))
    monkeypatch.setattr(files, "MAX_BYTES", 100)
    with pytest.raises(Refusal, match=r"pile\.pdf: the file is larger than the limit"):
        read("pile.pdf")


def test_a_pile_from_another_exam(sat, scans, tmp_path):
    save_pile(scans, tmp_path / "pile.pdf")
    other = msgspec.structs.replace(sat.key, answer_pages={"AAAA": next(iter(sat.key.answer_pages.values()))})
    with pytest.raises(Refusal, match=r"pile\.pdf, page 1: this pile is from another exam"):
        read_answers(tmp_path / "pile.pdf", other, sat.exam)


def test_an_exam_with_no_answer_page(tmp_path):
    (tmp_path / "pile.pdf").write_bytes(pdf((595, 842)))
    with pytest.raises(Refusal, match=r"pile\.pdf: .* put scan = true"):
        read_answers(tmp_path / "pile.pdf", *small_exam())


def test_without_the_extra(read, tmp_path, monkeypatch):
    (tmp_path / "pile.pdf").write_bytes(pdf((595, 842)))
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with pytest.raises(Refusal, match=r"pile\.pdf: reading scans needs .* pip install .*\[scan\]"):
        read("pile.pdf")


@forks
@pytest.mark.parametrize("fault", [lambda: os._exit(139), lambda: time.sleep(600)], ids=["crash", "hang"])
def test_a_decoder_that_fails_costs_only_its_page(sat, scans, read, tmp_path, monkeypatch, fault):
    save_pile([scans[0], scans[0], scans[1]], tmp_path / "pile.pdf")
    page = decoding._Pdf.page

    def failing(self, number):
        if number == 2:
            monkeypatch.setattr(worker, "MAX_SECONDS", 0.1)
            with worker._in_time():
                fault()
        return page(self, number)

    monkeypatch.setattr(decoding._Pdf, "page", failing)
    answers = read("pile.pdf")
    assert list(typed(answers).values()) == sat.written
    assert said(answers).startswith("pile.pdf, page 2: the scan is damaged")


@forks
def test_a_file_that_crashes_as_it_is_opened(sat, scans, read, tmp_path, monkeypatch):
    for name, scan in zip(("a.pdf", "b.pdf"), scans, strict=True):
        save_page(scan, tmp_path / name)
    (tmp_path / "bad.pdf").write_bytes(pdf((595, 842)))
    real = decoding._Pdf
    monkeypatch.setattr(decoding, "_Pdf", lambda path: os._exit(139) if path.name == "bad.pdf" else real(path))
    answers = read("a.pdf", "bad.pdf", "b.pdf")
    assert list(typed(answers).values()) == sat.written
    assert said(answers).startswith("bad.pdf: the scan is damaged")


def test_only_what_is_not_kept_is_read(scans, read, tmp_path):
    save_pile(scans, tmp_path / "pile.pdf")
    mine = write(tmp_path / "marked" / "scanned-pages" / "mine.jpg", "mine")
    sizes, done = [], []

    def progress(task, size):
        sizes.append(size)
        return done.append

    first = read("pile.pdf", progress=progress)
    assert read("pile.pdf", progress=progress) == first
    (tmp_path / "marked" / first.submissions[0].pictures[0]).unlink()
    assert read("pile.pdf", progress=progress) == first
    for reading in (tmp_path / "marked").rglob("*.json"):
        reading.write_text("{")
    assert read("pile.pdf", progress=progress) == first
    assert (sizes, sum(done), mine.read_text()) == ([2, 1, 2], 5, "mine")
    save_pile(scans[::-1], tmp_path / "pile.pdf")
    swapped = read("pile.pdf")
    assert swapped.submissions[0].works[0].answers["J_t"].handwriting.place == "pile.pdf, page 2"
    assert swapped.submissions[0].pictures == first.submissions[0].pictures


def test_spawned_workers_write_the_same(sat, scans, read, tmp_path, monkeypatch):
    save_pile(scans, tmp_path / "pile.pdf")
    plain = read("pile.pdf")
    monkeypatch.setenv("MECHEXAM_WORKERS", "spawn")
    assert read_answers("pile.pdf", sat.key, sat.exam, tmp_path / "spawned") == plain
    assert files_in(tmp_path / "spawned") == files_in(tmp_path / "marked")


def test_a_sheet_supplies_what_the_scans_lack(sat, scans, read, tmp_path):
    scans[0].crop((0, 0, scans[0].width, 800)).save("half.jpg")
    write(tmp_path / "typed.csv", "id,1.J_t,1.tau_max,2.below_limit\n017,5,382.7,no\n018,1,2,yes\n")
    answers = read("typed.csv", "half.jpg")
    assert typed(answers) == {"017": [None, None, "382.7", None, "no"], "018": ["1", "", "2", "", "yes"]}
    differing = answers.submissions[0].works[0].answers["J_t"]
    assert 'half.jpg has "207191" and typed.csv has "5"' in differing.damaged
    assert answers.submissions[0].pictures == (differing.handwriting.picture,)


def test_the_build_is_not_read_as_scans(sat, scans, read, tmp_path):
    shutil.copytree(sat.build, tmp_path / "build")
    with pytest.raises(Refusal, match="holds no scans"):
        read("build")
    scans[0].save("build/page.jpg")
    answers = read("build")
    assert typed(answers) == {"017": sat.written[0]}
    assert "not read as scans: build/exams.pdf" in said(answers)


@forks
@pytest.mark.parametrize("fault", [lambda: 1 / 0, lambda: os._exit(139)], ids=["exception", "crash"])
def test_failures_are_kept_for_review_and_tried_again_to_mark(sat, scans, read, tmp_path, monkeypatch, fault):
    save_pile(scans, tmp_path / "pile.pdf")
    (tmp_path / "bad.pdf").write_bytes(BAD["damaged.pdf"][0])
    real = worker.page_in
    with monkeypatch.context() as patch:
        patch.setattr(worker, "page_in", lambda *given: fault() if given[1] == 1 else real(*given))
        first = read("pile.pdf", "bad.pdf")
        assert typed(first) == {"018": sat.written[1]}
        assert said(first).startswith("pile.pdf, page 1: ")
        patch.setitem(sys.modules, "onnxruntime", None)
        assert read("pile.pdf", "bad.pdf", retry=False) == first
    assert list(typed(read("pile.pdf", "bad.pdf")).values()) == sat.written


def test_the_demo_s_folder_of_scans_is_read(tmp_path):
    with claimed(tmp_path / "scans", "demo") as folder, folder.staged() as scratch:
        (scratch / "pile.pdf").write_bytes(b"%PDF-1.4")
    scans, not_read = files.scan_files([AnswerFile(tmp_path / "scans", "scans")])
    assert ([one.name for one in scans], not_read) == (["scans/pile.pdf"], [])
