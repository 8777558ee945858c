"""A choice as students type it: in any spelling, alone or with its reason."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from reference.typed.designations import FIT, THREAD, read_fits, read_thread, threads_in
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


def read_option(text: str, options: Options) -> Unreadable | Chosen:
    """The option that a plain text chooses. The answer is unreadable if its reason names another option."""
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
    """Each way to cut the text into a choice and a reason, the longest choice first."""
    for cut in reversed(list(_BEFORE_A_REASON.finditer(text))):
        yield text[: cut.start()], text[cut.start() :]
    for cut in _AFTER_A_REASON.finditer(text):
        yield text[cut.end() :], text[: cut.end()]


def _named(text: str, options: Options) -> tuple[str, ...]:
    """The options that the whole text names: one, none, or several if they are fits."""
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
    """Whether each word of the text is one of the label's, cut short or with another ending: krajša str."""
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
    """Whether the reason for a choice mentions an option other than the chosen `names`."""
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
    """Whether a yes or a no in a reason is itself an answer. In "no yielding" it is not, and n may be a symbol."""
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
    """The first four letters of each word, which are the same for lange and langen."""
    return {_folded(word)[:4] for word in re.findall(r"[^\W_]+", text)}


def _other_spellings(name: str) -> tuple[str, ...]:
    """The spellings of an option that every exam accepts: yes and no in each language, and "long" for long-side."""
    return listed(name) if name in _YES_AND_NO else (name.partition("-")[0] or name,)


def _folded(text: str) -> str:
    """The text without case, accents, spaces and a leading "at the", so that two spellings can be compared."""
    letters = (
        letter for letter in unicodedata.normalize("NFD", plain(text).casefold()) if not unicodedata.combining(letter)
    )
    bare = _BEFORE_A_PLACE.sub("", "".join(letters).rstrip("."))
    bare = _BY.sub("x", bare)
    return re.sub(r"(?<=[^\W\d])[-_ ]+", "", bare).translate(LOOK_ALIKES)
