"""Rational sums of roots of unity, in integers."""

from functools import cache


@cache
def traces(N: int) -> list[int]:
    """
    Return the trace of each e(k/N), which is all that a rational sum sees of it.

    With those for the proper divisors of N, it makes up the sum of e(ak/N) over every a.
    """
    lower = [traces(d) * (N // d) for d in range(1, N) if N % d == 0]
    return [N * (k == 0) - sum(row[k] for row in lower) for k in range(N)]
