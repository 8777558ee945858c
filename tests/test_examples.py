import pytest

import mechexam
from tests.exams import ROOT, warnings_of

pytestmark = pytest.mark.plots

EXAMPLES = ROOT / "examples"


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize(
    ("name", "points"),
    [("torsion-midterm", 30), ("machine-elements-final", 40), ("strength-of-materials", 60), ("machine-elements", 50)],
)
def test_an_example_builds_without_a_warning_and_can_be_marked(tmp_path, name, points):
    built = mechexam.build(EXAMPLES / f"{name}.toml", tmp_path / "build", roster=EXAMPLES / "roster.csv")
    assert (built.papers, warnings_of(built)) == (6, [])
    assert {"exams.pdf", "exams.tex", "moodle.xml"} <= {path.name for path in built.files}
    results = mechexam.grade(tmp_path / "build", tmp_path / "build/answers.csv", tmp_path / "marked")
    assert [(student.points, student.max_points) for student in results.students] == [(0, points)] * 6
