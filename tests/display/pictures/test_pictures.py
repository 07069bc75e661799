import pickle
import re

import numpy as np
import pytest
from helpers import KINDS, THEORIES, TYPE_II, label, random_charges, theory_of
from looking import COLUMN, assert_legible, covers, name, parts, rendered, words
from PIL import Image
from sage.all import QQ, BinaryQF, Graphics, circle, graphics_array, next_prime, sage_eval
from sage.plot.arc import Arc
from sage.plot.colors import to_mpl_color
from sage.plot.line import Line
from sage.plot.polygon import Polygon
from sage.plot.text import Text

from sage_dyons import CHLModel, Dyon, LimitError, limits
from sage_dyons.charges.reading import read_charges
from sage_dyons.display.drawing.labels import number
from sage_dyons.display.drawing.page import Page
from sage_dyons.display.pictures import arcs
from sage_dyons.display.pictures.half_plane import MAGNIFIED
from sage_dyons.display.pictures.trail import ATTRACTOR, CONTRIBUTES, TERMINAL, Trail

BIG = 10**60 + 1
PICTURES = ["plot", "plot_strip", "plot_topograph"]
DYONS = [
    Dyon(14, 1, 8),
    Dyon(14, 1, -8),
    Dyon(4, 12, 3),
    Dyon(10, 1, 6),
    Dyon(2, 30, -9),
    Dyon(49, 4, 28),
    Dyon(0, 2, -3),
    Dyon(-1, 3, 5),
    Dyon(1, -1, 0),
    Dyon(1, 90, 25),
    Dyon(3, 4, 8, torsion=2),
    Dyon(7, "1/2", 4, N=2),
    Dyon(3, "2/3", 3, N=3),
    Dyon(1, "1/4", 1, N=4),
    Dyon(30, 1, 11, N=6),
    Dyon(14, 1, 8, twining="2B"),
]
LARGE = [
    Dyon(786, 30, 311),
    Dyon(10**6, 0, 1),
    Dyon(10**15, 0, 1),
    Dyon(771743, 9276, 169220),
    Dyon(BIG, 1, BIG),
    Dyon(3**70, 5**40, 7**39, N=15),
    Dyon(10**30, -1, 1, twining="12B"),
]


def kinds_of(D):
    return PICTURES if D.m > 0 else PICTURES[::2]


def random_dyon(rng, M, size):
    return M.dyon(*random_charges(rng, M.N, size))


@pytest.mark.parametrize(
    ("D", "kind", "figsize"),
    [
        (Dyon(14, 1, -8), "plot", COLUMN),
        (Dyon(3, 4, 8, torsion=2), "plot", None),
        (Dyon(10**15, 0, 1), "plot", COLUMN),
        (Dyon(786, 30, 311), "plot_strip", COLUMN),
        (Dyon(10, 1, 6), "plot_strip", None),
        (Dyon(7, "1/2", 4, N=2), "plot_topograph", COLUMN),
        (Dyon(10, 1, 6), "plot_topograph", None),
        (CHLModel(6), "plot_walls", COLUMN),
    ],
    ids=name,
)
def test_a_picture_is_legible_at_the_size_it_was_made_for(D, kind, figsize):
    assert_legible(getattr(D, kind)(figsize=figsize), 6.9)


def test_a_picture_stays_legible_when_it_is_shown_smaller():
    pictures = [Dyon(14, 1, 8).plot(), Dyon(14, 1, 8).plot_topograph()]
    assert_legible(pictures[0], figsize=COLUMN)
    assert_legible(graphics_array(pictures))


@pytest.mark.long
@pytest.mark.parametrize("D", DYONS + LARGE, ids=name)
def test_every_kind_of_dyon_is_legible_at_every_size(D):
    for kind in kinds_of(D):
        full, column = getattr(D, kind)(), getattr(D, kind)(figsize=COLUMN)
        assert_legible(full, 7.9)
        assert_legible(column, 6.9)
        assert_legible(graphics_array([full, column]), figsize=(7, 7))


