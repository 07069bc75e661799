"""One value of every kind that can be pickled. Only add to this: old files are compared with it."""

from sage_dyons import CHLModel, Dyon


def values():
    D, M, hole = Dyon(7, "1/2", 4, N=2), CHLModel(2), Dyon(1, 1, 1)
    orbits, report = D.bsm_orbits(chamber="L"), Dyon(1, 0, 1).verify()
    X = CHLModel(1).charge((2, 2), (1, 0, 1, 1))
    return {
        "CHLModel": M,
        "Charge": [X, M.charge((0, 0, "1/2", 10**5000), (1, 7, 4))],
        "ChargeWall": X.walls_between("L", "R")[0],
        "ChargeWalls": M.charge((1, 1), (0, 4, 0, 0, 1, 3)).walls(),
        "Check": next(iter(report)),
        "Dyon": [D, Dyon(10**5000, 4, 2, torsion=2)],
        "Entropy": hole.entropy(),
        "Explanation": Dyon(3, 4, 8, torsion=2).explain(chamber="L"),
        "FourierJacobi": M.fourier_jacobi(2, 3),
        "JacobiSeries": M.fourier_jacobi(2, 3).polar_part(strip=1),
        "JacobiSeriesRing": M.elliptic_genus(0).parent(),
        "Orbit": orbits[-1],
        "OrbitList": orbits,
        "OrbitWalls": orbits[-1].walls(),
        "Overcounting": D.overcounting(100),
        "QRing": M.electric_half_bps_series(1).parent(),
        "RademacherSeries": hole.rademacher_series(),
        "RademacherTerm": hole.rademacher_series().term(1),
        "RangeReport": M.verify(1),
        "Report": report,
        "River": D.river(),
        "Sector": X.sectors()[1],
        "SectorSum": X.explain(chamber="L"),
        "Table": M.table(3, 2),
        "TableGrid": M.table(3, 2).grid(),
        "Wall": D.walls()[1],
        "WallSequence": Dyon(10**30, 0, 1, N=3).walls(),
        "WallView": D.walls().forms(),
        "Word": D.walls()[1].word(),
    }


def twined_values():
    """The kinds that name a theory, for a twined index, and the walls of a composite model."""
    M, composite = CHLModel(twining="2B"), Dyon(6, "1/6", 5, N=6)
    D = M.dyon(7, 1, 6)
    return {
        "CHLModel": M,
        "Dyon": D,
        "Explanation": [D.explain(), composite.explain(chamber=("5/12", "1/13"))],
        "FourierJacobi": M.fourier_jacobi(1, 3),
        "JacobiSeries": M.elliptic_genus(2),
        "OrbitList": [D.bsm_orbits(), composite.bsm_orbits(chamber=("5/12", "1/13"))],
        "Overcounting": D.overcounting(100),
        "River": D.river(),
        "Table": M.table(3, 2),
        "Wall": D.walls()[1],
        "WallSequence": [D.walls(), composite.walls()],
    }


def type_ii_values():
    """The kinds that name a theory, for a type II orbifold."""
    M = CHLModel(3, manifold="T4")
    D = M.dyon(5, "-1/3", 1)
    return {
        "CHLModel": M,
        "Dyon": D,
        "Explanation": [D.explain(), M.dyon(3, 0, 0).explain()],
        "FourierJacobi": M.fourier_jacobi(1, 3),
        "JacobiSeries": M.elliptic_genus(2),
        "OrbitList": D.bsm_orbits(),
        "Overcounting": D.overcounting(100),
        "River": D.river(),
        "Table": [M.table(3, 2), M.single_center_table(4)],
        "Wall": D.walls()[0],
        "WallSequence": D.walls(),
    }


def vector_values():
    """Charges and what they give, with twined sectors, and a report that has two torsion sums."""
    X = CHLModel(2).charge((2, 2), (0, 0, 2, 2))
    return {
        "Charge": [X, CHLModel(7).charge((0, 0, "1/7", 10**5000), (1, 7, 4))],
        "ChargeWall": X.walls_between("L", "R")[0],
        "ChargeWalls": X.walls_between("R", ("1/5", "1/7")),
        "Report": Dyon(1, 4, 2, torsion=2).verify(),
        "Sector": X.sectors(),
        "SectorSum": X.explain(chamber="attractor"),
    }


def composite_vector_values():
    """Sectors of N = 6, among them some that are turned by 2 and by 3."""
    X = CHLModel(6).charge((0, 0, 1, 0), (6, 0, 0, 1))
    return {"Charge": X, "Sector": X.sectors(), "SectorSum": X.explain()}


def grid_values():
    """The grids of a model, a twined index and a type II orbifold, each in another chamber."""
    return [
        CHLModel(2).table_at([(1, "1/2", -1), (200, 0, 1)]).grid(),
        CHLModel(twining="2B").table(2, 1, chamber="L").grid(),
        CHLModel(3, manifold="T4").single_center_table(4).grid(),
    ]


def twined_model_values():
    """The kinds that name a theory, for a model that is twined by the class of its own orbifold."""
    M, signed = CHLModel(2, twining="2A"), Dyon(3, "1/6", 3, N=6, twining="2A")
    D = M.dyon(7, "1/2", 4)
    return {
        "CHLModel": M,
        "Dyon": D,
        "Explanation": [D.explain(), signed.explain(chamber=("5/12", "1/13"))],
        "FourierJacobi": M.fourier_jacobi(1, 3),
        "JacobiSeries": M.elliptic_genus(2, copies=2),
        "OrbitList": D.bsm_orbits(),
        "Table": [M.table(3, 2), signed.model().single_center_table(4)],
        "TableGrid": M.table(3, 2).grid(),
        "WallSequence": signed.model().dyon(7, "5/6", 5).walls(),
    }
