import pickle
import re

import msgspec
import pytest

import mechexam
from generator.compose.composer import Composer
from reference.errors import Refusal
from reference.family.loader import compile_family, load_family, read_inputs
from reference.family.source import Source
from reference.solver.ranges import given_spreads, knife_edges
from templates.writers.dialects import HTML
from tests.exams import ROOT, deal, fixed, question, verdicts, write

BOLT = re.search(r"```toml\n(.*?)```", (ROOT / "docs/tables.md").read_text("utf-8"), re.DOTALL)[1]
IN_A_FILE = re.sub(r"columns = .*\nrows = .*", 'file = "t.csv"', BOLT)
LOAD = {"F": "15 kN", "sigma_allow": "100 MPa"}
KEY = """
statement = "A key."
ask = ["l_min", "l"]
[tables.lengths]
columns = ["l [mm]"]
rows = [40, 45, 50, 56, 63, 70]
[tables.keys]
columns = ["d_max [mm]", "b [mm]"]
rows = [[30, 8], [38, 10], [44, 12]]
[given]
d = { row_of = "keys" }
F = "20.5 kN"
[steps]
b = { formula = "keys.b(first(d <= keys.d_max))", unit = "mm" }
mean = { formula = "interpolate(keys.b, d - 2 mm)", unit = "mm" }
l_min = { formula = "F/(500 [N/mm]) + b", unit = "mm" }
l = { formula = "first(lengths.l >= l_min)", unit = "mm" }
"""


def saved(folder, text):
    return str(write(folder / "own.toml", text))


def values(path, given):
    return {name: one.value for name, one in mechexam.solve(path, given).methods["standard"].items()}


def test_the_first_row_that_suffices_is_a_choice_among_the_rows(tmp_path):
    solved = fixed(saved(tmp_path, BOLT), LOAD)
    assert (solved.first["thread"], solved.first["sigma"]) == ("M16", pytest.approx(15000 / 157))
    assert solved.options(solved.question.family.steps["thread"]) == ("M10", "M12", "M16", "M20", "M24")
    assert set(verdicts(solved, A_req="150", thread="M16", sigma="95.5").values()) == {"correct"}
    too_large = verdicts(solved, A_req="150", thread="M20", sigma="61.2")
    assert (too_large["thread"], too_large["sigma"]) == ("wrong", "follow-through")
    assert verdicts(solved, A_req="150", thread="M16", sigma="61.2")["sigma"] == "wrong"
    assert verdicts(solved, A_req="183", thread="M20", sigma="61.2")["sigma"] == "follow-through"


def test_a_standard_size_is_exact(tmp_path):
    path = saved(tmp_path, KEY)
    assert values(path, {"d": "38 mm"}) == pytest.approx({"b": 10, "mean": 9.5, "l_min": 51, "l": 56})
    solved = fixed(path, {"d": "38 mm"})
    assert verdicts(solved, l_min="51", l="56")["l"] == "correct"
    assert [verdicts(solved, l_min="51", l=size)["l"] for size in ("50", "55.9", "63")] == ["wrong"] * 3


def test_no_variant_lies_on_the_edge_of_a_row(tmp_path):
    for solved in deal(question(saved(tmp_path, BOLT)), 60):
        assert all(abs(solved.first["A_req"] / area - 1) > 0.009 for area in (58, 84.3, 157, 245, 353))


@pytest.mark.parametrize(("force", "edges"), [("15.68 kN", ["thread"]), ("15 kN", [])])
def test_a_demand_that_is_no_step_has_edges_too(tmp_path, force, edges):
    family = load_family(saved(tmp_path, BOLT.replace(">= A_req", ">= F/(99.9 MPa)")))[0]
    start = given_spreads(read_inputs(family, {**LOAD, "F": force}))
    assert list(knife_edges(family.methods["standard"].route, start)) == edges


@pytest.mark.parametrize(("hidden", "is_listed"), [("false", False), ("true", True)])
def test_a_box_lists_the_rows_only_if_the_table_is_not_printed(tmp_path, hidden, is_listed):
    solved = fixed(saved(tmp_path, BOLT.replace("columns =", f"hidden = {hidden}\ncolumns =")), LOAD)
    box = Composer(solved.question).statement(solved, 1, "X").boxes[1]
    assert (len(box.options), bool(box.option_list)) == (5, is_listed)


