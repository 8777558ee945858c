"""quiz.mbz, read by the rules that Moodle 4.5 was seen to follow as it restores a quiz and shows it."""

import hashlib
import json
import re
import tarfile
from xml.etree import ElementTree

import pytest

import mechexam
from reference.exam.quiz_times import seconds_allowed
from tests.exams import CORE, HOSTILE, I_SECTION, ROOT, exam_text, warnings_of, write
from tests.generator.exports.test_moodle import boxes

DURING, ONCE_CLOSED, ALWAYS = 0x10000, 0x10, 0x11110
RESULTS = ["correctness", "marks", "specificfeedback", "generalfeedback", "rightanswer"]
TIMES = "opens = 2027-01-14T09:00:00+01:00\ncloses = 2027-01-14T10:00:00Z\n"
SECTION = f"given = {{ {', '.join(f'{name} = {json.dumps(value)}' for name, value in I_SECTION.items())} }}"


class Restored:
    def __init__(self, folder, text, variants=3, formats=("mbz", "moodle")):
        self.out = folder / "out"
        self.built = mechexam.build(write(folder / "exam.toml", text), self.out, variants=variants, formats=formats)
        with tarfile.open(self.out / "quiz.mbz", "r:gz") as archive:
            self.files = {entry.name: archive.extractfile(entry).read() for entry in archive}
        self.xml = {name: ElementTree.fromstring(data) for name, data in self.files.items() if name.endswith(".xml")}
        self.directory = self.xml["moodle_backup.xml"].findtext(".//activity/directory")
        self.quiz = self.of_quiz("quiz").find("quiz")
        self.questions = {one.get("id"): one for one in self.xml["questions.xml"].iter("question") if one.get("id")}
        self.clozes = [one for one in self.questions.values() if one.findtext("qtype") == "multianswer"]

    def of_quiz(self, name):
        return self.xml[f"{self.directory}/{name}.xml"]

    def boxes(self, cloze):
        return [self.questions[id_] for id_ in cloze.findtext(".//sequence").split(",")]

    def shown_at(self, what):
        return int(self.quiz.findtext(f"review{what}"))


@pytest.fixture(scope="module")
def exam(tmp_path_factory):
    head = f'{TIMES}duration = 45\ninstructions = "No notes.\\n\\nGood luck."'
    text = exam_text([*CORE, "bolt-size"], head=head) + '[[problem]]\nfamily = "fillet-weld"\npoints = 2.5\n'
    return Restored(tmp_path_factory.mktemp("exam"), text)


@pytest.fixture(scope="module")
def practice(tmp_path_factory):
    text = exam_text(["i-section-shear"], head="practice = true", problem=SECTION)
    return Restored(tmp_path_factory.mktemp("practice"), text, 1)


def test_each_problem_is_a_random_question_worth_its_points(exam):
    slots = exam.quiz.findall(".//question_instance")
    assert [float(slot.findtext("maxmark")) for slot in slots] == [10, 10, 10, 10, 2.5]
    assert float(exam.quiz.findtext("sumgrades")) == float(exam.quiz.findtext("grade")) == 42.5
    assert float(exam.of_quiz("grades").findtext(".//grademax")) == 42.5
    categories = {one.get("id"): one for one in exam.xml["questions.xml"]}
    key = json.loads((exam.out / "key.json").read_bytes())
    for index, slot in enumerate(slots):
        (id_,) = json.loads(slot.findtext(".//filtercondition"))["filter"]["category"]["values"]
        codes = [one.findtext("idnumber") for one in categories[id_].iter("question_bank_entry")]
        assert [code for code in codes if code != "$@NULL@$"] == [v["problems"][index]["code"] for v in key["variants"]]
    # A restore passes over any category that the activity doesn't list.
    assert {one.text for one in exam.of_quiz("inforef").iterfind(".//question_category/id")} == set(categories)


def test_it_has_the_exam_s_times_and_instructions(exam):
    # 08:00 and 10:00 UTC on day 20,832 of the epoch.
    assert [int(exam.quiz.findtext(name)) for name in ("timeopen", "timeclose", "timelimit")] == [
        20_832 * 86_400 + 8 * 3600,
        20_832 * 86_400 + 10 * 3600,
        2700,
    ]
    assert exam.xml["moodle_backup.xml"].findtext(".//original_course_startdate") == "0"  # or the dates would shift
    assert "<p>No notes.</p><p>Good luck.</p>" in exam.quiz.findtext("intro")
    assert warnings_of(exam.built) == []


