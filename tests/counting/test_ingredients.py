"""Each route is held to the code that it really runs, and each check to what it may share."""

import re
import sys
from fractions import Fraction

import pytest
from helpers import ROOT

from sage_dyons import Dyon
from sage_dyons.checks import residue
from sage_dyons.counting import choice
from sage_dyons.counting.black_holes import candidates, rounding
from sage_dyons.counting.black_holes.equivalence import sites, smallest_equivalent
from sage_dyons.counting.ingredients import DEFINITIONS, Ingredient
from sage_dyons.counting.psi import plan
from sage_dyons.counting.routes import listed

OWNERS = {name: ingredient for ingredient in Ingredient for name in ingredient.value}
# These know nothing of dyons, or only choose.
MACHINERY = ("support", "costs", "counting.routes", "counting.psi.plan")
# What these return is checked by whoever takes it, or only steers a choice. The spare prime checks
# the bound, which is why the ladder may take exponents of the product for it.
WITNESSES = {"to_smallest", "to_lone_cusp", "factorisation", "route_of", "_bits"}


def functions_run(work):
    """Return the names of the package's functions that some work enters, but for witnesses."""
    names, witnesses = set(), []

    def profile(frame, event, _):
        module = frame.f_globals.get("__name__", "")
        if event == "return" and witnesses[-1:] == [frame]:
            witnesses.pop()
        elif event == "call" and module.startswith("sage_dyons.") and not witnesses:
            name = getattr(frame.f_code, "co_qualname", frame.f_code.co_name)
            if name in WITNESSES:
                witnesses.append(frame)
            elif "<module>" not in name and frame.f_code.co_flags & 1:  # Not a class's body.
                names.add(f"{module.removeprefix('sage_dyons.')}.{name}")

    sys.setprofile(profile)
    try:
        work()
    finally:
        sys.setprofile(None)
    return names


def owner(name):
    prefixes = [p for p in (*OWNERS, *MACHINERY) if f"{name}.".startswith(f"{p}.")]
    assert prefixes, f"{name} belongs to no ingredient"
    return OWNERS.get(max(prefixes, key=len))


def ingredients_run(work):
    return {owner(name) for name in functions_run(work)} - {None} - DEFINITIONS


HOLES = [
    Dyon(8, 9, 3),
    Dyon(4, 3, 1, N=2),
    Dyon(3, 11, 1, twining="2B"),
    Dyon(3, 2, 1, N=2, manifold="T4"),
    Dyon(11, Fraction(5, 2), 10, N=4),
]


@pytest.fixture
def every_route(monkeypatch):
    """Return the routes at each site of a black hole, even those that are too slow to choose."""
    monkeypatch.setattr(plan.costs, "LOADING_SECONDS", 0)
    monkeypatch.setattr(rounding.costs, "tries_series", lambda *_: True)

    def of(D):
        each = sites(smallest_equivalent(D._charges))
        return [route for site in each for route in listed(candidates._ROWS, site)]

    return of


def test_every_name_is_a_module_or_a_function_of_one():
    for name in OWNERS:
        module, _, last = f"sage_dyons.{name}".rpartition(".")
        assert hasattr(__import__(module, fromlist=[last]), last), name


@pytest.mark.parametrize("D", HOLES, ids=str)
def test_a_route_runs_only_what_it_declares(D, every_route, cold):
    for route in every_route(D):
        cold.clear()
        assert ingredients_run(route.run) - {Ingredient.FRAMES} <= route.built_from, route.name


@pytest.mark.parametrize("D", HOLES, ids=str)
def test_a_check_runs_what_it_declares(D):
    for site in sites(smallest_equivalent(D._charges)):
        prime = residue._prime(2 * residue.expansion.index_of(site))
        found = residue.candidates(site, prime)
        assert len(found) == 2 and len({route.run() % prime for route in found}) == 1
        assert all(ingredients_run(route.run) == route.built_from for route in found)


@pytest.mark.parametrize(
    "D",
    [
        *HOLES,
        Dyon(14, 1, 8),
        Dyon(3, 144, 48, torsion=12),
        Dyon(9001, 0, 2),
        Dyon(9599, 1142, 6623),
        Dyon(0, 200, 0, N=2),
        Dyon(900, 900, 1800, twining="23AB"),
        Dyon(4000, 1000, 4000, N=8),
        Dyon(2, 400, 1, N=6),
        Dyon(40, 40, 7),
        Dyon(40, 20, 0, N=2),
        Dyon(25, 26, 1, twining="6A"),
        Dyon(204, 50, 201, N=4),
    ],
    ids=str,
)
def test_the_default_and_its_check_share_only_definitions(D, cold):
    whole = D._whole()
    default = functions_run(lambda: choice.degeneracy(whole))
    check = functions_run(lambda: residue.residue(whole))
    assert {name for name in default & check if owner(name) not in {None, *DEFINITIONS}} == set()
    if D.discriminant() < 0:
        assert {owner(name) for name in default & check} <= {None, Ingredient.THEORIES}


@pytest.mark.parametrize(
    ("D", "algorithm", "apart"),
    [
        (Dyon(10, 1, 6), "siegel", "walls|forms|counting.decays|modular.jacobi.weak_forms"),
        (Dyon(10, 1, 6), "polar", "modular.siegel|modular.jacobi.continuation"),
        (Dyon(14, 1, 8), "bsm", "counting.decays.continued_fraction|walls.paths"),
        (Dyon(14, 1, 8), "reduction", "walls|forms|counting.decays.continued|modular.half_bps"),
    ],
)
def test_the_algorithms_stay_independent(D, algorithm, apart, cold):
    names = functions_run(lambda: D.degeneracy(algorithm=algorithm))
    assert len(names) > 20 and not [name for name in names if re.match(apart, name)]


def test_the_table_of_the_manual(every_route):
    declared = {}
    for D in HOLES:
        for route in every_route(D):
            declared.setdefault(route.name, []).append(route.built_from)
    text = (ROOT / "doc" / "checks.rst").read_text()
    table = text.split("route | always built from | in some plans\n")[1].split("\n\n")[0]

    def read(cell):
        return {
            Ingredient[w.strip().upper().replace(" ", "_")] for w in cell.split(",") if w.strip()
        }

    rows = [line.split("|") for line in table.splitlines()]
    assert {name.strip(" `"): (read(always), read(some)) for name, always, some in rows} == {
        name: (always := frozenset.intersection(*sets), frozenset.union(*sets) - always)
        for name, sets in declared.items()
    }
    bold = re.findall(r"^- \*\*([a-z ]+)\*\*", text, flags=re.MULTILINE)
    assert read(",".join(bold)) == DEFINITIONS
