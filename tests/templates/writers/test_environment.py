"""Each target's dialect escapes the values in a template, through Jinja2's public calls alone."""

import pytest
from jinja2.compiler import CodeGenerator

from templates.model.maths import Symbol
from templates.writers.environment import environment

TEXT = "a&{b}"
ESCAPED = {"html": "a&amp;{b}", "moodle": "a&amp;&#123;b&#125;", "latex": r"a\&\{b\}", "typst": '#"a&{b}";'}


def rendered(target, own, source, **values):
    if target in ("latex", "typst"):
        source = source.replace("{{", "<<").replace("}}", ">>").replace("{%", "<%").replace("%}", "%>")
    return environment(target, own).from_string(source).render(values)


def test_jinja_s_own_compiler_is_used():
    assert environment("html").code_generator_class is CodeGenerator


@pytest.mark.parametrize("sandboxed", [False, True])
@pytest.mark.parametrize("target", ESCAPED)
@pytest.mark.parametrize(
    "source",
    [
        "{{ text }}",
        '{{ "a&{b}" }}',
        "{% macro show(it) %}{{ it }}{% endmacro %}{{ show(text) }}",
        "{% set kept %}{{ text }}{% endset %}{{ kept }}",
    ],
)
def test_text_is_escaped_once_and_by_the_dialect_alone(tmp_path, sandboxed, target, source):
    assert rendered(target, tmp_path if sandboxed else None, f"&{source}&", text=TEXT) == f"&{ESCAPED[target]}&"


@pytest.mark.parametrize("target", ESCAPED)
def test_safe_text_is_left_alone(target):
    assert rendered(target, None, "{{ text | safe }}", text=TEXT) == TEXT


def test_the_dialect_s_own_markup_is_left_alone():
    assert rendered("html", None, "{{ symbol }}", symbol=Symbol("t", "f")) == "<i>t</i><sub>f</sub>"
