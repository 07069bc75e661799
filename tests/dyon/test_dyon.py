import copy

import pytest
from sage.all import QQ, ZZ

from sage_dyons import Dyon, degeneracy


def test_a_dyon_is_an_immutable_value():
    D = Dyon(7, 0.5, 4, N=2)
    assert len({D, Dyon(7, "1/2", 4, N=2), copy.deepcopy(D)}) == 1
    assert Dyon(1, 4, 2) != Dyon(1, 4, 2, torsion=2) != Dyon(1, 4, 2, N=2)
    for name in ("m", "N", "other"):
        with pytest.raises(AttributeError, match="immutable"):
            setattr(D, name, 3)


def test_results_are_sage_numbers():
    D = Dyon(7, 0.5, 4, N=2)
    integers = [D.m, D.ell, D.degeneracy(), D.terminal_degeneracy(), D.walls()[0].jump()]
    integers += [degeneracy(-5, 0, 0), degeneracy(0, 0, 0), degeneracy(1, 1, 1), Dyon(1, 2, 3).n]
    assert all(x.parent() is ZZ for x in integers)
    assert D.n.parent() is QQ


def test_the_single_centre_index_asks_for_no_option_that_it_lacks():
    for D in (Dyon(4, 1, 4), Dyon(4, 1, 4).charge()):
        with pytest.raises(ValueError, match=r"they need Delta = 4mn - ell\^2 > 0 and m > 0$"):
            D.single_center_index()
