"""A choice as students type it: in any spelling, alone or with its reason, or as a standard designation.

An ISO 286 fit may be H7/u6, Ø60 H7 / u6, u6 or a list. A metric coarse thread may be M20, 20 mm, M2,5, M20×2.5 or
thread M20.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence

from reference.typed.number import plain
from reference.typed.read import Chosen, Unreadable
from reference.typed.unit import LOOK_ALIKES
from reference.typed.words import by_language, listed, with_words

Options = Mapping[str, Sequence[str]]

_YES_AND_NO = ("yes", "no")
_BEFORE_A_REASON = with_words(r"[,;:(\[→]|[.!] | - |[-=]>| (?={because})| (?=[\w.,]++ ?(?:[^\s<>≤≥=]++ ?)?[<>≤≥=])")
_AFTER_A_REASON = with_words(r"(?:[,;:→]|[-=]>|\. | - |{therefore}|(?<=[0-9]) )[ ,]*")
_NO_REASON = with_words(r"{or}(?! {equal})|{doubt}|{if}|\?|^\W*{not}\W*$")
_BEFORE_A_FIT = with_words(r"^(?:[^\W\d]+ ?[=:] ?|(?:{i} )?{chosen} )")
_BEFORE_A_PLACE = with_words("^(?:{before_a_place} )?(?:{article} )?")
_FILLERS = {word.translate(LOOK_ALIKES) for word in listed("filler")}
_BY = re.compile("(?<=[0-9]) ?[*xх] ?(?=[0-9])")  # W530×66
_NOT = with_words("{not}")
_ZONE = re.compile(r"(?<![^\W\d])[^\W\d_]{1,2}[0-9]{1,2}(?![0-9])")

FIT = re.compile(r"[A-Z]{1,2}[0-9]{1,2}/[a-z]{1,2}[0-9]{1,2}")
THREAD = re.compile(r"M[0-9]+(?:\.[0-9])?")

_AND = with_words(r"\b{between_fits}\b|[;&+]|(?<![0-9]),|,(?![0-9]+ ?(?:mm)? ?[Hh][0-9])")
_SIZE = with_words(r"^(?:[ø⌀∅φф]|{diameter})? ?[0-9]+(?:[.,][0-9]+)? ?{symbols.mm}?")
_FIT_ZONE = re.compile(r"(?i)([ /\\:-]*)(z[abc]|js|cd|ef|fg|[a-hjkmnpr-vx-z]) ?(1[0-8]|[1-9])(?![0-9])")
_IN_EITHER_CASE = LOOK_ALIKES | {
    ord(chr(cyrillic).upper()): chr(latin).upper() for cyrillic, latin in LOOK_ALIKES.items()
}

# ISO 261, by nominal diameter. Any other pitch names a fine thread, which is another answer.
_COARSE_PITCHES = {
    1: 0.25, 1.2: 0.25, 1.6: 0.35, 2: 0.4, 2.5: 0.45, 3: 0.5, 4: 0.7, 5: 0.8, 6: 1, 8: 1.25, 10: 1.5, 12: 1.75, 14: 2,
    16: 2, 18: 2.5, 20: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5, 33: 3.5, 36: 4, 39: 4, 42: 4.5, 48: 5, 56: 5.5, 64: 6,
}  # fmt: skip
_NUMBER = r"[0-9]{1,3}(?:[.,][0-9]{1,2})?"
_THREAD_WITH_M = re.compile(rf"(?i)(?<![^\W\d])[mм][ -]?({_NUMBER})")
_TYPED_THREAD = with_words(
    r"(?:(?:{i} )?{chosen} )?(?:{fragments.thread} ?[=:]? ?|d ?= ?)?(?:[mм][ -]?)?"
    rf"(?P<diameter>{_NUMBER})(?: ?[xх×*·] ?(?P<pitch>{_NUMBER}))?"
    r"(?: ?{symbols.mm})?(?: {fragments.thread})?"
)


def read_option(text: str, options: Options) -> Unreadable | Chosen:
    """Return the option that a student's typed answer chooses, as `Chosen`, or `Unreadable` with the cause.

    `text` has been through `plain`. It is unreadable if the student's reason for the choice names another option.
    """
    if names := _named(text, options):
        return Chosen(names)
    for choice, reason in _with_reasons(text):
        if names := _named(choice, options):
            # Beside a reason, a bare number may be anything, and M2 may be cut from M2,2.
            if _are_threads(options) and not (threads_in(choice) == threads_in(text) == set(names)):
                continue
            if _NO_REASON.search(reason) or _names_another(reason, choice, names, options):
                break
            return Chosen(names)
    is_a_fit = any(map(FIT.fullmatch, options))
    return Unreadable("it is not a fit such as H7/s6" if is_a_fit else f"it is not one of {', '.join(options)}")


def _are_threads(options: Options) -> bool:
    return all(map(THREAD.fullmatch, options))


def _with_reasons(text: str) -> Iterator[tuple[str, str]]:
    """Yield a pair (choice, reason) for each way to cut the text in two, the longest choice first."""
    for cut in reversed(list(_BEFORE_A_REASON.finditer(text))):
        yield text[: cut.start()], text[cut.start() :]
    for cut in _AFTER_A_REASON.finditer(text):
        yield text[cut.end() :], text[: cut.end()]


def _named(text: str, options: Options) -> tuple[str, ...]:
    """Return the names of the options that a student's whole `text` stands for, or () if it stands for none.

    There is more than one name only for a list of ISO fits, such as "H7/s6, H7/u6".
    """
    text = text.strip("\"'„“”«» ").rstrip(".! ")
    known = [name for name in options if FIT.fullmatch(name)]
    if known and (fits := read_fits(_BEFORE_A_FIT.sub("", text), known)):
        return fits
    if _are_threads(options) and (thread := read_thread(text, options)):
        return thread
    folded = _folded(text)
    # An exam's own labels come before the spellings that every exam accepts.
    for spellings in (options, {name: _other_spellings(name) for name in options}):
        names = [name for name in options if folded in map(_folded, (name, *spellings[name]))]
        if len(names) == 1:
            return (names[0],)
    names = [name for name in options if any(_abbreviates(text, label) for label in (name, *options[name]))]
    return (names[0],) if len(names) == 1 and not known and names[0] not in _YES_AND_NO else ()


def _abbreviates(text: str, label: str) -> bool:
    """Return whether each word of the text is one of the label's, cut short or with another ending: krajša str."""
    if not re.fullmatch(r"[\w .-]+", text) or bool(_NOT.search(text)) != bool(_NOT.search(label)):
        return False
    typed, whole = (re.findall(r"[^\W_]+", words) for words in (text, label))
    found = [word for word in typed if any(_same_stem(_folded(word), _folded(own)) for own in whole)]
    others = [word for word in typed if word not in found and _folded(word) not in _FILLERS]
    telling = [word for word in found if len(word) > 2 and _folded(word) not in _FILLERS and not _NOT.match(word)]
    return bool(telling) and all(map(with_words("{middle}").fullmatch, others))