@pytest.mark.long
@pytest.mark.parametrize("M", [*THEORIES, *TYPE_II], ids=label)
def test_every_theory_is_legible(M, rng):
    assert_legible(M.plot_walls(figsize=rng.choice([None, COLUMN])), 6.9)
    for size in (9, 300, 10**25):
        D = random_dyon(rng, M, size)
        assert_legible(getattr(D, rng.choice(kinds_of(D)))(figsize=COLUMN), 6.5)


def assert_path_crosses_the_jumps(D):
    picture = D.plot(legend=False)
    paths = [line for line in parts(picture, Line) if line.options()["linestyle"] == "-."]
    steps = np.linspace(0, 1, 2000)[:, None]
    paths = [np.c_[line.xdata, line.ydata] for line in paths]
    paths = [
        np.vstack([p[i] + steps * (p[i + 1] - p[i]) for i in range(len(p) - 1)]) for p in paths
    ]
    for stroke in (CONTRIBUTES, TERMINAL):
        for arc in parts(picture, Arc, stroke.color):
            own = [p for p in paths if p[:, 1].min() >= arc.y - 1e-9]
            distances = [np.hypot(*(p - (arc.x, arc.y)).T) / arc.r1 for p in own]
            assert any(d[0] > 1 > d.min() + 1e-9 for d in distances), (D, arc)
        for wall in parts(picture, Line, stroke.color):
            (x, _), (low, high) = wall.xdata, wall.ydata
            if wall.options()["thickness"] > 1:
                level = [p[(low < p[:, 1]) & (p[:, 1] < high), 0] for p in paths]
                assert any(len(xs) and xs.min() + 0.01 < x < xs.max() - 0.01 for xs in level), D


@pytest.mark.parametrize("D", [D for D in DYONS if D.m > 0], ids=name)
def test_the_path_crosses_every_wall_that_is_drawn_with_a_jump(D):
    assert_path_crosses_the_jumps(D)


def style(primitive):
    options = primitive.options()
    return to_mpl_color(options["rgbcolor"]), options.get("linestyle", "filled")


def assert_legend_is_true(draw):
    """The legend is what it adds to a picture: a sample, and then its name."""
    bare, full = draw(legend=False), draw()
    drawn = {style(p) for p in parts(bare, (Arc, Line, Polygon))}
    samples = {style(p) for p in [*full][len(bare) :] if not isinstance(p, Text)}
    assert samples and samples <= drawn
    coloured = {to_mpl_color(key.color) for key in (CONTRIBUTES, TERMINAL, ATTRACTOR)}
    assert coloured & {color for color, _ in drawn} <= {color for color, _ in samples}


@pytest.mark.parametrize("D", DYONS, ids=name)
def test_the_legend_has_only_what_is_drawn(D):
    for kind in kinds_of(D):
        assert_legend_is_true(getattr(D, kind))


def assert_drawn_in_full(D, monkeypatch, figsize=None):
    """Every vertex of a strip and every face of a topograph finds room for its label."""
    add = Page.add

    def add_if_complete(page, canvas, **options):
        assert not canvas.dropped, D
        add(page, canvas, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Page, "add", add_if_complete)
        for kind in kinds_of(D)[1:]:
            assert len(getattr(D, kind)(figsize=figsize)) < 400


@pytest.mark.parametrize("D", DYONS, ids=name)
def test_no_vertex_or_face_loses_its_label(D, monkeypatch):
    assert_drawn_in_full(D, monkeypatch, COLUMN)


@pytest.mark.long
@pytest.mark.parametrize("M", [*THEORIES, *TYPE_II], ids=label)
def test_every_charge_can_be_drawn(M, rng, monkeypatch):
    for size in (2, 2, 5, 9, 9, 30, 300, 10**25):
        D = random_dyon(rng, M, size)
        assert_drawn_in_full(D, monkeypatch, rng.choice([None, COLUMN]))
        assert_legend_is_true(D.plot)
        if D.m > 0 and size < 1000:
            assert_path_crosses_the_jumps(D)


