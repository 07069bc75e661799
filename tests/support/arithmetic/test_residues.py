import numpy as np
import pytest
from sage.all import GF, QQ, ZZ, PolynomialRing, factorial, matrix, prod

from sage_dyons.support.arithmetic.remainders import Remainders
from sage_dyons.support.arithmetic.residues import LONGEST_SUM, PRIME_BOUND, Residues
from sage_dyons.support.running import blas

PRIMES = [int(ZZ(PRIME_BOUND).previous_prime()), 65521]
RING = Residues(PRIMES)


def in_field(array, i):
    return matrix(GF(PRIMES[i]), array[i].astype(int).tolist())


def extreme(rng, *shape):
    """Return residues of one sign and nearly the greatest size, whose sums are the largest."""
    offsets = np.array([rng.randrange(9) for _ in range(prod(shape))]).reshape(shape)
    return np.array([p // 2 - offsets for p in PRIMES], dtype=float)


def test_the_sums_fit_in_doubles():
    assert (LONGEST_SUM + 8) * (PRIME_BOUND // 2) ** 2 < 2**53 - 2**23
    with pytest.raises(OverflowError, match="do not fit"):
        Residues([int(ZZ(PRIME_BOUND).next_prime())])


def test_reduction_is_exact_up_to_its_limit(rng):
    for p in PRIMES:
        top = (2**53 - 2**23) // p - 1
        quotients = [0, 1, top, *(rng.randrange(top) for _ in range(500))]
        values = [
            s * (q * p + p // 2 + r) for q in quotients for r in (-1, 0, 1, 2) for s in (1, -1)
        ]
        reduced = Residues([p]).reduce(np.array([values], dtype=float))[0]
        assert abs(reduced).max() <= min(p / 2 + 2, 2**21)
        assert all((int(r) - x) % p == 0 for r, x in zip(reduced, values, strict=True))


@pytest.mark.parametrize("length", [1, LONGEST_SUM, 2 * LONGEST_SUM + 700])
def test_long_matrix_products_are_exact(rng, length):
    left, right, plus = extreme(rng, 3, length), extreme(rng, length, 4), extreme(rng, 3, 4)
    result = RING.matmul(left, right, plus)
    for i in range(2):
        assert in_field(result, i) == in_field(left, i) * in_field(right, i) + in_field(plus, i)


@pytest.mark.parametrize(
    ("terms", "rows"), [(1, 1), (2, 3), (50, 1), (50, 3), (4500, 1), (4500, 3)]
)
def test_products_of_series_are_exact(rng, terms, rows):
    left, right = extreme(rng, 3, terms), extreme(rng, rows, terms)
    result = RING.times(left, right)
    for i, p in enumerate(PRIMES):
        series = PolynomialRing(GF(p), "q")
        a, b, c = ([series(r) for r in x[i].astype(int).tolist()] for x in (left, right, result))
        assert c == [(a[k] * b[k % rows]).truncate(terms) for k in range(3)]


@pytest.mark.parametrize("size", [1, 2, 3, 16, 17])
def test_the_tables(rng, size):
    factorials, inverses = RING.factorials(size)
    assert not RING.reduce(factorials - RING.of([factorial(n) for n in range(size)])).any()
    expected = RING.of_fractions([1 / QQ(factorial(n)) for n in range(size)])
    assert not RING.reduce(inverses - expected).any()
    series = extreme(rng, 2, size)
    series[..., 0] = 1
    assert (RING.times(series, RING.series_inverse(series)) == (np.arange(size) == 0)).all()
    triangle = np.triu(extreme(rng, size, size), 1) + np.identity(size)
    assert in_field(RING.unipotent_inverse(triangle), 0) == ~in_field(triangle, 0)
    moments = matrix(
        [[(2 if ell else 1) * ell ** (2 * nu) for nu in range(size)] for ell in range(size)]
    )
    assert moments * in_field(RING.matmul(*RING.newton_factors(size)), 0) == 1


@pytest.mark.parametrize("bits", [0, 20, 21, 22, 63, 64, 3000])
def test_integers_come_back_and_any_wrong_residue_is_seen(rng, bits):
    remainders, centre = Remainders(bits), -(7**2000)
    assert prod(remainders.primes[:-1]) > 2 ** (bits + 1) >= prod(remainders.primes[:-2])
    values = [centre + x for x in (0, 2**bits, -(2**bits), rng.randint(-(2**bits), 2**bits))]
    residues = Residues(remainders.primes).of(values).astype(np.int32)
    assert remainders.integers(residues, centre) == values
    for row in {0, len(residues) // 2, -1}:
        wrong = residues.copy()
        wrong[row, 3] += 1
        with pytest.raises(ArithmeticError, match="spare prime"):
            remainders.integers(wrong, centre)
    with pytest.raises(ArithmeticError, match="spare prime"):
        remainders.integers(residues, centre + 1)


def test_blas_gets_its_threads_back():
    def threads():
        return {library["num_threads"] for library in blas._libraries().info()}

    before = threads()
    with pytest.raises(KeyError), blas.one_thread():
        assert threads() == {1}
        raise KeyError
    assert threads() == before