def _same_stem(typed: str, word: str) -> bool:
    if not (typed.isalpha() and word.isalpha()):
        return typed == word
    shared = max(length for length in range(len(typed) + 1) if word.startswith(typed[:length]))
    return shared == len(typed) or (shared >= max(4, len(word) - 2) and len(typed) - shared <= 3)


def _names_another(reason: str, choice: str, names: Sequence[str], options: Options) -> bool:
    """Return whether the reason for a choice mentions an option other than the chosen `names`."""
    if FIT.fullmatch(names[0]):
        zones = {_folded(zone) for name in names for zone in name.split("/")}
        return any(_folded(zone) not in zones for zone in _ZONE.findall(reason))
    if _are_threads(options):  # `read_option` has compared every thread that the text names
        return False
    own = _stems(" ".join((names[0], *options[names[0]])))
    for name in options.keys() - set(names):
        spellings = (name, *options[name], *_other_spellings(name))
        if name in _YES_AND_NO:
            if any(_stands_alone(spelling, reason, choice) for spelling in spellings):
                return True
        elif (_stems(" ".join(spellings)) - own - _FILLERS) & _stems(reason):
            return True
    return False


def _stands_alone(word: str, reason: str, choice: str) -> bool:
    """Return whether a yes or a no in a reason is itself an answer.

    In "no yielding" it is not, and n may be a symbol.
    """
    is_letter = len(word) == 1 and word.isalpha()
    # "Da" is yes in Slovene, but after a German no it means "since".
    may_mean_because = any(
        word in words.get("because", ()) and _folded(choice) in map(_folded, words.get("no", ()))
        for words in by_language()
    )
    ending = with_words(r"\W*$" if may_mean_because or is_letter else r" ?(?:$|[^\w ]|[0-9]|{because})")
    not_a_unit = r"(?<![0-9])(?<![0-9] )" if is_letter else ""
    places = re.finditer(rf"(?i)(?<!\w){not_a_unit}{re.escape(word)}(?!\w)", reason)
    return any(ending.match(reason, place.end()) for place in places)