@pytest.mark.parametrize("M", [*THEORIES, *TYPE_II], ids=label)
def test_a_route_finds_its_arcs_without_listing_them(M, rng):
    for _ in range(15):
        m, ell = rng.randint(-1, 150), rng.randint(-200, 200)
        Nn = M.N * ell**2 // (4 * m) + rng.randint(-9, 1) if m > 0 else rng.randint(-1, 40)
        D = M.dyon(m, QQ(Nn) / M.N, ell)
        trail = Trail(read_charges(D.m, D.n, D.ell, theory_of(M)))
        arcs = [*trail.arcs]
        jumps = [i for i, arc in enumerate(arcs) if arc.term()]
        walls = [*D.walls(), *([] if D.discriminant() > 0 and m > 0 else D.terminal_walls())]
        assert len(jumps) == sum(wall.jump() != 0 for wall in walls)
        assert trail.last_jump == max(jumps, default=-1)
        for i, arc in enumerate(arcs):
            assert trail.index(arc.frame) == trail.index(arc.frame.reversed()) == i
            assert trail.next_jump(i) == min([j for j in jumps if j >= i], default=len(arcs))
            assert trail.first_above(arc.height()) == sum(a.height() <= arc.height() for a in arcs)
        assert not jumps or f"$0$ of the ${len(jumps)}$ with a jump" in trail.note([], "arcs")


def semicircles(picture):
    arcs = parts(picture, Arc)
    assert all(arc.r1 == arc.r2 for arc in arcs)
    return {
        (round(arc.x - arc.r1, 9), round(arc.x + arc.r1, 9)): arc.options()
        for arc in arcs
        if abs(arc.y) < 1e-12
    }


def ends(wall):
    return tuple(sorted(round(float(point), 9) for point in wall.endpoints()))


def test_arcs_are_where_the_walls_are_and_show_their_kind():
    D = Dyon(7, 0.5, 4, N=2)
    arcs = semicircles(D.plot())
    styles = [arcs[ends(wall)]["linestyle"] for wall in D.farey_walls()]
    assert styles == [":", "-", ":", "-", ":"]
    E = Dyon(3, "2/3", 3, N=3)
    assert semicircles(E.plot())[ends(E.terminal_walls()[0])]["linestyle"] == "--"
    for F in (Dyon(14, 1, 8, twining="2B"), Dyon(3, 4, 8), Dyon(49, 4, 28)):
        arcs = semicircles(F.plot())
        for wall in (wall for wall in F.walls() if wall.height()):
            is_blue = arcs[ends(wall)]["rgbcolor"] == to_mpl_color(CONTRIBUTES.color)
            assert is_blue == (wall.jump() != 0)


@pytest.mark.parametrize("charges", [(4, 12, 3), (1, 1, 0), (10, 1, 6), (3, 5, -7)], ids=name)
def test_a_black_hole_shows_its_attractor_point_and_its_well(charges):
    (m, n, ell), D = charges, Dyon(*charges)
    (star,) = parts(D.plot(legend=False), Polygon, ATTRACTOR.color)
    centre = np.mean(star.xdata[:10]), np.mean(star.ydata[:10])
    assert centre == pytest.approx((ell / (2 * m), (4 * m * n - ell**2) ** 0.5 / (2 * m)))
    a, b, c = BinaryQF(m, -ell, n).reduced_form()
    topograph = words(D.plot_topograph(title=False)).split()
    assert {"well", f"${a}$", f"${c}$", f"${a + c - abs(b)}$"} <= set(topograph)


@pytest.mark.parametrize("charges", [(0, 2, -3), (0, -4, 3), (-1, 3, 5), (-7, -9, 17)], ids=name)
def test_a_river_is_drawn_for_any_indefinite_form(charges):
    picture = Dyon(*charges).plot_topograph(legend=False)
    river = [line for line in parts(picture, Line) if line.options()["thickness"] > 5]
    assert len(river) >= 7
    (level,) = {y for line in river for y in line.ydata}
    for text in parts(picture, Text):
        if re.fullmatch(r"\$(\{-\})?\d+\$", text.string):
            assert ("-" in text.string) == (text.y < level)


def test_a_narrow_topograph_keeps_the_partners_of_a_wall():
    tags = words(Dyon(7, "1/2", 4, N=2).plot_topograph(figsize=COLUMN)).split()
    assert (tags.count("$a$"), tags.count("$a'$")) == (1, 2)


