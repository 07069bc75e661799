"""
Integers of a proved size, from their residues modulo just enough primes and one spare.

Sage's ``CRT_list`` would work out the same basis anew for each of a table's integers.
"""

from __future__ import annotations

import numpy as np
from sage.all import ZZ

from ..running import blas
from .residues import PRIME_BOUND, Array

# The primes that this many bits take are fewer than 2^15, and above 2^21.
_MOST_BITS = 2**19


class Remainders:
    """The primes that fix an integer which is at most 2^bits away from a known centre."""

    def __init__(self, bits: int) -> None:
        if bits > _MOST_BITS:
            raise OverflowError(f"{bits} bits are too many for primes that fit in doubles")
        self._radius = 1 << max(0, bits)
        self.primes: list[int] = []
        prime, self._modulus, enough = ZZ(PRIME_BOUND), 1, False
        while not enough:
            enough = self._modulus > 2 * self._radius
            prime = prime.previous_prime()
            self.primes.append(int(prime))
            self._modulus *= int(prime)
        cofactors = ((p, self._modulus // p) for p in self.primes)
        # Four more digits leave room for a sum of multiples of these.
        self._bytes = 8 * (self._modulus.bit_length() // 64 + 2)
        units = [(rest * pow(rest, -1, p)).to_bytes(self._bytes, "little") for p, rest in cofactors]
        self._digits = np.array([np.frombuffer(unit, "<u2") for unit in units], dtype=float)

    def _sums(self, residues: Array) -> bytes:
        """Return the sum of residue times unit for each column, one after another."""
        positive = (residues.T % np.array(self.primes)).astype(float)
        # Each of under 2^15 terms is below 2^22 * 2^16, so that these sums are exact.
        with blas.one_thread():
            digits = (positive @ self._digits).astype("<u8").ravel()
        total = sum(int.from_bytes(digits[i::4].tobytes(), "little") << 16 * i for i in range(4))
        return total.to_bytes(2 * len(digits), "little")

    def integers(self, residues: Array, centre: int = 0) -> list[int]:
        """Return the integer of each column. The last prime is not needed, and must agree."""
        sums, lowest = self._sums(residues), centre - self._radius
        offsets = [
            (int.from_bytes(sums[start : start + self._bytes], "little") - lowest) % self._modulus
            for start in range(0, len(sums), self._bytes)
        ]
        if max(offsets) > 2 * self._radius:
            raise ArithmeticError(
                "the spare prime contradicts a value that was found modulo the others; "
                'please report this, and use algorithm="siegel"'
            )
        return [lowest + offset for offset in offsets]
