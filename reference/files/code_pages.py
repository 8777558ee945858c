"""Guessing a text's Windows, Mac or DOS code page, by whether its letters appear where their languages use them.

General detectors need whole paragraphs. A roster may have only one accented letter, and `Kovač` must not become
`Kovaè`.
"""

import re
from functools import cache
from itertools import islice

_C = "[bcdfghjklmnpqrstvwxzšžčřçñł]"
_V = "[aeiouyáéíóúýäöüąęě]"
_SIGNS = r"[\xa0°µ·§«»„“”‚‘’–—…€±×]|(?<![a-z])№"
_OUT_OF_PLACE = 10

# For each alphabet, the cost of a letter in its usual surroundings, cheapest first. The text is in lower case.
_USUAL = {
    "western": (
        (1, rf"[áéíóúäöüç]|\Bß|{_SIGNS}|(?<=m)[²³]|(?<![^\W\d_])º|(?<=\bn)º|(?<=\bm)ª"),
        (1, rf"(?:(?<={_C})|(?<=[iu]))è(?=(?:{_C}|[bcdgtv][rlh]|gn|qu)es?\b|s\b|ve)|(?<={_V})ñ(?={_V})"),
        (1, r"ã(?=o|es?\b)|õ(?=es)|\b[àè]\b|(?<=\bo)ù\b|(?<=[aeo])ï|œ(?=u|il)|\B[¿¡](?=\w)"),
        (2, rf"[âëîô]|(?<!{_V})[øå](?={_C}|y|\b)|(?<={_C})[àò]\b|\bê(?=t)|(?<={_C})ê(?=t|me|ch|que|ne|nci|s\b|v)"),
        (3, rf"(?<!{_V})æ(?={_C})|(?<=[ao])û|(?<=[iu])ê|û(?=[rt])|(?<={_C})[èìù]\b|ý"),
        (4, rf"[šž]|(?<!{_V})[èêãõòìà]|(?<={_V}|r)ð|\bþ"),
    ),
    "central": (
        (
            1,
            rf"[áéíóúäöüšžý]|\Bß|{_SIGNS}|(?<={_V})[čć](?!{_C}e)|[čđ](?={_V}|r|l)|ć(?={_V}|w)|(?<={_V})ń(?!{_V})|ř(?=[aeiíá])",
        ),
        (1, rf"(?<={_V})ł|ł(?={_V})|(?<=\w)ż|ż(?={_V})|(?<=[bdfmnptv])ě(?=\w)"),
        (2, rf"(?<={_V}|r)[čćđřň]|[śźż]|(?<=ś)ć|(?<={_C}|i)ą|(?<={_C}|i)ę(?![t])|(?<={_C})ů(?=\w)|ň(?={_V})"),
        (3, rf"[çâîôëşţľť]|č(?={_C}[aiou])|(?<={_C})[ęěůőűă](?!{_V})|\bő|\bď|ď(?=[ao]|\b)"),
        (5, r"[čćđłřňďĺŕ]"),
    ),
    "cyrillic": (
        (1, rf"[а-я]{{3,}}|\b[а-я]{{2}}\b|{_SIGNS}"),
        (3, r"\b[а-я]\b|\b[а-яёђјљњћџѓќіїєґ]{3,}\b"),
    ),
}
# Patterns that no language has, but that a wrong code page often gives. Here the text keeps its case.
_SMALL, _CAPITAL = "[a-zß-öø-ÿąćčďęěłńňőřśšťůűźżžа-я]", "[A-ZÀ-ÖØ-ÞĄĆČĎĘĚŁŃŇŐŘŚŠŤŮŰŸŹŻŽА-Я]"
_ODD = (
    (6, rf"(?<={_SMALL})(?![A-Z]){_CAPITAL}|(?<![A-Za-z])[^\Wa-zµ_\d](?![A-Z]){_CAPITAL}(?={_SMALL}{{2}})"),
    (3, rf"(?![a-zµ]){_SMALL}(?={_CAPITAL})"),
    (6, rf"(?<=[^\W\d_])[„‚§]|[€§](?={_SMALL}{{2}})|(?<=[^\W\d_])[‘“”«»€](?={_SMALL})"),
    (4, r"(?i)\b[bcdfghjkmnpstvwz]{1,4}[šžź](?![ct][aeiouyáěír])[bcdfghjklmnpqrstvwxz]|\b[lr][šź][dfghlmnrstw]"),
    (4, r"(?i)chrš|\b[bfg][rl][šź][bdfghlmrs]|(?:ei|au)á|roá\b"),
)
# Prose has these too, as in "dell’acciaio", so their cost is small, however many there are.
_SIGN_IN_A_WORD = re.compile(rf"[^\W\d_][’–—…\xa0]{_SMALL}")
# Each code page with its alphabet, and with a cost for being rare.
_CODE_PAGES = {
    "Windows-1252": ("western", 0),
    "Windows-1250": ("central", 0),
    "Windows-1251": ("cyrillic", 0),
    "Mac Roman": ("western", 3),
    "CP850": ("western", 3),
    "ISO-8859-2": ("central", 3),
    "CP852": ("central", 4),
    "Mac Latin2": ("central", 5),
    "CP866": ("cyrillic", 3),
    "Mac Cyrillic": ("cyrillic", 3),
}
_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")


def likeliest_code_page(data: bytes, *, old_mac: bool = False) -> str:
    """Return the name of the code page in which `data` reads most like names and words.

    `old_mac` says that its lines end with CR alone.
    """
    # Starting from the high bytes keeps a long file of plain ASCII quick.
    places = (match.start() for match in islice(_HIGH_BYTE.finditer(data), 5000))
    words = {match[0] for place in places if (match := _WORD.match(data, _start_of_word(data, place)))}
    sample = b" ".join(sorted(words))

    def cost(code_page: str) -> int:
        alphabet, rarity = _CODE_PAGES[code_page]
        text = sample.decode(code_page, "replace")
        odd = sum(cost * len(re.findall(pattern, text)) for cost, pattern in _ODD)
        odd += 2 * bool(_SIGN_IN_A_WORD.search(text))
        return _cost(text.lower(), alphabet) + odd + rarity - 5 * (old_mac and code_page.startswith("Mac"))

    return min(_CODE_PAGES, key=cost)


def _start_of_word(data: bytes, place: int) -> int:
    start = place
    while start > max(0, place - 20) and (data[start - 1] > 127 or data[start - 1 : start].isalpha()):
        start -= 1
    return start


def _cost(text: str, alphabet: str) -> int:
    costs = {place: _OUT_OF_PLACE for place, letter in enumerate(text) if not letter.isascii()}
    for cost, pattern in _patterns(alphabet):
        for match in pattern.finditer(text):
            for place in filter(costs.__contains__, range(*match.span())):
                costs[place] = min(costs[place], cost)
    return sum(costs.values()) + 10 * _OUT_OF_PLACE * text.count("\ufffd")


@cache
def _patterns(alphabet: str) -> list[tuple[int, re.Pattern[str]]]:
    return [(cost, re.compile(pattern)) for cost, pattern in _USUAL[alphabet]]