def test_no_panel_magnifies_past_the_last_jump(rng, monkeypatch):
    seen, draw = [], arcs._Picture._zoom

    def zoom(self, panels, *rest):
        seen.append(self._trail.last_jump - panels[0].start)
        return draw(self, panels, *rest)

    monkeypatch.setattr(arcs._Picture, "_zoom", zoom)
    dyons = [Dyon(*random_charges(rng, N, 60), N=N) for N in (1, 2, 3) * 12]
    for D in [Dyon(23, 2, 14), *(D for D in dyons if D.discriminant() <= 0)]:
        D.plot(figsize=COLUMN)
    assert seen and min(seen) >= 0


def test_a_picture_says_what_it_does_not_show():
    for D in (Dyon(4, 12, 3), Dyon(1, 1, 0), Dyon(-1, 3, 5), Dyon(1, "1/4", 1, N=4)):
        assert all("no wall is crossed" in words(getattr(D, k)()).lower() for k in kinds_of(D))
    assert "Drawn" not in words(Dyon(14, 1, 8).plot())
    for kind in PICTURES:
        picture = getattr(Dyon(10**6, 0, 1), kind)()
        assert re.search(r"of the \$2000000\$ .* of the \$1000001\$ with a jump", words(picture))
    picture = Dyon(10**6, 0, 1).plot(legend=False)
    assert f"${len(parts(picture, Arc, CONTRIBUTES.color))}$ of the $1000001$" in words(picture)


@pytest.mark.parametrize("figsize", [None, COLUMN])
def test_a_panel_keeps_its_small_walls_and_marks_what_is_magnified(figsize):
    D = Dyon(7, "1/2", 4, N=2)
    assert {*map(ends, D.walls())} <= {*semicircles(D.plot(figsize=figsize))}
    picture = Dyon(9599, 1142, 6623).plot(figsize=figsize, legend=False)
    boxes = parts(picture, Polygon, MAGNIFIED.color)
    assert len(boxes) == words(picture).count("Magnified") > 0
    assert covers(boxes[0], 6623 / 19198, 1e-3)


@pytest.mark.parametrize(("charges", "on_edge"), [((10, 1, 6), True), ((14, 1, 7), False)])
def test_the_strip_has_an_attractor_point_on_a_wall_on_its_edge(charges, on_edge):
    picture = Dyon(*charges).plot_strip(legend=False)
    (star,) = parts(picture, Polygon, ATTRACTOR.color)
    centre = np.mean(star.xdata[:10]), np.mean(star.ydata[:10])
    middles = [(np.mean(line.xdata), np.mean(line.ydata)) for line in parts(picture, Line)]
    assert any(middle == pytest.approx(centre) for middle in middles) == on_edge


@pytest.mark.parametrize("charges", [(49, 4, 28), (0, 2, -3), (6, 1, 5), (14, 1, 8)], ids=name)
def test_the_faces_with_the_value_zero_are_shaded_as_lakes(charges):
    picture = Dyon(*charges).plot_topograph()
    lakes = [polygon for polygon in parts(picture, Polygon) if polygon.options()["zorder"] == 0]
    faces = [text for text in parts(picture, Text) if re.fullmatch(r"\$[-{}\d]+\$", text.string)]
    for face in faces:
        assert any(covers(lake, face.x, face.y) for lake in lakes) == (face.string == "$0$")
    assert ("lake" in words(picture)) == (-Dyon(*charges).discriminant()).is_square()


def test_a_long_number_shows_its_size_and_its_ends():
    assert number(QQ(-1) / 784000123456449) == r"{-}1/(7.84{\ldots}49{\cdot}10^{14})"


@pytest.mark.parametrize("value", ["10^15+1", "-2*10^30-7", "3*10^9-1", "-1/(10^12+2)", "7/10^10"])
def test_a_long_number_near_a_round_one_is_written_exactly(value):
    written = number(sage_eval(value))
    assert len(written) < 35
    assert sage_eval(re.sub("[{}]", "", written.replace(r"\cdot", "*"))) == sage_eval(value)


