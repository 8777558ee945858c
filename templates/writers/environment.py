"""A Jinja2 environment for each target, with strict undefined names and automatic escaping."""

from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from templates.model.figure import Figure
from templates.writers import typst_figure
from templates.writers.cloze import Attachments
from templates.writers.dialects import HTML, MOODLE, XML, latex_dialect, typst_dialect
from templates.writers.line_breaks import breakable

# LaTeX and Typst use braces and # themselves, so their templates have other delimiters.
_ANGLE_BRACKETS = {
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<#",
    "comment_end_string": "#>",
}
OUR_TEMPLATES = Path(__file__).parents[1]


class _CompiledTemplates(jinja2.BytecodeCache):
    """Our own templates, compiled once in a process. Compiling them is most of the time of marking a small class."""

    def __init__(self) -> None:
        self._code: dict[str, bytes] = {}

    def load_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        bucket.bytecode_from_string(self._code.get(bucket.key, b""))

    def dump_bytecode(self, bucket: jinja2.bccache.Bucket) -> None:
        self._code[bucket.key] = bucket.bytecode_to_string()


_COMPILED = _CompiledTemplates()


class _Safe(str):
    """Text that Jinja2 must not escape. It is quicker to make and to print than `Markup`."""

    __html__ = str.__str__


def environment(target: str, own: Path | None = None, rpm: str = "rpm") -> jinja2.Environment:
    """Return the Jinja2 environment that fills the templates of `target`, such as "latex".

    A lecturer's template in `own`/`target` replaces ours of the same name, and runs in Jinja2's sandbox. `rpm` is how
    the exam's language writes that unit.
    """
    dialects = {"html": HTML, "moodle": MOODLE, "mbz": XML, "latex": latex_dialect(rpm), "typst": typst_dialect(rpm)}
    write = dialects[target].write
    kind = jinja2.Environment
    if own:
        from jinja2.sandbox import SandboxedEnvironment

        kind = SandboxedEnvironment
    options: dict[str, Any] = _ANGLE_BRACKETS if target in ("latex", "typst") else {}
    # The dialect escapes every value. Jinja2's own escaping is on only because it marks a macro's text as safe. It is
    # slow, so it is off in our Moodle question, which calls no macro.
    without_macros = {"question.xml.j2"} if target == "moodle" and not own else set()
    result = kind(
        loader=jinja2.FileSystemLoader([folder / target for folder in (own, OUR_TEMPLATES) if folder], "utf-8-sig"),
        undefined=jinja2.StrictUndefined,
        autoescape=lambda template: template not in without_macros,
        # Because this takes a context, Jinja2 doesn't escape constants as HTML when it compiles a template.
        finalize=jinja2.pass_eval_context(lambda mode, value: _Safe(write(value)) if mode.autoescape else write(value)),
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
        bytecode_cache=None if own else _COMPILED,  # the sandbox compiles to other code
        **options,
    )
    result.globals["figure_preamble"] = Markup(typst_figure.PREAMBLE)
    result.globals["attachments"] = Attachments
    result.filters["breakable"] = breakable
    result.filters["number"] = lambda value: Markup(f"{round(value, 2):g}")
    result.tests["drawn"] = lambda illustration: isinstance(illustration, Figure)
    _ = result.lexer  # Jinja2 caches the lexer, so workers that are forked later need not make it again
    return result
