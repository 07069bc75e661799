"""
Exact arithmetic modulo several primes at once, on arrays of doubles. Axis 0 runs over the primes.

Why nothing is rounded: every prime is below 2^22, and every residue is an integer of size at most
2^21. A product of two is then at most 2^42, so any partial sum of 2000 products and a few residues
is an integer below 2^53 - 2^23. Doubles hold those exactly, in whatever order BLAS adds them.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided

Array = Any

PRIME_BOUND = 2**22
LONGEST_SUM = 2000
# Products of series go in pieces of about this many doubles, which stay in the processor's cache.
_PIECE = 2**16


class Residues:
    """The integers modulo each of some primes below ``PRIME_BOUND``."""

    def __init__(self, primes: Sequence[int]) -> None:
        if max(primes) >= PRIME_BOUND:
            raise OverflowError(f"products modulo {max(primes)} do not fit in doubles")
        self.primes = list(primes)
        moduli = np.array(primes, dtype=float)
        self._moduli = [moduli.reshape(-1, *[1] * axes) for axes in range(4)]
        self._reciprocals = [1 / shaped for shaped in self._moduli]

    def __len__(self) -> int:
        return len(self.primes)

    def zeros(self, *shape: int) -> Array:
        return np.zeros((len(self), *shape))

    def reduce(self, values: Array) -> Array:
        """
        Reduce integers below 2^53 - 2^23 in place, and return them.

        The computed x/p is off by less than 2/p. So the multiple of p that is taken away is within
        p/2 + 2 of x, which makes it exact; and for p <= 2^22 - 3 the remainder is at most 2^21.
        """
        multiples = values * self._reciprocals[values.ndim - 1]
        np.rint(multiples, out=multiples)
        multiples *= self._moduli[values.ndim - 1]
        values -= multiples
        return values

    def of(self, integers: Sequence[Any]) -> Array:
        """Return the residues of integers of any size."""
        whole = math.prod(self.primes)
        small = [int(integer % whole) for integer in integers]
        return self.reduce(np.array([[x % p for x in small] for p in self.primes], dtype=float))

    def of_fractions(self, rationals: Sequence[Any]) -> Array:
        """Return the residues of Sage's rationals."""
        whole = math.prod(self.primes)
        return self.of([rational % whole for rational in rationals])

    def of_small(self, integers: Array) -> Array:
        """Return the residues of an array of integers below 2^52."""
        return self.reduce(self.zeros(*integers.shape) + integers)

    def inverse(self, values: Array) -> Array:
        """Invert one residue for each prime."""
        return self.reduce(
            np.array([float(pow(int(x), -1, p)) for x, p in zip(values, self.primes, strict=True)])
        )

    def multiply(self, left: Array, right: Array) -> Array:
        return self.reduce(left * right)

    def matmul(self, left: Array, right: Array, plus: Array = None) -> Array:
        """Return ``left @ right + plus``."""
        for start in range(0, left.shape[-1] or 1, LONGEST_SUM):
            part = slice(start, start + LONGEST_SUM)
            total = left[..., part] @ right[..., part, :]
            if plus is not None:
                total += plus
            plus = self.reduce(total)
        return plus

    def powers(self, bases: Array, count: int) -> Array:
        """Return the powers 0, ..., ``count - 1``, along a new axis 1."""
        table = np.ones((len(self), count, *bases.shape[1:]))
        done, step = 1, bases[:, None]
        while done < count:
            more = min(done, count - done)
            table[:, done : done + more] = self.multiply(table[:, :more], step)
            done, step = done + more, self.multiply(step, step)
        return table

    def running_products(self, factors: Array) -> Array:
        """Return the products of the first 1, 2, ... of a row of factors."""
        products, step = factors.copy(), 1
        while step < products.shape[1]:
            products[:, step:] = self.multiply(products[:, step:], products[:, :-step])
            step *= 2
        return products

    def factorials(self, count: int) -> tuple[Array, Array]:
        """Return n! and 1/n! for n < ``count``."""
        factors = self.of_small(np.arange(count).clip(1))
        factorials = self.running_products(factors)
        factors[:, 0] = self.inverse(factorials[:, -1])
        return factorials, self.running_products(np.roll(factors[:, ::-1], 1, axis=1))[:, ::-1]

    def reciprocals(self, count: int) -> Array:
        """Return 1/n for 0 < n < ``count``, after an entry that means nothing."""
        factorials, inverses = self.factorials(count)
        return self.multiply(inverses, np.roll(factorials, 1, 1))

    def newton_factors(self, count: int) -> tuple[Array, Array]:
        """
        Return triangular matrices whose product inverts the matrix of e_ell ell^(2 nu).

        Here e_0 = 1 and the others are 2, as in a sum over both signs of ell. The product is at
        [nu, ell], and for a smaller size it is that of the two upper left corners.
        """
        polynomials = self.zeros(count, count)
        polynomials[:, 0, 0] = 1
        for k, square in enumerate(self.of_small(np.arange(count - 1) ** 2).T):
            polynomials[:, k + 1, 1:] = polynomials[:, k, :-1]
            polynomials[:, k + 1] -= square[:, None] * polynomials[:, k]
            self.reduce(polynomials[:, k + 1])
        inverses = self.factorials(2 * count)[1]
        signed = inverses[:, :count] * (1 - 2 * (np.arange(count) % 2))
        differences = self.multiply(hankel(inverses, count), lower_toeplitz(signed))
        return polynomials.swapaxes(1, 2), differences

    def interpolation(self, count: int) -> Array:
        """Return the matrix from a polynomial's values at 1, ..., count to its coefficients."""
        points, whole = np.arange(1, count + 1), self.zeros(count + 2)
        whole[:, 1] = 1
        for point in points:
            whole[:, 1:] = self.reduce(whole[:, :-1] - point * whole[:, 1:])
        # Column i is Lagrange's polynomial: the product of all x - point, divided by x - i.
        matrix = np.ones((len(self), count, count))
        for k in range(count - 1, 0, -1):
            matrix[:, k - 1] = self.reduce(matrix[:, k] * points + whole[:, k + 1, None])
        inverses = self.factorials(count)[1]
        weights = self.multiply(inverses, inverses[:, ::-1]) * (1 - 2 * ((count - points) % 2))
        return self.multiply(matrix, weights[:, None])

    def times(self, left: Array, right: Array) -> Array:
        """Multiply each row of ``left`` by that of ``right``, or by its only one, as series."""
        count, rows, terms = left.shape
        shared = rows // right.shape[1]
        # With the product cut into blocks, each is a matrix product of windows on the factors.
        blocks = max(1, round(math.sqrt(terms / shared)))
        block = -(-terms // blocks)
        length = blocks * block
        backward = np.zeros((count * right.shape[1], shared, 2 * length - block))
        backward[..., length - terms : length] = left[..., ::-1].reshape(-1, shared, terms)
        forward = np.zeros((len(backward), length + block - 1))
        forward[:, block - 1 : block - 1 + terms] = right[..., :terms].reshape(-1, terms)
        lefts = _windows(backward, blocks, block, length)[..., ::-1, :]
        rights = _windows(forward, block, 1, length)
        total = None
        for start in range(0, length, LONGEST_SUM):
            part = slice(start, start + LONGEST_SUM)
            sums = _products(lefts[..., part], rights[..., part]).reshape(count, rows, length)
            total = self.reduce(sums if total is None else sums + total)
        return total[..., :terms]  # type: ignore[index]

    def series_inverse(self, rows: Array) -> Array:
        """Invert series that begin with 1, by Newton's iteration."""
        inverse, known = np.zeros(rows.shape), 1
        inverse[..., 0] = 1
        while known < rows.shape[2]:
            more = min(known, rows.shape[2] - known)
            error = self.times(rows[..., : known + more], inverse)[..., known:]
            inverse[..., known : known + more] = -self.times(error, inverse)
            known += more
        return inverse

    def series_powers(self, first: Array, base: Array, count: int) -> Array:
        """Return ``count`` rows: those of ``first``, then their products with base, base^2, ..."""
        table = first
        while table.shape[1] < count:
            more = self.times(np.concatenate([table[:, : count - table.shape[1]], base], 1), base)
            table, base = np.concatenate([table, more[:, :-1]], 1), more[:, -1:]
        return table[:, :count]

    def unipotent_inverse(self, matrices: Array) -> Array:
        """Invert triangular matrices with ones on the diagonal, by Newton's iteration."""
        identity = np.identity(matrices.shape[-1])
        inverse = 2 * identity - matrices
        for _ in range(max(0, (len(identity) - 1).bit_length() - 1)):
            inverse = self.matmul(inverse, self.matmul(-matrices, inverse, 2 * identity))
        return inverse


def hankel(rows: Array, count: int) -> Array:
    """Return a view whose entry (i, j) is entry i + j of each row."""
    return _windows(rows, count, 1, count)


def lower_toeplitz(rows: Array) -> Array:
    """Return a view whose entry (i, j) is entry i - j of each row, or zero above the diagonal."""
    count = rows.shape[1]
    backward = np.concatenate([rows[:, ::-1], np.zeros_like(rows)], 1)
    return hankel(backward, count)[:, ::-1]


def _windows(rows: Array, count: int, step: int, length: int) -> Array:
    """Return a view of ``count`` stretches of each row, which start ``step`` apart."""
    if (count - 1) * step + length > rows.shape[-1]:
        raise IndexError(f"{count} windows of length {length} do not fit in {rows.shape[-1]}")
    *outer, inner = rows.strides
    return as_strided(rows, (*rows.shape[:-1], count, length), (*outer, step * inner, inner))


def _products(lefts: Array, rights: Array) -> Array:
    """Multiply windows by transposed windows. BLAS takes only copies of them."""
    count, shared, blocks, length = lefts.shape
    block = rights.shape[1]
    result = np.empty((count, shared * blocks, block))
    step = max(1, _PIECE // (length * (shared * blocks + block)))
    for start in range(0, count, step):
        piece = slice(start, start + step)
        left = np.ascontiguousarray(lefts[piece]).reshape(-1, shared * blocks, length)
        np.matmul(left, np.ascontiguousarray(rights[piece]).swapaxes(1, 2), out=result[piece])
    return result
