import itertools
import tomllib
from pathlib import Path

import pytest

from generator.compose.composer import Composer
from generator.figures.kit.placing import spelt
from mechexam.commands.check.trial import check
from reference.errors import Refusal
from reference.exam.answer_key import Solved
from reference.exam.exam_file import QuestionShape
from reference.exam.model import pose
from reference.family.loader import load_family, read_inputs
from reference.language import load_language
from tests.generator.figures.legibility import faces, faults

FAMILIES = Path(__file__).with_name("families")
SMALL = 'statement = "A bar."\nfigure = "f"\n[given]\nL = ["1 m", "2 m"]\nF = "2 kN"\n[steps]\n'
SMALL += 'M = { formula = "F*L", unit = "kN*m" }\n[figures.f]\n'


def drawn(path, variants, language="en"):
    """For each variant, the statement's figures and then the solution's."""
    family, _ = load_family(str(path))
    question = pose(family, QuestionShape(family=family.name), 1, load_language(language))
    composer = Composer(question)
    for given in variants:
        solved = Solved(question, read_inputs(family, given))
        lines = composer.solution(solved).main.lines
        yield [*composer.statement(solved, 1, "").figures, *(figure for line in lines for figure in line.figures)]


def extremes(name):
    ends = {}
    for key, entry in tomllib.loads((FAMILIES / f"{name}.toml").read_text("utf-8"))["given"].items():
        ends[key] = (
            [entry["min"], entry["max"]] if isinstance(entry, dict) else entry if isinstance(entry, list) else [entry]
        )
    corners = [dict(zip(ends, corner, strict=True)) for corner in itertools.product(*ends.values())]
    corners = [one for one in corners if (one.get("L"), one.get("a"), one.get("c")) != ("4 m", "2 m", "4 m")]
    return corners[:: len(corners) // 24 * 2 + 1]


def labels(figure):
    return [spelt(label.text).replace("\u00a0", " ") for label in figure.labels]


def small(tmp_path, figure):
    (path := tmp_path / "small.toml").write_text(SMALL + figure, "utf-8")
    return path


def draw_small(tmp_path, figure):
    return next(drawn(small(tmp_path, figure), [{"L": "2 m", "F": "2 kN"}]))


@pytest.mark.parametrize("name", ["beam", "bar", "section", "mohr", "column", "hanger", "ring"])
def test_labels_are_clear_and_figures_fit_at_the_extremes(name):
    family, _ = load_family(str(FAMILIES / name))
    variants = extremes(name)
    for given, figures in zip(variants, drawn(FAMILIES / name, variants), strict=True):
        for own, figure in zip(family.own_figures.values(), figures, strict=True):
            assert faults(figure) == [], given
            assert figure.width <= own.width and figure.height <= own.height, given


def test_a_beams_diagrams_show_the_values_worked_by_hand():
    # R_B = (40·2 + 20·5 + 6·8)/6 = 38 and R_A = 28. V is zero at 2.8 m, where M = 28·2.8/2. M(4) = 32, M(5) = 20.
    given = {
        "L": "6 m",
        "e": "2 m",
        "a": "0 m",
        "c": "4 m",
        "x_1": "5 m",
        "q": "10 kN/m",
        "F_1": "20 kN",
        "F_2": "6 kN",
    }
    [[_, figure]] = drawn(FAMILIES / "beam", [given])
    shown = labels(figure)
    shear, moment = shown.index("V [kN]"), shown.index("M [kN·m]")
    assert "R_B = 38 kN" in shown
    assert sorted(shown[shear + 1 : moment]) == sorted(["28", "−12", "−32", "6"])
    assert sorted(shown[moment + 1 :]) == sorted(["39.2", "20", "−12"])


def test_two_jumps_closer_than_the_samples_are_both_found(tmp_path):
    spike = "3*F if x > 0.501*L and x < 0.502*L else F"
    [figure] = draw_small(tmp_path, f'draw = [{{ diagram = "{spike}", from = 0, to = "L", unit = "kN" }}]')
    assert sorted(labels(figure)) == ["2", "2", "6", "[kN]"]


def test_macaulay_brackets_give_sharp_corners_and_jumps(tmp_path):
    # 2 kN over 2 m: 1 kN·m at a quarter, level to the middle, where a couple of 4 kN·m takes it to −3.
    moment = "F*x - F*macaulay(x - L/4, 1) - F*L*macaulay(x - L/2, 0)"
    [figure] = draw_small(tmp_path, f'draw = [{{ diagram = "{moment}", from = 0, to = "L", unit = "kN*m" }}]')
    assert sorted(labels(figure)) == ["1", "[kN·m]", "−3"]


def test_a_figure_is_to_scale_unless_it_is_stretched(tmp_path):
    def shape(setting):
        [figure] = draw_small(tmp_path, f'{setting}\ndraw = [{{ rectangle = [0, ["L", "L/4"]] }}]')
        corners = figure.shapes[0].paths[0]
        return (corners[2] - corners[0]).real / (corners[2] - corners[0]).imag

    assert shape("") == pytest.approx(4)
    assert shape("stretch = true") < 2


def test_a_wall_far_larger_than_the_rest_shrinks_the_figure(tmp_path):
    [figure] = draw_small(tmp_path, 'draw = [{ beam = [0, "L"] }, { clamp = 0, size = "1e9*L" }]')
    assert figure.height <= 60


def test_a_narrow_arc_in_a_stretched_figure_stays_on_the_page(tmp_path):
    [figure] = draw_small(tmp_path, 'stretch = true\ndraw = [{ arc = 0, radius = "L", from = 0, to = "5 deg" }]')
    assert figure.height <= 60


@pytest.mark.parametrize(
    "item",
    [
        '{ circle = [1e29, 1e29], radius = 2000, fill = "hatched" }',
        "{ clamp = [0, 1e29], size = 2000 }",
        "{ torque = [0, 1e29], size = 2000 }",
    ],
)
def test_a_size_that_is_lost_beside_its_coordinate_stays_on_the_page(tmp_path, item):
    [figure] = draw_small(tmp_path, f"draw = [{item}]")
    assert figure.height <= 60


def test_when_leaves_an_item_out_and_a_figure_with_no_items_is_not_shown(tmp_path):
    item = '{ force = "L", label = "{F}", when = "L > 3 m" }'
    assert labels(draw_small(tmp_path, f'draw = [{item}, {{ pin = 0, label = "A" }}]')[0]) == ["A"]
    assert draw_small(tmp_path, f"draw = [{item}]") == []


def test_words_and_decimal_marks_follow_the_language():
    # y_c = (1600·40 + 1800·95)/3400 = 69.12 mm and I = 3.551e6 mm⁴, so the base has 20e6·69.12/I = 389.3 MPa.
    given = {"b": "60 mm", "t": "30 mm", "t_w": "20 mm", "h_w": "80 mm", "M": "20 kN*m", "V": "50 kN"}
    [[_, figure]] = drawn(FAMILIES / "section", [given], "de")
    assert {"Nulllinie", "389,3"} <= set(labels(figure))


@pytest.mark.parametrize(
    ("item", "said"),
    [
        ('{ forse = "L" }', 'item 1: there is no kind of item "forse". Did you mean "force"'),
        ('{ line = ["L", "F"] }', r"item 1 \(line\), point 2: the dimensions don't match"),
        ('{ line = "L" }', "write a list of 2 to 40 points"),
        ('{ pin = ["L", 0, 0] }', "write a point as"),
        ('{ pin = "l" }', 'no given or step "l"'),
        ('{ pin = "L", radius = 1 }', 'no setting "radius"'),
        ('{ circle = "L" }', '"radius" is missing'),
        ('{ force = "L", towards = 45 }', 'Write "45 deg"'),
        ('{ force = "L", when = "L" }', "when: the dimensions don't match"),
        ('{ force = "M/F" }', "may read givens only"),
        ('{ force = "L", label = "{M=}" }', "may read givens only"),
        ('{ force = "L", when = "M > 0" }', "may read givens only"),
        ('{ diagram = "F*x", from = 0, to = "L", unit = "kN" }', "the dimensions don't match"),
        ('{ diagram = "F", along = "L", from = 0, to = "L", unit = "kN" }', "Name another variable"),
        ('{ diagram = "abs(sin(50*pi*x/L))", from = 0, to = "L" }', "more than 24"),
        ('{ curve = "largest(x - s, s, 0, L)", from = 0, to = "L" }', "Give the extreme a step"),
        ('{ pin = "L*L/(L - 2 m)" }', r"figure f, item 1 \(pin\): it divides by zero"),
        ("{ pin = 0, repeat = { L = 2 } }", '"L" already names a given'),
        ('{ pin = 0, repeat = { i = "L" } }', "repeat: the dimensions don't match"),
        ("{ pin = 0, repeat = { i = 49 } }", "the limit is 48"),
        ("{ point = 0, repeat = { i = 45 } }, " * 9, "more than 400 items"),
        ('{ pin = 0, repeat = { i = 2 } }, { pin = "i*L" }', 'no given or step "i"'),
        ('{ pin = 0, repeat = { i = "M/F/L" } }', "may read givens only"),
        ('{ pin = 0, origin = ["M/F", 0] }', "may read givens only"),
        ('{ line = [0, "u*L"], along = "u", value = "u" }', 'no given or step "u"'),
        ('{ note = 0, label = "A", offset = ["L", 0] }', "offset: the dimensions don't match"),
        ('{ note = 0, label = "A", offset = [1e9, 0] }', "longer than 1000 mm"),
        ('{ dimension = [0, "L"], label_at = 0.2 }', "needs an offset"),
        ("{ pin = 0 }, " * 81, "the limit is 80"),
        ('{ curve = "x", from = 0, to = "L" }, ' * 7, "more than 6 curves"),
    ],
    ids=lambda text: text[:30],
)
def test_a_wrong_item_is_refused_with_its_place(tmp_path, item, said):
    with pytest.raises(Refusal, match=said) as refusal:
        draw_small(tmp_path, f"draw = [{item}]")
    assert "small" in str(refusal.value) and "figure f" in str(refusal.value)


@pytest.mark.parametrize(
    ("figure", "said"),
    [
        ('let = { arm = "M/F" }\ndraw = [{ pin = "arm" }]', "let arm: it reads the step M"),
        ('let = { F = "2*L" }\ndraw = [{ pin = "F" }]', 'let F: "F" already names'),
        ('let = { a = "b", b = "L" }\ndraw = [{ pin = "a" }]', 'let a: there is no given or step "b"'),
        ('let = { a = "L*L/(L - 2 m)" }\ndraw = [{ pin = "a" }]', "figure f, let a: it divides by zero"),
        ('on_paper = true\ndraw = [{ pin = "L" }]', "the dimensions don't match"),
        ('on_paper = true\ndraw = [{ circle = 0, radius = 1e9, fill = "hatched" }]', "further than 1000 mm"),
        ("on_paper = true\ndraw = [{ section = [0, 1e9, [0, 1e9]] }]", "further than 1000 mm"),
        ("on_paper = true\ndraw = [{ diagram = 1, from = 0, to = 1e9 }]", "further than 1000 mm"),
    ],
    ids=lambda text: text[:30],
)
def test_a_wrong_setting_of_a_figure_is_refused(tmp_path, figure, said):
    with pytest.raises(Refusal, match=said):
        draw_small(tmp_path, figure)


def test_an_item_on_paper_is_repeated_turned_and_then_moved(tmp_path):
    item = '{ line = [0, "arm"], repeat = { i = 3 }, turn = "i*90 deg", origin = [5, 1], when = "i != 1" }'
    [figure] = draw_small(tmp_path, f'on_paper = true\nlet = {{ arm = "L/(100 mm)" }}\ndraw = [{item}]')
    assert [end for path in figure.shapes[0].paths for end in path] == pytest.approx(
        [5 + 1j, 25 + 1j, 5 + 1j, -15 + 1j]
    )


def test_a_point_that_reads_the_variable_is_traced_between_the_other_points(tmp_path):
    item = '{ polygon = [0, ["30*u", "20*u^2"], 30], along = "u", fill = "grey" }'
    [face] = faces(draw_small(tmp_path, f"on_paper = true\ndraw = [{item}]")[0])
    assert face.area == pytest.approx(30 * 20 / 3, rel=2e-3)


def test_a_bore_is_a_hole_in_a_circle_at_any_scale(tmp_path):
    [face] = faces(draw_small(tmp_path, 'draw = [{ circle = 0, radius = "L", bore = "L/2", fill = "light" }]')[0])
    assert face.area / face.convex_hull.area == pytest.approx(3 / 4)


def test_variants_that_agree_in_a_figure_s_own_values_share_one_drawing(tmp_path):
    figure = 'let = { span = "round(L, 1 m)" }\ndraw = [{ rectangle = [0, ["span", "1 m"]] }]'
    lengths = [{"L": f"{length} m", "F": "2 kN"} for length in (1.9, 2.1, 3)]
    [first], [second], [third] = drawn(small(tmp_path, figure), lengths)
    assert first is second is not third


def test_a_repeated_item_follows_its_condition_in_each_variant(tmp_path):
    figure = 'draw = [{ point = "i*1 m", repeat = { i = 3 }, when = "i*1 m < L", label = "A" }]'
    lengths = [{"L": f"{length} m", "F": "2 kN"} for length in (1.5, 2.5)]
    assert [len(figure.labels) for [figure] in drawn(small(tmp_path, figure), lengths)] == [2, 3]


def test_a_translation_cannot_give_the_answer_away(tmp_path):
    (tmp_path / "small.de.toml").write_text('[figures.f.words]\nend = "{M=}"', "utf-8")
    with pytest.raises(Refusal, match=r"de\.toml.*givens only"):
        draw_small(tmp_path, 'words = { end = "tip" }\ndraw = [{ point = "L", label = "end" }]')


@pytest.mark.parametrize(
    ("figure", "said"),
    [
        ('draw = [{ beam = [0, "L"], label = "{L}" }]', None),
        ('width = 20\ndraw = [{ beam = [0, "L"], label = "a label that is far too long" }]', "is cut off"),
        ("draw = [" + '{ point = "L", label = "much too crowded" }, ' * 40 + "]", "the label"),
    ],
    ids=["clear", "cut off", "crowded"],
)
def test_check_faults_a_label_that_cannot_be_read(tmp_path, figure, said):
    [findings] = check(str(small(tmp_path, figure)), 1).families
    assert [said in fault and "figure f for L = " in fault for fault in findings.faults] == ([True] if said else [])


def test_check_warns_where_long_symbols_collide_in_a_built_in_drawing(tmp_path):
    lengths = "".join(f'L_{n} = {{ value = "1 m", symbol = "{"W" * 20}" }}\n' for n in (1, 2))
    torque = f'M_0 = {{ value = "1 kN*m", symbol = "{"W" * 20}" }}\n'
    family = f'statement = "A bar."\nfigure = "channel-torque-diagram"\n[given]\nn = [2, 3]\n{lengths}{torque}'
    (path := tmp_path / "long.toml").write_text(family + '[steps]\nk = "2*n"', "utf-8")
    [findings] = check(str(path), 1).families
    assert findings.faults == []
    assert any("In the drawing channel-torque-diagram, the label" in warning for warning in findings.warnings)


def test_loads_that_differ_only_in_size_share_one_drawing(tmp_path):
    items = '{ beam = [0, "L"] }, { force = "L", sign = "F - 3 kN" }, { pin = 0, when = "F > 5 kN" }'
    loads = [{"L": "2 m", "F": f"{size} kN"} for size in (1, 2, 3, 4, 6)]
    one, two, *others = (figures[0] for figures in drawn(small(tmp_path, f"draw = [{items}]"), loads))
    assert one is two
    assert len({id(figure) for figure in (one, *others)}) == 4
