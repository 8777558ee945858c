"""The built-in drawings, as a lecturer's own family uses them."""

import tomllib

import msgspec
import pytest

from generator.figures.illustrations import check_figures
from generator.figures.library import built_in_drawing, drawing_files, drawing_names
from reference.errors import Refusal
from reference.family.loader import compile_family, load_family
from reference.family.source import BUILT_IN
from tests.generator.figures.test_own_figures import drawn, labels

# The names of the released drawings, by the values that they need.
RELEASED = {
    "": "clamp-moments-round tube-with-arm lever-rotation shrink-fit shaft-couple "
    "i-beam-lever triangular-tube-couple twisted-tube twisted-bar channel-loads",
    "n_b n_h": "clamp-moments-rectangle",
    "D d": "tube-section",
    "d_i d_o p_i p_o": "thick-cylinder wall-stresses",
    "h b": "rectangle-section rectangle-stress",
    "alpha": "hollow-section hollow-stress",
    "k": "solid-and-tube shaft-stress",
    "D_F D_A d_I l_F": "press-fit",
    "M_y M_z": "round-neutral-axis",
    "D d M_y M_z": "tube-neutral-axis",
    "n_b n_h M_y M_z": "rectangle-neutral-axis",
    "h b t_f t_w": "i-section i-cut-mid-line i-cut-clear-web i-cut-full-web "
    "u-section u-cut-mid-line u-cut-clear-web u-cut-full-web",
    "D_F hole shaft_grade U_min U_max": "fit-window",
    "ES ei es": "tolerance-zones",
    "n L_1 L_2": "channel-torque-diagram",
    "B H t": "triangular-section triangular-mid-line",
}
USERS_OF_SHARED = {"i-section": "i-section-shear", "iso-fit": "press-fit-check", "press-fit": "press-fit-check"}


def test_every_released_drawing_keeps_its_name_and_needs_the_same_values():
    released = {name: tuple(needs.split()) for needs, names in RELEASED.items() for name in names.split()}
    assert len(released) == 37
    assert {name: built_in_drawing(name).needs for name in drawing_names() if name in released} == released


def test_no_two_families_have_a_drawing_of_the_same_name():
    assert len(list(BUILT_IN.glob("*/*/figures/*"))) == len(drawing_files())
    assert len(set(drawing_names())) == len(drawing_names())


def family_showing(tmp_path, figure, givens, more=""):
    text = f'statement = "A bar."\nfigure = "{figure}"\n[given]\n{givens}\n[steps]\nk = "2"\n{more}'
    (path := tmp_path / "mine.toml").write_text(text, "utf-8")
    return path


@pytest.mark.parametrize("unit", ["mm", "in", ""])
def test_a_family_s_own_symbols_and_units_serve_and_its_other_names_do_not_clash(tmp_path, unit):
    # The drawing has values of its own that are called top and scale.
    sizes = {"b": 60, "t_f": 10, "t_w": 6, "top": 1, "scale": 2}
    given = {name: f"{size} {unit}" for name, size in sizes.items()}
    givens = "".join(f'{name} = "{size}"\n' for name, size in given.items())
    path = family_showing(tmp_path, "i-section", f'{givens}h = {{ value = "120 {unit}", symbol = "H_0" }}')
    (tmp_path / "mine.de.toml").write_text('[given]\nb = { symbol = "B" }', "utf-8")
    [[figure]] = drawn(path, [given | {"h": f"120 {unit}"}], "de")
    assert labels(figure)[:2] == ["H_0", "B"]
    outline = figure.shapes[0].paths[0]
    assert max(at.imag for at in outline) / max(at.real for at in outline) == pytest.approx(120 / 60)


def test_a_family_that_lacks_a_needed_given_is_told_which(tmp_path):
    with pytest.raises(Refusal, match='the drawing "i-section" needs t_f, t_w'):
        next(drawn(family_showing(tmp_path, "i-section", 'h = "1 m"\nb = "1 m"'), [{}]))


def test_a_family_s_own_figure_hides_the_built_in_one(tmp_path):
    own = '[figures.i-section]\ndraw = [{ point = 0, label = "mine" }]'
    [[figure]] = drawn(family_showing(tmp_path, "i-section", "h = 1", own), [{"h": 1}])
    assert labels(figure) == ["mine"]


@pytest.mark.parametrize("name", sorted(drawing_files()))
def test_a_drawing_s_file_can_be_copied_into_its_family_as_an_own_figure(name):
    path = drawing_files()[name]
    source = load_family(USERS_OF_SHARED.get(home := path.parents[1].name, home), language="en")[0].source
    entry = tomllib.loads(path.read_text("utf-8"))
    entry.pop("needs", None)
    family = compile_family(msgspec.structs.replace(source, definition=source.definition | {"figures": {name: entry}}))
    check_figures(family)
    assert len(family.own_figures[name].items) == len(entry["draw"])
