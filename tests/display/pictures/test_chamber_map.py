import re

import pytest
from helpers import THEORIES, TYPE_II, label, random_charges
from looking import COLUMN, assert_legible, covers, name, parts, words
from sage.all import QQ, ZZ
from sage.plot.colors import to_mpl_color
from sage.plot.line import Line
from sage.plot.polygon import Polygon
from sage.plot.text import Text

from sage_dyons import CHLModel, Dyon
from sage_dyons.charges.sectors import Part
from sage_dyons.charges.whole import Whole
from sage_dyons.display import draw
from sage_dyons.dyon.shared.base import whole_of

SUBJECTS = [
    Dyon(14, 1, 8),
    Dyon(10, 1, 6),
    Dyon(2, 30, -9),
    Dyon(-1, 3, 5),
    Dyon(3, 4, 8, torsion=2),
    Dyon(7, "1/2", 4, N=2),
    Dyon(1, "2/3", 0, N=3, manifold="T4"),
    CHLModel(1).charge((2, 2), (1, 0, 1, 1)),
    CHLModel(2).charge((0, 0, 1, 1), (1, 1)),
]
_LONG = r"(\d)\.(\d\d)\\ldots(\d\d)\\cdot10\^(\d+)"


def agrees(text, value, key):
    """Return whether a label, in any of its spellings, is true of the value."""
    text = key.get(text, text)
    if text.startswith("d_0"):
        return agrees(text[3:].lstrip("+") or "0", value - ZZ(key["d_0"]), {})
    if text.startswith(r"\approx"):
        rough = QQ(text[7:].partition(r"\cdot")[0].replace(".", "")) * 10 ** ZZ(text.split("^")[1])
        return abs(rough / 10 ** text.count(".") / value - 1) < 0.06
    if match := re.fullmatch("(-?)" + _LONG, text):
        sign, first, second, last, power = match.groups()
        return bool(re.fullmatch(rf"{sign}{first}{second}\d{{{int(power) - 4}}}{last}", str(value)))
    return ZZ(text) == value


def assert_labels_are_true(D, rng, **options):
    """Each label holds all over its region, and the colour of a region shows its sign."""
    picture = D.plot_chambers(title=False, legend=False, **options)
    texts = [
        (re.sub(r"\\mathcal\{R\}\\!:\\|[{} ]", "", text.string), text)
        for text in parts(picture, Text)
    ]
    key = dict(re.findall(r"\$(\w+)=([^$]*)\$", "".join(s for s, text in texts if text.y < 0)))
    window, *regions = (p for p in parts(picture, Polygon) if p.options()["zorder"] == 0)
    left, right, top = min(window.xdata), max(window.xdata), max(window.ydata)
    labels = [(s.strip("$"), text) for s, text in texts if text.y > 0 and text.x > left]
    assert labels

    def value(x, y):
        return D.degeneracy(chamber=(QQ(x), QQ(y)))

    for string, text in labels:
        assert agrees(string, value(text.x, text.y), key), (D, string)
        assert "mathcal" not in text.string or value(text.x, text.y) == D.degeneracy()
    for _ in range(25):
        x, y, margin = (
            rng.uniform(left, right),
            top * rng.uniform(0.2, 1) ** 2,
            (right - left) / 200,
        )
        near = [(x + i * margin, y + j * margin) for i in (-1, 1) for j in (-1, 1)]
        inside = [region for region in regions if all(covers(region, *point) for point in near)]
        for region in inside:
            red, _, blue = to_mpl_color(region.options()["rgbcolor"])
            assert (0 if abs(blue - red) < 0.03 else 1 if blue > red else -1) == value(x, y).sign()
            own = [string for string, text in labels if covers(region, text.x, text.y)]
            assert len(inside) == 1 >= len(own)
            assert all(agrees(string, value(x, y), key) for string in own), (D, x, y)
    return picture


@pytest.mark.parametrize("D", SUBJECTS, ids=name)
def test_the_labels_are_the_degeneracies(D, rng):
    assert_labels_are_true(D, rng, figsize=COLUMN)


@pytest.mark.long
@pytest.mark.parametrize("D", [*SUBJECTS, Dyon(4, 36, 18, torsion=6)], ids=name)
def test_any_window_is_true_and_legible(D, rng):
    assert_legible(assert_labels_are_true(D, rng), 7.9)
    low, width = rng.uniform(-3, 3), 10 ** rng.uniform(-1.5, 0.7)
    picture = assert_labels_are_true(D, rng, xmin=low, xmax=low + width, figsize=COLUMN)
    assert_legible(picture, 6.9)


