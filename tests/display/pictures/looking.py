"""What the tests of pictures read off one."""

import re
from itertools import combinations

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import Arc as ArcPatch
from matplotlib.path import Path
from sage.all import Graphics
from sage.plot.colors import to_mpl_color
from sage.plot.text import Text

COLUMN = 3.4


def name(value):
    return re.sub(r"\s", "", str(value))[:40]


def parts(picture, kind, color=None):
    found = [primitive for primitive in picture if isinstance(primitive, kind)]
    if color is None:
        return found
    return [p for p in found if to_mpl_color(p.options()["rgbcolor"]) == to_mpl_color(color)]


def words(picture):
    return " ".join(text.string for text in parts(picture, Text))


def rendered(picture, **options):
    """Return the figure as ``save`` draws it."""
    if isinstance(picture, Graphics):
        options = {**picture._extra_kwds, **options}
        del options["dpi"]
    figure = picture.matplotlib(**options)
    figure.set_dpi(200)
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.tight_layout()
    figure.draw(renderer)
    return figure, renderer


def lines_of(axes):
    yield from (line.get_path().transformed(line.get_transform()) for line in axes.lines)
    for patch in axes.patches:
        if isinstance(patch, ArcPatch):
            angles = np.linspace(0, np.pi, 200)
            points = patch.center + patch.width / 2 * np.c_[np.cos(angles), np.sin(angles)]
            yield Path(axes.transData.transform(points))
        elif patch.get_zorder() > 0:
            yield patch.get_path().transformed(patch.get_transform())


def assert_legible(picture, least_size=0, **options):
    """Labels are apart, off the lines and marks, and on the page."""
    figure, renderer = rendered(picture, **options)
    for axes in figure.axes:
        # Matplotlib pads a line of text to the height of its font.
        boxes = {text: text.get_window_extent(renderer).padded(-1) for text in axes.texts}
        assert min(text.get_fontsize() for text in boxes) >= least_size
        for first, second in combinations(boxes, 2):
            assert not boxes[first].overlaps(boxes[second]), (first, second)
        lines = [*lines_of(axes)]
        for text, box in boxes.items():
            assert not any(line.intersects_bbox(box, filled=False) for line in lines), text
            assert all(axes.bbox.contains(*corner) for corner in box.corners()), text


def covers(polygon, x, y):
    return Path(np.c_[polygon.xdata, polygon.ydata]).contains_point((float(x), float(y)))