def _stems(text: str) -> set[str]:
    """Return the set of the first four letters of each word, which are the same for lange and langen."""
    return {_folded(word)[:4] for word in re.findall(r"[^\W_]+", text)}


def _other_spellings(name: str) -> tuple[str, ...]:
    """Return the spellings of an option that every exam accepts.

    These are yes and no in each language, and the first word of a name, such as "long" for long-side.
    """
    return listed(name) if name in _YES_AND_NO else (name.partition("-")[0] or name,)


def _folded(text: str) -> str:
    """Return a typed answer or an option's label in a simple form, so that two spellings can be compared.

    The form has no capitals, no accents, no spaces after letters, and no leading words such as "at the".
    """
    letters = (
        letter for letter in unicodedata.normalize("NFD", plain(text).casefold()) if not unicodedata.combining(letter)
    )
    bare = _BEFORE_A_PLACE.sub("", "".join(letters).rstrip("."))
    bare = _BY.sub("x", bare)
    return re.sub(r"(?<=[^\W\d])[-_ ]+", "", bare).translate(LOOK_ALIKES)


def read_fits(text: str, known: Sequence[str]) -> tuple[str, ...]:
    """Return the ISO fits, such as H7/s6, that a plain text names, or () if it contains anything else.

    A shaft alone gets its hole from `known`.
    """
    fits: list[str] = []
    hole = None
    for piece in filter(None, map(str.strip, _AND.split(text))):
        zones = _zones(_SIZE.sub("", piece).translate(_IN_EITHER_CASE))
        if len(zones) == 2 and zones[0].islower() and zones[0][0] != "h" and zones[1][0] == "H":
            zones.reverse()
        if not zones:
            return ()
        for place, zone in enumerate(zones):
            following = zones[place + 1] if place + 1 < len(zones) else None
            if following and _is_hole(zone, following, place):
                hole = zone.upper()
            elif zone[0] == "H" and place == 0:
                return ()
            else:
                fits.append(f"{hole or _hole_for(zone.lower(), known)}/{zone.lower()}")
    return tuple(dict.fromkeys(fits))


def _zones(text: str) -> list[str]:
    matches = list(_FIT_ZONE.finditer(text))
    return [match[2] + match[3] for match in matches] if "".join(match[0] for match in matches) == text else []


def _is_hole(zone: str, following: str, place: int) -> bool:
    """Return whether a tolerance zone is the hole's. Capitals show that, but in H7/U6 and h7/u6 only the order does."""
    if zone[0] in "Hh":
        return place == 0 or following[0] not in "Hh"
    return place == 0 and zone.isupper() and (following.islower() or following[0] == "H")


def _hole_for(shaft: str, known: Sequence[str]) -> str:
    return next((fit for fit in known if fit.endswith(f"/{shaft}")), known[0]).partition("/")[0]


def read_thread(text: str, known: Collection[str]) -> tuple[str, ...]:
    """Return a tuple of the one thread among `known` that a plain text names, or () if it contains anything else."""
    if not (found := _TYPED_THREAD.fullmatch(text)):
        return ()
    diameter = _value(found["diameter"])
    if found["pitch"] and _value(found["pitch"]) != _COARSE_PITCHES.get(diameter):
        return ()
    name = f"M{diameter:g}"
    return (name,) if name in known else ()


def threads_in(text: str) -> set[str]:
    """Return every screw thread that the text writes with an M, as in M12, whether or not it is among the options."""
    return {f"M{_value(diameter):g}" for diameter in _THREAD_WITH_M.findall(text)}


def _value(number: str) -> float:
    return float(number.replace(",", "."))