def test_an_exam_arrives_hidden_and_shows_nothing_until_it_has_closed(exam):
    assert exam.of_quiz("module").findtext("visible") == "0"
    assert [exam.shown_at(what) for what in (*RESULTS, "overallfeedback")] == [ONCE_CLOSED] * 6
    assert exam.shown_at("attempt") == DURING | ONCE_CLOSED
    assert exam.of_quiz("grades").findtext(".//hidden") == exam.quiz.findtext("timeclose")
    assert [exam.quiz.findtext(name) for name in ("preferredbehaviour", "attempts_number")] == ["deferredfeedback", "1"]
    assert not list(exam.xml["questions.xml"].iter("question_hint"))


def test_each_restore_gets_questions_of_its_own(exam):
    context = exam.of_quiz("quiz").get("contextid")
    assert context != exam.xml["moodle_backup.xml"].findtext(".//original_course_contextid")
    categories = list(exam.xml["questions.xml"])
    assert {(one.findtext("contextlevel"), one.findtext("contextid")) for one in categories} == {("70", context)}
    assert [one.findtext("parent") for one in categories].count("0") == 1
    assert len({one.findtext("stamp") for one in categories}) == len(categories)
    for tag in ("question_bank_entry", "answer", "numerical_record"):
        ids = [one.get("id") for one in exam.xml["questions.xml"].iter(tag) if one.get("id")]
        assert len(set(ids)) == len(ids) > 0


def test_the_questions_are_those_of_the_bank(exam):
    bank = [one for one in ElementTree.parse(exam.out / "moodle.xml").getroot() if one.get("type") == "cloze"]
    assert len(bank) == 15
    for imported, cloze in zip(bank, exam.clozes, strict=True):
        text = cloze.findtext("questiontext")
        assert "NUMERICAL" not in text and "MULTICHOICE" not in text
        assert cloze.findtext("generalfeedback") == imported.findtext("generalfeedback/text").strip()
        for number, (expected, box) in enumerate(zip(boxes(imported), exam.boxes(cloze), strict=True), 1):
            text = text.replace(f"{{#{number}}}", box.findtext("questiontext"))
            errors = {one.findtext("answer"): ":" + one.findtext("tolerance") for one in box.iter("numerical_record")}
            stored = [
                (
                    float(one.findtext("fraction")),
                    one.findtext("answertext") + errors.get(one.get("id"), ""),
                    one.findtext("feedback"),
                )
                for one in box.iterfind(".//answers/answer")
            ]
            assert (stored, int(box.findtext("defaultmark"))) == (expected.alternatives, expected.weight)
            assert (box.findtext("qtype"), box.findtext("parent")) == (expected.kind.lower(), cloze.get("id"))
        assert text == imported.findtext("questiontext/text").strip()


def test_every_figure_is_in_the_backup(exam):
    listed = {
        (one.findtext("itemid"), one.findtext("filearea"), one.findtext("filename")): one
        for one in exam.xml["files.xml"]
    }
    shown = {
        (cloze.get("id"), area, name)
        for cloze in exam.clozes
        for area in ("questiontext", "generalfeedback")
        for name in re.findall(r'@@PLUGINFILE@@/([^"]+)', cloze.findtext(area))
    }
    assert shown == set(listed) and len(shown) > 15
    for file in listed.values():
        digest = file.findtext("contenthash")
        data = exam.files[f"files/{digest[:2]}/{digest}"]
        assert (hashlib.sha1(data).hexdigest(), len(data)) == (digest, int(file.findtext("filesize")))
        assert (file.findtext("mimetype"), file.findtext("contextid")) == ("image/svg+xml", "3")


def test_practice_checks_each_try_and_offers_another_variant(practice):
    settings = [practice.quiz.findtext(name) for name in ("preferredbehaviour", "canredoquestions", "attempts_number")]
    assert settings == ["interactive", "1", "0"]
    assert [practice.shown_at(what) for what in RESULTS] == [ALWAYS] * 5
    assert practice.of_quiz("module").findtext("visible") == "0"
    assert practice.of_quiz("grades").findtext(".//weightoverride") == "1"  # with a weight of 0


