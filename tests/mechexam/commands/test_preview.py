from unittest.mock import Mock

import pytest

import mechexam
from generator.variants.pool import VariantPool
from mechexam.commands.preview import follow
from mechexam.commands.preview.sample import Sampler
from mechexam.web.preview_page import Board, SampleRequest, Shown


@pytest.fixture
def spring(tmp_path):
    return mechexam.new(tmp_path / "spring")[0]


def following(path):
    board, checker = Board(Shown("spring", {}), SampleRequest()), Mock(**{"outcome.return_value": None})
    follower = follow.Follower(board, Sampler(path), checker)

    def settle():
        for _ in range(4):
            follower.look()
        return board.shown

    return board, checker, settle


def test_only_a_save_starts_the_check_again(spring):
    board, checker, settle = following(spring)
    settle()
    board.requested = SampleRequest(2, "de")
    for name in (".family.toml.swp", ".#family.toml", "family.toml~"):
        spring.with_name(name).touch()
    assert (settle().variant, checker.start.call_count) == (2, 1)
    spring.write_bytes(spring.read_bytes() + b"\n")
    assert (settle().variant, checker.start.call_count) == (2, 2)


def test_a_save_ends_a_hopeless_search(spring, monkeypatch):
    good, draws, solved = spring.read_bytes(), [], VariantPool._solved
    spring.write_bytes(good.replace(b"4 <= C <= 12", b"C < 0"))

    def mended_meanwhile(*arguments):
        draws.append(arguments)
        if len(draws) == 3:
            spring.write_bytes(good)
        return solved(*arguments)

    monkeypatch.setattr(VariantPool, "_solved", mended_meanwhile)
    monkeypatch.setattr(follow, "_PAUSE", -1)
    shown = following(spring)[2]()
    assert (shown.version, shown.fault) == (1, None)
    assert "Helical compression spring" in shown.paper


def test_a_table_beside_the_family_is_followed(spring):
    spring.write_bytes(spring.read_bytes() + b'\n[tables.wires]\ntext = "Wires"\nfile = "wires.csv"\n')
    settle = following(spring)[2]
    assert "wires.csv" in settle().fault.place[-1]
    for wire in ("Piano", "Stainless"):
        spring.with_name("wires.csv").write_text(f"wire,R_m [MPa]\n{wire},1800\nBronze,900\n", encoding="utf-8")
        assert wire in settle().paper
