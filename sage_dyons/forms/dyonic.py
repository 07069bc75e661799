"""The form of a dyon, in the coordinates where its wall group is Gamma0(L)."""

from __future__ import annotations

from ..charges import Charges, Form, Frame
from ..charges.torsion import frame_from_sector, from_sector, sector
from ..charges.whole import Whole
from ..support.text.typeset import plain
from ..theories import Theory
from . import automorphs, classes, reduction


class DyonForm:
    """With torsion I, the form is I^2 times that of the sector I, on which Gamma0(I) acts."""

    def __init__(self, whole: Whole) -> None:
        self.charges, self.torsion, _ = whole

    @property
    def level(self) -> int:
        return self.charges.N * self.torsion

    @property
    def form(self) -> Form:
        return Form(*(self.torsion**2 * x for x in sector(self.charges, self.torsion).form()))

    def reducing_frame(self) -> Frame:
        return frame_from_sector(reduction.reducing_frame(self.form, self.level), self.torsion)

    def automorph(self, x: int, y: int) -> Frame:
        return frame_from_sector(automorphs.automorph_of(self.form, x, y), self.torsion)

    def generator(self) -> Frame:
        self._require_nonzero()
        return frame_from_sector(automorphs.generator(self.form, self.level), self.torsion)

    def solution_of(self, automorph: Frame) -> tuple[int, int]:
        self._require_nonzero()
        if (image := self.charges.act(automorph)) != self.charges:
            raise ValueError(
                f"g = {plain(automorph.formula())} is no automorph: it takes "
                f"{plain(self.charges.triple())} to {plain(image.triple())}"
            )
        p, q, r, s = automorph
        return automorphs.solution_of(self.form, Frame(p, q // self.torsion, r * self.torsion, s))

    def _require_nonzero(self) -> None:
        if not any(self.form):
            raise ValueError(
                "(m, n, ell) = (0, 0, 0) is the zero form: every matrix is an automorph"
            )


def charges_of(form: Form, theory: Theory, torsion: int) -> Charges:
    """Invert :attr:`DyonForm.form`."""
    N = theory.N
    divisors = (N, N, 1) if torsion == 1 else (torsion**2,) * 3
    if any(entry % divisor for entry, divisor in zip(form, divisors, strict=True)):
        rule = (
            f"N = {N} must divide a and b"
            if N > 1
            else f"{plain(torsion**2)}, the square of the torsion, must divide each"
        )
        raise ValueError(f"(a, b, c) = {plain(tuple(form))} is not the form of a dyon: {rule}")
    return from_sector(Charges.from_form(Form(*(x // torsion**2 for x in form)), theory), torsion)


def dyon_classes(scaled_discriminant: int, theory: Theory, torsion: int) -> list[Charges]:
    """Return one reduced dyon from each class with N Delta = ``scaled_discriminant``."""
    if scaled_discriminant == 0:
        raise ValueError(
            "Delta = 0 has infinitely many classes, a few for each gcd(m, Nn, ell): "
            "the discriminant must not be zero"
        )
    if scaled_discriminant % torsion**2:
        return []
    N = theory.N
    forms = classes.classes(-N * scaled_discriminant // torsion**2, N * torsion, N)
    return [from_sector(Charges.from_form(form, theory), torsion) for form in forms]
