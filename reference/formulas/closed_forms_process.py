"""A program that solves one set of equations with SymPy: a pickled `EquationSystem` comes in, and JSON goes out."""

import json
import pickle
import sys
from typing import Any

import sympy

from reference.formulas.roots import EquationSystem
from reference.formulas.symbolic import symbolic


class _AsFormula(sympy.StrPrinter):  # type: ignore[misc]
    """Prints an expression in the syntax of a family's formulas.

    By default, Euler's number would print as E, the modulus of elasticity.
    """

    def _as_ordered_terms(self, total: Any, order: Any = None) -> list[Any]:
        """Return the terms of a sum with a positive one first: N₁ − F, as people write it, and not −F + N₁."""
        terms = list(super()._as_ordered_terms(total, order))
        leading = next((index for index, term in enumerate(terms) if not term.could_extract_minus_sign()), 0)
        return [terms.pop(leading), *terms]

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"

    def _print_log(self, call: Any) -> str:
        return f"ln({self._print(call.args[0])})"

    def _print_Abs(self, call: Any) -> str:
        return f"abs({self._print(call.args[0])})"


def solve(system: EquationSystem) -> dict[str, str]:
    """Return a formula for each unknown, by its name, or {} unless there is exactly one solution."""
    residuals = [symbolic(tree) for tree in system.residuals]
    symbols = {symbol.name: symbol for residual in residuals for symbol in residual.free_symbols}
    if not symbols.keys() >= set(system.unknowns):
        return {}
    signed = {symbols[name]: sympy.Symbol(name, positive=True) for name in system.positive if name in symbols}
    residuals = [residual.xreplace(signed) for residual in residuals]
    unknowns = [signed.get(symbols[name], symbols[name]) for name in system.unknowns]
    # For any other equation SymPy may give only one branch, which need not be the one in the interval.
    if system.has_interval and not all(residual.is_rational_function(*unknowns) for residual in residuals):
        return {}
    solutions = sympy.solve(residuals, unknowns, dict=True, cubics=False, quartics=False)
    if len(solutions) != 1 or solutions[0].keys() != set(unknowns):
        return {}
    if any(form.has(sympy.I, sympy.nan, sympy.zoo, sympy.oo, *unknowns) for form in solutions[0].values()):
        return {}
    forms = {}
    for index, unknown in enumerate(unknowns):
        form = _from_earlier(unknown, unknowns[:index], unknowns[index + 1 :], residuals)
        forms[unknown.name] = _AsFormula().doprint(sympy.factor(solutions[0][unknown] if form is None else form))
    return forms


def _from_earlier(unknown: Any, earlier: list[Any], later: list[Any], residuals: list[Any]) -> Any:
    """Return a SymPy formula for `unknown` that uses the `earlier` unknowns and none of the `later` ones, or None.

    It comes from one of the equations `residual = 0`. A student also continues by putting earlier results into one
    equation, so this form allows follow-through.
    """
    forms = []
    for residual in residuals:
        if earlier and residual.has(*earlier) and not (later and residual.has(*later)):
            slope = residual.diff(unknown)
            if slope.is_nonzero and not slope.has(unknown):
                forms.append(-residual.subs(unknown, 0) / slope)
    return min(forms, key=sympy.count_ops, default=None)


if __name__ == "__main__":
    try:
        found = solve(pickle.load(sys.stdin.buffer))
    except (NotImplementedError, sympy.PolynomialError, RecursionError, TypeError, ValueError):  # how SymPy gives up
        found = {}
    json.dump(found, sys.stdout)