def test_huge_charges_and_torsion_make_small_pictures():
    hard = int(next_prime(10**40) * next_prime(10**45))
    for torsion in (720720, hard):
        picture = Dyon(1, 0, 0, torsion=torsion).plot_topograph()
        assert len(picture) < 400
        assert "torsion" in words(picture) and "left out" in words(picture)
    assert "left out" not in words(Dyon(1, 0, 0, torsion=6).plot_strip())
    assert len(Dyon(10**400, -1, 1, twining="12B").plot_strip()) < 200
    assert "attractor" in words(Dyon(10**700, 1, 1).plot())
    for D in (Dyon(3**8000, 1, 2**12679), Dyon(10**100000, 0, 1)):
        with limits.override(seconds=10), pytest.raises(LimitError, match="so many digits"):
            D.plot()


@pytest.mark.parametrize("M", KINDS[:8], ids=label)
def test_the_walls_of_a_model(M):
    picture = M.plot_walls(height=60)
    arcs = semicircles(picture)
    for wall in Dyon(30, 1, 17, N=M.N).farey_walls():
        assert (ends(wall) in arcs) == (wall.is_decay_wall() and wall.height() <= 60)
    assert ("outside" in words(picture)) == (M.N in (6, 15))
    assert ("no wall ends" in words(picture)) == (M.N in (4, 8))


def test_the_cusps_of_the_walls_are_not_blots():
    figure, renderer = rendered(CHLModel(1).plot_walls(title=False, legend=False))
    grey = np.asarray(renderer.buffer_rgba())[::-1, :, 0] / 255
    (left, low), (right, high) = figure.axes[0].transData.transform([(0.005, 0.005), (0.04, 0.03)])
    assert grey[int(low) : int(high), int(left) : int(right)].mean() > 0.7


@pytest.mark.parametrize("kind", [*PICTURES, "plot_walls"])
def test_titles_legends_and_bad_options(kind):
    draw = getattr(CHLModel(15) if kind == "plot_walls" else Dyon(1, 4, 2, torsion=2), kind)
    assert ("$N = 15$" if kind == "plot_walls" else "torsion $I = 2$") in words(draw())
    assert "$N =" not in words(draw(title=False))
    assert words(draw(title=r"Figure $\alpha$")) == r"Figure $\alpha$ " + words(draw(title=False))
    assert len(draw(legend=False)) < len(draw())
    with pytest.raises(TypeError, match=r"'fig_size' is not an option.*'figsize'"):
        draw(fig_size=3)
    for bad in ({"title": 3}, {"title": r"$\nosuch$"}, {"legend": "no"}, {"figsize": -1}):
        with pytest.raises((TypeError, ValueError), match=f"^{next(iter(bad))} = "):
            draw(**bad)


def test_the_options_of_save_keep_working(tmp_path):
    path, draw = str(tmp_path / "p.png"), Dyon(1, 1, 0).plot_strip
    draw(figsize=COLUMN, dpi=100).save(path)
    assert Image.open(path).width == pytest.approx(330, abs=3)
    draw(figsize=(4, 2), dpi=50, fig_tight=False, frame=True, legend_loc=1, title=None).save(path)
    assert Image.open(path).size == (200, 100)
    assert rendered(draw(title="Moved", title_pos=(0, 1)))[0].axes[0].get_title() == "Moved"


@pytest.mark.parametrize(
    ("ending", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_pictures_combine_and_save(ending, start, tmp_path):
    picture = CHLModel(1).plot_walls(height=2) + Dyon(1, 0, 1).plot(dpi=60) + circle((0, 0), 0.1)
    assert type(picture) is Graphics
    picture.save(str(tmp_path / f"p.{ending}"))
    assert (tmp_path / f"p.{ending}").read_bytes().startswith(start)


def test_a_sum_of_pictures_has_one_title_and_one_legend():
    figure, _ = rendered(CHLModel(1).plot_walls(height=2) + Dyon(1, 0, 1).plot(title="Last"))
    seen = [text.get_text() for text in figure.axes[0].texts if text.get_visible()]
    assert seen.count("R-chamber") == seen.count("Last") == 1
    assert not any(text.startswith("Walls") for text in seen)


def test_a_stored_picture_needs_only_sage():
    picture = Dyon(14, 1, 8).plot()
    stored = pickle.dumps(picture)
    assert b"sage_dyons" not in stored
    assert semicircles(pickle.loads(stored)) == semicircles(picture)