def test_hints_name_the_mistakes_and_show_ever_more_but_not_the_result(practice):
    (cloze,) = practice.clozes
    hints = [re.sub(r"\\,|\u202f", "", one.findtext("hint")) for one in cloze.iter("question_hint")]
    assert [(r"\frac" in hint, "145" in hint) for hint in hints] == [(False, False), (True, False), (True, True)]
    for hint in hints:
        # Without η, from (2·57·13³ + 145·11³)/3 by the whole web to (2·68·13³ + 145·11³)/3 by the shortcut.
        assert re.search(r"a\) 147818.mm⁴ … 163929.mm⁴</b>: The shape factor", hint)
        assert "382.7" not in hint
    assert "382.7" in cloze.findtext("generalfeedback")
    assert len(ElementTree.parse(practice.out / "moodle.xml").findall(".//hint")) == 3


def test_without_a_closing_time_the_mark_stays_hidden(tmp_path):
    restored = Restored(tmp_path, exam_text(["i-section-shear"]), 1, ["mbz"])
    assert [restored.quiz.findtext(name) for name in ("timeopen", "timeclose", "timelimit")] == ["0"] * 3
    assert restored.of_quiz("grades").findtext(".//hidden") == "1"
    assert not (restored.out / "moodle.xml").exists()


def test_a_lecturer_s_text_stays_text(tmp_path):
    text = exam_text(["i-section-shear"], head=f"instructions = {json.dumps(' '.join(HOSTILE))}")
    restored = Restored(tmp_path, text.replace('"Midterm"', json.dumps(" ".join(HOSTILE))), 1)
    assert "<" not in restored.quiz.findtext("name")
    assert set(re.findall(r"</?(\w+)", restored.quiz.findtext("intro"))) <= {"p", "span"}


@pytest.mark.parametrize(
    ("old", "new", "is_used"), [("<h5>", "<h5>Ours: ", True), ('type="cloze"', 'type="essay"', False)]
)
def test_an_own_question_template_is_used_if_it_gives_a_cloze_question(tmp_path, old, new, is_used):
    ours = (ROOT / "templates/moodle/question.xml.j2").read_text(encoding="utf-8")
    (tmp_path / "own/moodle").mkdir(parents=True)
    write(tmp_path / "own/moodle/question.xml.j2", ours.replace(old, new))
    restored = Restored(tmp_path, exam_text(["i-section-shear"], head='templates = "own"'), 1)
    assert ("Ours: " in restored.clozes[0].findtext("questiontext")) == is_used
    assert any("built-in layout" in note for note in restored.built.notes) != is_used


def test_what_was_assumed_about_times_is_said(tmp_path):
    head = 'opens = 2027-01-14\ncloses = "2027-01-14"\nduration = "one afternoon"'
    restored = Restored(tmp_path, exam_text(["i-section-shear"], head=head), 1)
    assert int(restored.quiz.findtext("timeclose")) - int(restored.quiz.findtext("timeopen")) == 86_400 - 60
    zone, limit = warnings_of(restored.built)
    assert "time zone: opens = 2027-01-14T00:00:00" in zone and "no time limit" in limit


@pytest.mark.parametrize(
    ("head", "message"),
    [
        ('opens = "Monday"', "opens: write a date and a time"),
        ("opens = 09:00:00", "opens: write a date and a time"),
        ('closes = "2027-02-30 10:00"', "closes: there is no such time"),
        ("closes = 0027-01-14", "closes: 27 is not a possible year"),
        ("opens = 2027-01-14T10:00:00\ncloses = 2027-01-14T09:00:00", "closes: the quiz would close before"),
        ('practice = "yes"', "practice: "),
    ],
)
def test_a_faulty_setting_is_refused(tmp_path, head, message):
    with pytest.raises(mechexam.Refusal, match=message):
        Restored(tmp_path, exam_text(["i-section-shear"], head=head))


@pytest.mark.parametrize(
    ("duration", "minutes"),
    [("", 0), ("90", 90), ("90 Minuten", 90), ("1,5 h", 90), ("2 hours", 120), ("1 h 30 min", 90), ("2 часа", 120)],
)
def test_a_duration_in_words(duration, minutes):
    assert seconds_allowed(duration) == 60 * minutes


@pytest.mark.parametrize(
    ("duration", "seconds"),
    [("1.30 h", None), ("1,45 Std.", None), ("2.15 h", None), ("1.25 h", 4500), ("1,75 h", 6300), ("2.00 h", 7200)],
)
def test_hours_whose_decimals_may_be_minutes_give_no_limit(duration, seconds):
    assert seconds_allowed(duration) == seconds
