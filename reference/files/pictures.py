"""A lecturer's own picture: a family's figure or an exam's logo."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal
from xml.etree import ElementTree

import msgspec

from reference.errors import Refusal
from reference.files.decoding import read_bytes

PICTURE_ENDINGS = (".svg", ".png", ".jpg", ".jpeg")
MAX_PICTURE_BYTES = 2_000_000
_SELF_CONTAINED = re.compile(r"\s*(#|data:image/(png|jpeg);)", re.ASCII)
# The address is matched by a lookahead, so one url( can't hide the next. The other forms always name a file.
_URL = re.compile(r"url\((?=\s*['\"]?([^)]{0,100}))|@import|(?:image-set|\bimage|\bsrc)\(", re.IGNORECASE | re.ASCII)
_CSS_ESCAPE = re.compile(r"\\(?:([0-9a-fA-F]{1,6})(?:\r\n|[ \t\n\r\f])?|\r\n|[\n\r\f]|(.))")
_CSS_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)
_XHTML = "{http://www.w3.org/1999/xhtml}"
_LINKED = "the picture links to another file. Embed that file in the picture, or save it as PNG."
_PREFIXES = {
    "http://www.w3.org/2000/svg": "",
    "http://www.w3.org/1999/xlink": "xlink",
    "http://www.w3.org/XML/1998/namespace": "xml",
}


class Picture(msgspec.Struct, frozen=True):
    """The content of a picture file."""

    kind: Literal["svg", "png", "jpg"]
    data: bytes


def read_picture(path: Path) -> Picture:
    """Return the PNG, JPEG or SVG picture in a file. An SVG with a script or a link to another file is refused."""
    data = read_bytes(path, MAX_PICTURE_BYTES)
    if data.startswith(b"\x89PNG\r\n"):
        return Picture("png", data)
    if data.startswith(b"\xff\xd8\xff"):
        return Picture("jpg", data)
    return Picture("svg", _plain_svg(data, str(path)))


class _Builder(ElementTree.TreeBuilder):
    """A tree builder that notices a linked style sheet.

    The tree keeps no processing instructions, so the link would be lost silently.
    """

    has_stylesheet = False

    def pi(self, target: str, text: str | None = None, /) -> Any:
        self.has_stylesheet |= target.lower() == "xml-stylesheet"


def _plain_svg(data: bytes, place: str) -> bytes:
    """Return the SVG in UTF-8. One that could run a script, or pull in another file, is refused."""
    if b"<!ENTITY" in data.replace(b"\0", b""):
        raise Refusal("the picture declares XML entities. Save it as plain SVG.", place)
    builder = _Builder()
    try:
        root = ElementTree.fromstring(data, ElementTree.XMLParser(target=builder))
    except (ElementTree.ParseError, ValueError, LookupError):
        root = None
    if root is None or _local(root.tag) != "svg":
        raise Refusal("this is not an SVG, PNG or JPEG picture. Save it as one of these.", place)
    if builder.has_stylesheet:
        raise Refusal(_LINKED, place)
    for element in root.iter():
        if _is_active(element):
            raise Refusal("the picture holds a script or HTML. Save it as plain SVG, or as PNG.", place)
        if not all(map(_SELF_CONTAINED.match, _links(element))):
            raise Refusal(_LINKED, place)
    _write_prefixes(root)
    try:
        return ElementTree.tostring(root, encoding="unicode").encode()
    except RecursionError:
        raise Refusal("the picture's groups are nested too deeply. Save it as PNG.", place) from None


def _is_active(element: ElementTree.Element) -> bool:
    """Return whether an SVG element is unsafe: a script, an event handler, HTML, or nested style sheets."""
    names = [*map(_local, element.keys()), _animated(element)]
    is_html = element.tag.startswith(_XHTML) or _local(element.tag) in ("foreignobject", "iframe", "embed", "object")
    # No drawing program nests style sheets, and reading each one's text again would take quadratic time.
    nested = _local(element.tag) == "style" and sum(_local(inner.tag) == "style" for inner in element.iter()) > 1
    is_script = _local(element.tag) in ("script", "handler") or any(name.startswith("on") for name in names)
    return is_html or is_script or nested


def _links(element: ElementTree.Element) -> Iterator[str]:
    """Yield each URL that an SVG element names, in an attribute, an animation or a style."""
    for name, value in element.items():
        if _local(name) in ("href", "src", "srcset") or (_local(name) == "base" and value):
            yield value
        elif _animated(element) == "href" and name in ("from", "to", "by", "values"):
            yield from re.split(r";(?!base64,)", value)
    styles = list(element.attrib.values())
    if _local(element.tag) == "style":
        # A browser skips what a child holds, and other readers don't.
        styles += ["".join([element.text or "", *(child.tail or "" for child in element)]), "".join(element.itertext())]
    for style in styles:
        # With its comments and without, since /* in a string starts none.
        for text in {style, _CSS_COMMENT.sub("", style)}:
            yield from _URL.findall(_CSS_ESCAPE.sub(_unescaped, text))


def _animated(element: ElementTree.Element) -> str:
    return element.get("attributeName", "").rpartition(":")[2].strip().lower()


def _unescaped(escape: re.Match[str]) -> str:
    return chr(min(int(escape[1], 16), 0xFFFD)) if escape[1] else escape[2] or ""


def _write_prefixes(root: ElementTree.Element) -> None:
    """Give names their usual prefixes. ElementTree would take them from a table that the whole process shares."""
    used: dict[str, str] = {}

    def prefixed(name: str) -> str:
        if not name.startswith("{"):
            return name
        namespace, _, local = name[1:].rpartition("}")
        prefix = used.setdefault(namespace, _PREFIXES.get(namespace, f"ns{len(used)}"))
        return f"{prefix}:{local}" if prefix else local

    for element in root.iter():
        element.tag = prefixed(element.tag)
        element.attrib = {prefixed(name): value for name, value in element.items()}
    declared = {f"xmlns:{prefix}".rstrip(":"): namespace for namespace, prefix in used.items() if prefix != "xml"}
    root.attrib = declared | root.attrib


def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()
