"""Reading the handwriting on one answer page. It needs the extra `scan`."""

from collections.abc import Sequence

from grader.intake.scan.handwriting.combs import read_id, read_number
from grader.intake.scan.handwriting.strips import Grey
from grader.intake.scan.handwriting.ticks import read_choice
from grader.intake.scan.readings import BoxReading
from reference.exam.answer_page import Comb, Field


def read_page(
    page: Grey, fields: Sequence[Field], id_comb: Comb | None
) -> tuple[dict[str, BoxReading], BoxReading | None]:
    """The reading of each field by its label, and the reading of the student's id.

    The page must be grey, straightened and evenly lit, at PIXELS_PER_MM.
    """
    boxes = {
        field.label: read_number(page, field.comb, field.correction)
        if field.comb
        else read_choice(page, field.choices or {})
        for field in fields
    }
    return boxes, read_id(page, id_comb) if id_comb else None