@pytest.mark.long
@pytest.mark.parametrize("M", [*THEORIES, *TYPE_II], ids=label)
def test_every_theory_has_true_labels(M, rng):
    for size in (3, 9):
        assert_labels_are_true(M.dyon(*random_charges(rng, M.N, size)), rng, figsize=COLUMN)


@pytest.mark.long
@pytest.mark.parametrize("N", [1, 2, 3, 5, 7])
def test_charges_with_many_sectors_have_true_labels(N, rng):
    for k in (1, 2, N):
        Q = [k * rng.randint(1, 2), k * rng.randint(-1, 1)]
        P = [rng.randint(-1, 2), rng.randint(0, 2), rng.choice([1, N]), rng.randint(-1, 1)]
        assert_labels_are_true(CHLModel(N).charge(Q, P), rng, figsize=COLUMN)


def test_the_first_example_reads_as_its_walls_do():
    picture = Dyon(14, 1, 8).plot_chambers()
    labels = {r"\mathcal{R}\!:\ {-}58671297648", "{-}4147848", "{-}648", "0"}
    assert {f"${text}$" for text in labels} <= {text.string for text in parts(picture, Text)}
    assert_legible(picture, 7.9)


@pytest.mark.parametrize("width", [QQ(1) / 5000, QQ(1) / 3, 1, 7])
def test_the_y_axis_names_the_heights_of_its_ticks(width):
    picture = Dyon(7, "1/2", 4, N=2).plot_chambers(xmin=0.3, xmax=0.3 + width, figsize=COLUMN)
    top = max(parts(picture, Polygon)[0].ydata)
    beside = [t for t in parts(picture, Text) if t.x < 0.3 and -top / 20 < t.y < 1.01 * top]
    ticks = [line.ydata[0] for line in parts(picture, Line) if max(line.xdata) < 0.3 - width / 99]
    ticks = [y for y in ticks if y > -top / 20]
    names = [re.sub(r"\{.cdot\}10\^\{(.*)\}", r"e\1", t.string.strip("$")) for t in beside]
    assert names.pop() == "y" and len(names) >= 3
    assert [*map(float, names)] == pytest.approx(ticks[1:], abs=top / 1000)


@pytest.mark.parametrize("D", [Dyon(10, 1, 6), Dyon(1, "2/3", 0, N=3, manifold="T4")], ids=name)
def test_the_key_gives_the_value_of_a_shade(D):
    picture = D.plot_chambers(title=False, figsize=COLUMN)
    shapes = [p for p in parts(picture, Polygon) if p.options()["zorder"] == 0][1:]
    colors = {}
    for region in (shape for shape in shapes if max(shape.ydata) > 0):
        middle = len(region.xdata) // 4
        x, y = region.xdata[middle], (region.ydata[middle] + region.ydata[-1 - middle]) / 2
        value = D.degeneracy(chamber=(QQ(x), QQ(y)))
        colors.setdefault(region.options()["rgbcolor"], set()).add(value)
    ticks = [line for line in parts(picture, Line) if len(set(line.xdata)) == 1]
    named = 0
    for swatch in (shape for shape in shapes if max(shape.ydata) < 0):
        x, low = sum(swatch.xdata[:2]) / 2, min(swatch.ydata)
        if any(abs(t.xdata[0] - x) + abs(t.ydata[0] - low) < 1e-6 for t in ticks):
            below = (text for text in parts(picture, Text) if text.y < low)
            text = min(below, key=lambda t: abs(t.x - x) + 3 * abs(t.y - low)).string
            values = colors[swatch.options()["rgbcolor"]]
            assert any(agrees(re.sub("[{}$]", "", text), value, {}) for value in values)
            named += 1
    assert named >= 3
    assert "$d < 0$" not in words(D.plot_chambers(legend=False, figsize=COLUMN))


def test_a_wall_whose_jumps_cancel_divides_no_region():
    charges = whole_of(Dyon(14, 1, 8))[0]

    class Cancelling(Whole):
        parts = Part(charges, 1), Part(charges, -1)

    subject = Cancelling(charges)
    options = {"title": False, "legend": True, "options": {"figsize": COLUMN}}
    picture = draw("chambers", subject, lambda point: ZZ(0), (0, 1, None), **options)
    assert "No wall with a jump" in words(picture)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"xmin": 1, "xmax": 1}, "xmax = 1 must be larger than xmin = 1"),
        ({"xmin": "left"}, "xmin = 'left': give a rational"),
        ({"xmax": float("inf")}, "xmax = inf: give a rational"),
        ({"ymax": 0}, "ymax = 0: ymax must be from 1/10 to 2 times the width"),
        ({"xmin": -1e-9, "xmax": 1e-9}, "too many to draw: choose another with xmin and xmax"),
    ],
)
def test_a_bad_window_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        Dyon(14, 1, 8).plot_chambers(**options)
