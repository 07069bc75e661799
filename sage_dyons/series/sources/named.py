"""The series that a theory names: psi_m, its two parts, the Appell-Lerch sum and the genera."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sage.all import ZZ, Integer

from ...costs import jacobi as costs
from ...costs.expansion import coefficient_bits
from ...costs.expansion import genus as genus_cost
from ...counting.psi.expansions import psi
from ...counting.psi.wanted import Wanted
from ...modular import half_bps
from ...modular.jacobi.forms import JacobiForm
from ...modular.jacobi.genus import Genera
from ...modular.jacobi.quotient import Coefficients
from ...modular.q_series import RING, cusp_form_power
from ...modular.siegel import appell_lerch
from ...support.arithmetic.progressions import size
from ...support.limits import require_cost, require_steps
from ...support.running.meter import metered
from ...support.running.progress import announced
from ...support.text.typeset import Formula, phrase, plain, tex
from ...support.threads.calls import in_any_thread
from ...theories import Theory
from ..columns import Columns, arithmetic
from ..columns.generators import generators
from ..columns.poles import appell_lerch_numerator
from .expansion import R_STRIP, Expansion, in_lowest_terms, plus

_NAMES = {
    "whole": ("psi_{}", r"\psi_{{{}}}"),
    "finite": ("psi^F_{}", r"\psi^F_{{{}}}"),
    "polar": ("psi^P_{}", r"\psi^P_{{{}}}"),
    "appell_lerch": ("A_(2,{})", r"\mathcal{{A}}_{{2,{}}}"),
    "genus": ("elliptic genus", r"\text{{elliptic genus}}"),
}


@dataclass(frozen=True)
class NamedSeries:
    """
    A series by its name. A genus has index many copies.

    It finds a single coefficient in its own quick way, and is expanded only to compute with it.
    """

    kind: str
    theory: Theory
    index: int
    Nn_max: int
    strip: int = R_STRIP

    def __reduce__(self) -> tuple[Any, ...]:
        return NamedSeries, (self.kind, self.theory, self.index, self.Nn_max, self.strip)

    @property
    def N(self) -> int:
        return self.theory.N

    @property
    def lowest(self) -> int:
        """In the R-strip there is no lower power of Q."""
        return 0 if self.kind in ("genus", "appell_lerch") else -1

    @property
    def size(self) -> costs.Size:
        terms = self.Nn_max + 2
        bits = coefficient_bits(self.theory, self.index + 1, terms)
        return costs.Size(self.index, terms, bits, self.N)

    @property
    def weight(self) -> int:
        return {"genus": 0, "appell_lerch": 2}.get(self.kind, 2 - self.theory.weight)

    @property
    def is_symmetric_product(self) -> bool:
        return self.kind == "genus" and self.index != 1

    def name(self) -> Formula:
        text, latex = _NAMES[self.kind]
        name = Formula(text.format(plain(self.index)), latex.format(tex(self.index)))
        return phrase(name, " of ", self.index, " copies") if self.is_symmetric_product else name

    def title(self) -> Formula:
        strip = phrase(" in the strip ", self.strip) if self.strip != R_STRIP else phrase()
        return phrase(self.name(), strip, f" of the {self.theory.title()}")

    @cached_property
    def _psi(self) -> Coefficients:
        return psi(Wanted(self.theory, self.index, self.Nn_max, self.index + 1))

    def _finite_columns(self) -> Columns:
        """The polar part has no term with 0 <= ell <= m."""
        what = f"reading every coefficient of {plain(self.name())}"
        columns = [self._psi.column(ell) for ell in metered(range(self.index + 1), what)]
        return Columns.of(JacobiForm(columns, self.Nn_max + 2, self.N), -1)

    def _genus_columns(self) -> Columns:
        terms = self.Nn_max + 1
        if self.index == 1:
            require_cost(
                cost := genus_cost(self.theory, terms),
                f"the elliptic genus to {plain(terms)} terms",
            )
            with announced("genus", cost.seconds):
                return Columns.of(Genera(self.theory, terms).own())
        cost = costs.symmetric_product(self.theory, self.index, terms)
        require_cost(cost, f"the {plain(self.name())} to {plain(terms)} terms")
        if self.index == 0:
            return arithmetic.one(terms, self.N)
        # With eta the electric eta quotient, the genus is A eta psi_m, and so is
        # A eta psi^F_m + d_1(m) A A_{2,m}.
        m, a = self.index - 1, generators(terms, self.N)[0]
        finite = NamedSeries("finite", self.theory, m, self.Nn_max - 1)._finite_columns()
        a_eta = Columns.of(a.form.scaled(cusp_form_power(self.theory.dual, 1, terms)), 1)
        residue = RING(half_bps.value(self.theory, m))
        polar = Columns.of(appell_lerch_numerator(m, terms, self.N).form.scaled(residue))
        return arithmetic.plus(arithmetic.product(a_eta, finite), polar)

    def _polar_numerator(self) -> Columns:
        """Return A psi^P_m: d_1(m) times the electric series, times A A_{2,m} unless m = -1."""
        terms, d_1 = self.Nn_max + 2, half_bps.value(self.theory, self.index)
        if self.index < 0:
            rest = arithmetic.one(terms, self.N)
        else:
            rest = appell_lerch_numerator(self.index, terms, self.N)
        electric = d_1 * RING(half_bps.coefficients(self.theory.dual, terms)[:terms])
        return arithmetic.product(rest, Columns.of(JacobiForm([electric], terms, self.N), -1))

    @cached_property
    def _expansion(self) -> Expansion:
        m, weight = self.index, self.weight
        if self.kind == "genus":  # At y = 1 it is the constant d_1(m - 1).
            zeros = int(m > 0 and not self.theory.has_half_bps(m - 1))
            return Expansion(self._genus_columns(), weight=weight, zeros=zeros)
        if self.kind == "whole":
            return plus(self.part("finite").expansion(), self.part("polar").expansion())
        if self.kind == "finite" and m >= 0:
            return Expansion(self._finite_columns(), weight=weight)
        if self.kind == "finite" or self.Nn_max < self.lowest:
            F = Columns.zero(m + 1, self.Nn_max, self.N)
        elif self.kind == "polar":
            F = self._polar_numerator()
        else:
            F = appell_lerch_numerator(m, self.Nn_max + 1, self.N)
        return in_lowest_terms(Expansion(F, 1, self.strip, weight))

    def expansion(self) -> Expansion:
        return self._expansion

    def part(self, kind: str, strip: int = R_STRIP) -> NamedSeries:
        return replace(self, kind=kind, strip=strip)

    def through(self, Nn_max: int, N: int) -> Expansion:
        """Return it in Q = q^(1/N) to this power of Q, without expanding it any further."""
        last = max(Nn_max * self.N // N, self.lowest)
        is_shorter = last < self.Nn_max and "_expansion" not in vars(self)
        return (replace(self, Nn_max=last) if is_shorter else self).expansion().through(Nn_max, N)

    def _polar_coefficient(self, Nn: int, ell: int) -> Integer:
        terms = appell_lerch.polar_terms(self.theory, self.index, self.strip, Nn, ell)
        require_steps(sum(map(size, terms)), "the Appell-Lerch sum")
        return appell_lerch.polar_coefficient(self.theory, self.index, Nn, ell, terms)

    @in_any_thread
    def coefficient(self, Nn: int, ell: int) -> Integer:
        if self.kind == "appell_lerch":
            return appell_lerch.coefficient(self.theory, self.index, self.strip, Nn, ell)
        if self.kind == "polar":
            return self._polar_coefficient(Nn, ell)
        if self.kind == "genus":
            return self._expansion.coefficient(Nn, ell)
        if Nn < -1:
            return ZZ.zero()
        whole = self._psi.coefficient(Nn, ell)
        return whole if self.kind == "whole" else whole - self._polar_coefficient(Nn, ell)
