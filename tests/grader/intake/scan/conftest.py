from types import SimpleNamespace

import pytest

import mechexam
from mechexam.commands.demo.filling_in import DrawnHand, Printed
from reference.exam.key import read_key
from tests.exams import write

EXAM = """title = "Midterm"
seed = 7
scan = true
[[problem]]
family = "i-section-shear"
ask = ["J_t", "W_t", "tau_max"]
[[problem]]
family = "shrink-fit-temperature"
ask = ["T_hub", "below_limit"]
"""
WRITTEN = (
    {"1.J_t": "207191", "1.W_t": "", "1.tau_max": "382.7", "2.T_hub": "211", "2.below_limit": "yes"},
    {"1.J_t": "", "1.W_t": "15938", "1.tau_max": "46", "2.T_hub": "", "2.below_limit": "no"},
)


@pytest.fixture(scope="session")
def sat(tmp_path_factory):
    """An exam that two of its three students sat, with their answer pages as they left them."""
    folder = tmp_path_factory.mktemp("sat")
    roster = write(folder / "roster.csv", "id,name\n017,Ana Novak\n018,Bor Kos\n019,Cene Zupan\n")
    mechexam.build(write(folder / "exam.toml", EXAM), folder / "build", roster=roster, formats=["pdf"])
    key, exam = read_key(folder / "build")
    printed, codes = Printed(folder / "build"), {one.student: one.code for one in key.variants}
    pages = [
        printed.filled_in(codes[student], {part: text for part, text in answers.items() if text}, DrawnHand(1))[0]
        for student, answers in zip(("017", "018"), WRITTEN, strict=True)
    ]
    working = printed.page(printed.papers[codes["017"]]["boxes"][0]["page"] + 1)
    written = [list(one.values()) for one in WRITTEN]
    return SimpleNamespace(
        build=folder / "build", key=key, exam=exam, codes=codes, pages=pages, working=working, written=written
    )
