"""Recognising the files that the commands of release 0.1.0 wrote."""

from pathlib import Path

from reference.errors import Refusal

_OPENING = b'<p class="quiet">Each plot shows how an answer is spread over the variants'


def is_unsealed_check_page(data: bytes) -> bool:
    """Return whether a file is a page of plots from release 0.1.0, which wrote no digest into it."""
    return _OPENING in data and data.rstrip().endswith(b"</html>")


def update_demo_exam(path: Path, exam: bytes) -> None:
    """Replace the demo's exam file of release 0.1.0, which is `exam` without the setting `scan`."""
    if path.is_file() and path.read_bytes().splitlines() == exam.replace(b"scan = true\n", b"").splitlines():
        try:
            path.write_bytes(exam)
        except OSError as error:
            raise Refusal(f"it can't be written ({error.strerror}). Choose another folder.", str(path)) from None
