"""The torsion families against finite elements. Run with -s, it prints the differences that the docs give."""

import pytest
from sectionproperties.analysis import Section
from sectionproperties.pre import Geometry, library
from shapely import Polygon

from reference.family.loader import load_family
from reference.solver.steps import solve
from tests.reference.tables.test_profiles import ROWS, sizes


def meshed(geometry, elements=250):
    section = Section(geometry.create_mesh(mesh_sizes=[geometry.calculate_area() / elements]))
    section.calculate_geometric_properties()
    section.calculate_warping_properties()
    return section


def by_method(name, **given):
    family = load_family(name)[0]
    return {method.name: solve(family, method, given) for method in family.methods.values()}


def excess(case, methods, step, reference):
    """By how many percent each method exceeds the reference."""
    percent = {name: 100 * (values[step] / reference - 1) for name, values in methods.items()}
    print(f"\n{case}: {step} = {reference:.6g};", ", ".join(f"{name} {p:+.2f} %" for name, p in percent.items()))
    return percent


def open_section(shape, h, b, t_f, t_w, radius):
    """The excess of the three cuts over a section with sharp corners, and over one with fillets."""
    family, eta, draw = {
        "I": ("i-section-shear", 1.31, library.i_section),
        "U": ("channel-torque", 1.12, library.channel_section),
    }[shape]
    methods = by_method(family, h=h, b=b, t_f=t_f, t_w=t_w, eta=eta)
    constants = {r: meshed(draw(h, b, t_f, t_w, r, n_r=12), 300).get_j() for r in (0, radius)}
    sharp, filleted = (excess(f"{shape} {h:g}, r = {r:g}", methods, "J_t", j) for r, j in constants.items())
    # Without η the strips are a sharp-cornered section, but for the free ends and the junctions, which they ignore.
    for percent in sharp.values():
        assert (1 + percent / 100) / eta == pytest.approx(1, abs=0.07)
    return list(constants.values()), list(filleted.values())


def rolled(name):
    radius = next(float(row["root_radius_mm"]) for row in ROWS if row["name"] == name)
    return open_section(name[0], *sizes(name), radius)[1]


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize("h", [20, 35, 60, 120])
def test_the_rectangles_series_is_within_half_a_percent(h):
    b = 20
    # Extra corners refine the mesh where the stress is read.
    near = (-0.8, -0.4, 0, 0.4, 0.8)
    outline = [(0, 0), (b, 0), *[(b, h / 2 + x) for x in near], (b, h), *[(b / 2 - x, h) for x in near], (0, h)]
    section = meshed(Geometry(Polygon(outline)))
    (_, _, long_side), (_, short_side, _) = section.get_stress_at_points([(b, h / 2), (b / 2, h)], mzz=1e5)
    methods = by_method("rectangular-bar-torsion", h=h, b=b, T=1e5)
    for step, reference in {"J_t": section.get_j(), "tau_max": abs(long_side), "tau_short": abs(short_side)}.items():
        assert abs(excess(f"h/b = {h / b:g}", methods, step, reference)["series"]) < 0.5


@pytest.mark.slow
def test_the_cuts_of_the_course_notes_i_section_lie_either_side_of_the_filleted_one():
    constants, filleted = open_section("I", 145, 68, 13, 11, 11)
    # The known values come from another mesh and another polygon for the fillets, each worth about 0.3 %.
    assert constants == pytest.approx([152_200, 195_400], rel=0.005)
    assert -2 < min(filleted) < 0 < max(filleted) < 7


@pytest.mark.slow
@pytest.mark.parametrize("name", ["UPN 80", "UPN 300"])
def test_the_cuts_of_a_channel_are_near_the_filleted_one(name):
    # One η serves the whole series, though the fillets of a small channel add more than those of a large one.
    assert all(-3 < percent < 8 for percent in rolled(name))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["IPN 120", "IPN 400"])
def test_the_cuts_of_an_ipn_are_stiffer_than_a_filleted_one_with_parallel_flanges(name):
    # The fillets of an IPN add about 13 %, where η adds 31 %. This model also lacks the real flanges' taper.
    assert all(13 < percent < 22 for percent in rolled(name))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("base", "height", "wall"), [(50, 40, 5), (80, 80, 10), (100, 60, 7.5), (50, 80, 6.25), (80, 80, 5), (80, 80, 2)]
)
def test_the_triangular_tube_lies_between_the_methods(base, height, wall):
    outer = Polygon([(-base / 2, 0), (base / 2, 0), (0, height)])
    middle, inner = (outer.buffer(-depth, join_style="mitre") for depth in (wall / 2, wall))
    methods = by_method("triangular-tube-twist", B=base, H=height, t=wall)
    assert [methods["mid-line"][step] for step in ("A_m", "s_m")] == pytest.approx([middle.area, middle.length])
    percent = excess(f"{base} × {height} × {wall}", methods, "J_t", meshed(Geometry(outer - inner), 300).get_j())
    assert percent["mid-line"] < percent["offset"] < 0 < percent["rough"]
    # Bredt's error is of first order in the wall at a sharp corner, so the bound shrinks with the wall.
    assert max(map(abs, percent.values())) < 140 * wall / min(base, height)
