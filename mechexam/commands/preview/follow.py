"""Updating the preview page after each save, until the lecturer has finished."""

from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from time import monotonic, sleep

from msgspec.structs import replace

from mechexam.commands.preview.checker import Checker
from mechexam.commands.preview.sample import Sampler
from mechexam.web.preview_page import Board, FileFault, SampleRequest, Shown, preview_page
from mechexam.web.server import announce, serving
from reference.errors import Refusal
from reference.family.source import find_family
from reference.files.following import Stamps, noting, restamped
from reference.language import language_codes, load_language

_PAUSE = 0.03  # seconds between two looks at the files


def preview(
    target: str, variants: int, language: str | None, port: int, browser: bool, ready: Callable[[str], object] | None
) -> None:
    """Serve the preview page of a family or an exam, until the lecturer has finished."""
    if language is not None:
        load_language(language)
    path = find_family(target, Path())
    languages = {code: load_language(code).tables["language"]["name"] for code in language_codes()}
    board = Board(Shown(target, languages), SampleRequest(language=language))
    with (
        suppress(KeyboardInterrupt),
        closing(Checker(path, variants)) as checker,
        serving(preview_page(board), port) as address,
    ):
        announce(address, browser, ready)
        follower = Follower(board, Sampler(path), checker)
        while not board.is_finished:
            follower.look()
            sleep(_PAUSE)


class _Overtaken(Exception):
    """A save, or Finish, has made a draw needless."""


class Follower:
    """Draws the preview again whenever a file is saved, or the page asks for another sample."""

    def __init__(self, board: Board, sampler: Sampler, checker: Checker) -> None:
        self._board, self._sampler, self._checker = board, sampler, checker
        self._read: Stamps = {}  # the files as they were when the page was drawn
        self._seen: Stamps = {}  # and at the last look
        self._drawn: SampleRequest | None = None
        self._is_saved = False  # since the page was drawn
        self._looked = 0.0  # when a draw last looked up
        self._is_checked = False  # whether `check` has been started on the files as they are

    def look(self) -> None:
        """Update the preview page once, if something has changed since the last call.

        A new sample variant is shown if a file of the family or exam was saved, or if the browser asked for another
        variant or language. Otherwise the findings of the background `check` are shown, if it has just ended.
        """
        earlier, self._seen = self._seen, restamped(self._read)
        if self._is_saved or self._seen != self._read:
            self._checker.close()
            self._is_saved, self._is_checked = True, False
            if self._seen == earlier:  # else the editor may be half way through saving
                self._is_saved, self._read = False, {}
                self._draw()
        elif self._board.requested != self._drawn:
            self._draw()
        elif (checked := self._checker.outcome()) is not None:
            self._board.show(replace(self._board.shown, checked=checked, is_checking=False))

    def _draw(self) -> None:
        wish = self._drawn = self._board.requested
        shown = replace(self._board.shown, variant=wish.variant, language=wish.language or self._board.shown.language)
        if not self._is_checked:
            shown = replace(shown, checked=None, is_checking=False)
        try:
            with noting(self._read):
                sample = self._sampler.sample(wish.variant, wish.language, self._look_up)
        except _Overtaken:
            self._is_saved = True
            return
        except Refusal as refusal:
            shown = replace(shown, fault=FileFault(refusal.place, refusal.problem))
        except Exception as error:  # half-written files find our own faults too, and the next save may get round one
            shown = replace(
                shown, fault=FileFault((shown.target,), f"mechexam itself failed on this file ({error!r}).")
            )
        else:
            shown = replace(shown, paper=sample.paper, language=sample.language, notes=sample.notes, fault=None)
        starts_check = not (shown.fault or self._is_checked)
        self._board.show(replace(shown, is_checking=shown.is_checking or starts_check))
        if starts_check:
            self._checker.start()
            self._is_checked = True

    def _look_up(self) -> None:
        """Stop the search for a sample variant by raising, if a previewed file was saved or the preview is finished.

        A search under conditions that no draw keeps takes seconds, and the save that corrects them must show at once.
        """
        if monotonic() - self._looked > _PAUSE:
            self._looked = monotonic()
            if self._board.is_finished or restamped(self._read) != self._read:
                raise _Overtaken