def test_the_statement_prints_it_and_the_solution_says_why(tmp_path):
    solved = fixed(saved(tmp_path, BOLT), LOAD)
    composer = Composer(solved.question)
    (table,) = composer.statement(solved, 1, "X").tables
    assert [HTML.write(cell) for cell in table.rows[1][1:]] == ["58", "84.3", "157", "245", "353"]
    reason = HTML.write(composer.solution(solved).main.lines[1].sentence)
    assert re.search(r"first row.*≥.150.*M16.*157.*before it, M12.*84\.3", reason)


@pytest.mark.parametrize(
    "content",
    [
        "thread;A_s (mm²);\r\nM12;84,3;\r\nM16;157;\r\n;;\r\n".encode("cp1252"),
        "thread\tA_s [cm^2]\nM12\t0.843\nM16\t1.57\n".encode("utf-16"),
        'thread,A_s [mm^2]\nM12,"84,3"\nM16,157\n'.encode("utf-8-sig"),
    ],
)
def test_a_file_is_read_as_saved_carried_and_copied(tmp_path, content):
    (tmp_path / "t.csv").write_bytes(content)
    path = saved(tmp_path, IN_A_FILE)
    source = msgspec.json.decode(msgspec.json.encode(load_family(path)[0].source), type=Source)
    mechexam.new(tmp_path / "copy", model=path)
    (tmp_path / "t.csv").unlink()
    assert compile_family(source).steps["A_s"].formula({"thread": "M12"}) == pytest.approx(84.3)
    assert values(tmp_path / "copy", LOAD)["A_s"] == pytest.approx(157)


def test_two_families_may_use_one_name_and_both_pickle(tmp_path):
    paths = saved(tmp_path / "a", BOLT), saved(tmp_path / "b", BOLT.replace("157", "144"))
    families = [pickle.loads(pickle.dumps(load_family(path)[0])) for path in paths]
    assert [one.steps["thread"].formula({"A_req": 150.0}) for one in families] == ["M16", "M20"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("threads.A_s(", "threads.As(", 'step A_s: the table threads has no column "As"'),
        ("threads.A_s(", "thread.A_s(", 'no table "thread"'),
        (">= A_req", ">= F", "step thread: the dimensions"),
        ("threads.A_s(thread)", "threads.A_s", "whole column"),
        ("threads.A_s >= A_req", "A_req", "first compares"),
        ("threads.A_s(thread)", "interpolate(threads.A_s, 2)", "can't be interpolated"),
        ('"M12", 84.3', '"M12"', "table threads, row 2: it has 1 cell"),
        ('"M12", 84.3', '"M10", 84.3', "row 2: an earlier row"),
        ("84.3", "nan", "row 2: .* not a number"),
        ("[given]", '[given]\ns = { row_of = "threads", values = ["M11"] }', 'given s: .* no row "M11"'),
    ],
)
def test_a_fault_is_refused_with_its_place(tmp_path, old, new, message):
    with pytest.raises(Refusal, match=f"own.toml.*{message}"):
        load_family(saved(tmp_path, BOLT.replace(old, new)))


@pytest.mark.parametrize("cell", ["1.250", "", "many"])
def test_a_doubtful_cell_is_refused_with_its_line(tmp_path, cell):
    write(tmp_path / "t.csv", f"thread;A_s [mm^2]\nM12;84,3\nM42;{cell}\n")
    with pytest.raises(Refusal, match=r"t\.csv, line 3, column A_s"):
        load_family(saved(tmp_path, IN_A_FILE))


def test_a_table_that_fills_the_page_must_be_hidden(tmp_path):
    write(tmp_path / "t.csv", "thread;A_s [mm^2]\n" + "".join(f"{'M' * 25}{n};{n}0\n" for n in range(1, 41)))
    with pytest.raises(Refusal, match="table threads: it has 80 cells"):
        load_family(saved(tmp_path, IN_A_FILE))
    solved = fixed(saved(tmp_path, IN_A_FILE.replace("file =", "hidden = true\nfile =")), {**LOAD, "F": "15.5 kN"})
    assert (solved.first["A_s"], Composer(solved.question).statement(solved, 1, "X").tables) == (160, [])


def test_a_demand_past_the_last_row_is_refused(tmp_path):
    with pytest.raises(Refusal, match="no row of the table threads has A_s >= 900"):
        values(saved(tmp_path, BOLT), {**LOAD, "F": "90 kN"})
