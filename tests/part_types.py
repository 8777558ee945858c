"""Types of part that only the tests have. This is the one module that adding a type takes."""

from dataclasses import dataclass

from reference.exam.parts import IndependentPart, Input, PartMark
from reference.files.schema import Strict, validate


class WordSettings(Strict, frozen=True):
    word: str


@dataclass(frozen=True)
class WordPart(IndependentPart):
    """The answer is one word, in any case."""

    word: str

    @classmethod
    def claim(cls, shape, settings):
        if "word" not in settings:
            return None
        return cls(shape.name, shape.points, shape.text, Input("text"), validate(settings, WordSettings).word)

    def mark(self, answer, solved):
        if answer.text.casefold() == self.word:
            return PartMark("correct", 1.0)
        return PartMark("wrong", 0.0, "That is another word.")

    def model_answer(self, solved):
        return self.word


class SketchPart(IndependentPart):
    """The answer is a drawing, which a person marks."""

    @classmethod
    def claim(cls, shape, settings):
        if "sketch_mm" not in settings:
            return None
        return cls(shape.name, shape.points, shape.text, Input("work-area", height=settings["sketch_mm"]))

    def mark(self, answer, solved):
        return PartMark("unreadable", reason="it is a sketch")


class YesPart(IndependentPart):
    """A choice that is no step of a family. The right option is always the first."""

    @classmethod
    def claim(cls, shape, settings):
        return cls(shape.name, shape.points, shape.text, Input("choice")) if "yes" in settings else None

    def options(self, solved):
        return {"yes": "It does", "no": "It does not"}

    def mark(self, answer, solved):
        return PartMark("correct", 1.0) if answer.text in ("yes", "It does") else PartMark("wrong")

    def model_answer(self, solved):
        return "yes"
