from sage_dyons.support.arithmetic.progressions import size, where_nonnegative


def test_quadratic_inequalities_match_a_scan(rng):
    for _ in range(5000):
        a, b, c = (rng.randint(-k, k) for k in (2, 12, 40))
        step = rng.choice([-7, -2, -1, 1, 1, 3])
        progression = range(rng.randint(-20, 20), rng.randint(-20, 20), step)
        found = [x for part in where_nonnegative(a, b, c, progression) for x in part]
        assert found == [x for x in progression if a * x * x + b * x + c >= 0]
        assert size(progression) == len(progression)
