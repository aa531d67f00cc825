"""A figure as an SVG file, quickly enough to follow a slider.

Matplotlib builds five artists for every tick, works out the style of every marker anew, and sets
all text again for every file. Together these take most of a redraw, and each is done once here.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import partial
from io import StringIO
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axis import XAxis, YAxis
from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.collections import Collection, QuadMesh
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from .lettering import Lettering
from .picture import SHARPNESS

_DENSE = 600  # marks beyond which a cloud is lighter as pixels than as vectors
_MARKER = re.compile(r'(<use [^>]*?) x="[^"]*" y="[^"]*"([^>]*/>)')


def svg(fig: Figure) -> bytes:
    """The figure as an SVG file, with dense clouds as pixels. Equal figures give equal bytes."""
    dense = [
        artist
        for ax in fig.axes
        for artist in (*ax.lines, *ax.collections)
        if _marks(artist) > _DENSE and not artist.get_rasterized()
    ]
    dpi, (width, height), file = fig.dpi, fig.get_size_inches(), StringIO()
    try:
        for artist in dense:
            artist.set_rasterized(True)
        fig.dpi = 72
        with matplotlib.rc_context({"svg.hashsalt": "reliabnb"}), quick_ticks(fig):
            vector = _Renderer(72 * width, 72 * height, file, SHARPNESS * dpi)
            fig.draw(MixedModeRenderer(fig, width, height, SHARPNESS * dpi, vector))  # type: ignore[arg-type]
            vector.finalize()
    finally:
        fig.dpi = dpi
        for artist in dense:
            artist.set_rasterized(False)
    return file.getvalue().encode()


def _marks(artist: Any) -> int:
    """How many separate shapes the artist would put in a vector file."""
    if isinstance(artist, Line2D):
        return np.size(artist.get_xdata()) if artist.get_marker() not in ("None", "", None) else 1
    if isinstance(artist, QuadMesh):
        return np.asarray(artist.get_coordinates()).size // 2
    if isinstance(artist, Collection):
        return max(len(artist.get_paths()), np.shape(artist.get_offsets())[0])
    return 1


class _Renderer(RendererSVG):
    def __init__(self, width: float, height: float, file: StringIO, dpi: float) -> None:
        super().__init__(width, height, file, image_dpi=dpi, metadata={"Date": None})
        self.file, self.lettering = file, Lettering()

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        return self.lettering.size(s, prop, ismath)

    def _draw_text_as_path(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any,
        mtext: Any = None,
    ) -> None:
        shaped = getattr(mtext, "_features", None) or getattr(mtext, "_language", None)
        if shaped or ismath == "TeX":
            return super()._draw_text_as_path(gc, x, y, s, prop, angle, ismath, mtext)  # type: ignore[misc,no-any-return]
        place = f"translate({x:.3f} {y:.3f}) rotate({-angle:g})"
        fill = f'fill="{to_hex(gc.get_rgb())}" fill-opacity="{gc.get_rgb()[3]:g}"'
        self.writer.comment(s)  # this also ends the tag that is open
        self.file.write(self.lettering.element(s, prop, ismath, place, fill))

    def draw_markers(
        self,
        gc: Any,
        marker_path: Any,
        marker_trans: Any,
        path: Any,
        trans: Any,
        rgbFace: Any = None,
    ) -> None:
        """Matplotlib writes the first marker, and the others are copies of its line."""
        draw = partial(super().draw_markers, gc, marker_path, marker_trans)
        if len(path) < 20 or path.codes is not None:
            return draw(path, trans, rgbFace)
        points, start = trans.transform(path.vertices), self.file.tell()
        points = points[((points >= 0) & (points <= (self.width, self.height))).all(1)]
        draw(Path(points[:1]), IdentityTransform(), rgbFace)
        self.file.seek(start)
        if not (first := _MARKER.search(written := self.file.read())):
            return draw(Path(points[1:]), IdentityTransform(), rgbFace)
        places = (f'x="{x:.2f}" y="{self.height - y:.2f}"' for x, y in points.tolist())
        self.file.seek(start + first.start())
        self.file.writelines(f"{first[1]} {place}{first[2]}" for place in places)
        self.file.write(written[first.end() :])
        self.file.truncate()


def _ticks(axis: Any) -> list[tuple[float, str]]:
    """The place and text of each tick in view; none unless the axis is a plain one."""
    # Once further ticks exist, each may have a style of its own.
    if len(axis.majorTicks) > 1 or len(axis.minor.locator()) or not axis.get_visible():
        return []
    first, places = axis.majorTicks[0], axis.get_majorticklocs()
    texts = axis.major.formatter.format_ticks(places)
    usual = first.label1.get_visible() and axis.get_label_position() in ("bottom", "left")
    far_side = first.tick2line.get_visible() or first.label2.get_visible()
    if not usual or far_side or axis.major.formatter.get_offset():
        return []
    scale = axis.get_transform().transform
    low, high = sorted(scale(axis.get_view_interval()))
    inside = np.abs(scale(np.asarray(places, float)) - (low + high) / 2) <= (high - low) * 0.5000001
    return [(x, text) for x, text, shown in zip(places, texts, inside, strict=True) if shown]


def _draw(axis: Any, renderer: Any) -> None:
    """Where all the ticks are alike, the first one's artists can draw them all."""
    ticks = _ticks(axis)
    if not any(text for _, text in ticks):
        type(axis).draw(axis, renderer)
        return
    first, places, upright = axis.majorTicks[0], [x for x, _ in ticks], isinstance(axis, YAxis)
    order = slice(None, None, -1 if upright else 1)
    for line, across in ((first.gridline, [0, 1, np.nan]), (first.tick1line, [0, np.nan])):
        line = copy(line)
        line.set_data(*(np.repeat(places, len(across)), np.tile(across, len(places)))[order])
        line.draw(renderer)
    label, edges = copy(first.label1), []
    placed = axis.label.get_transform() is axis.axes.transAxes or not axis.label.get_text()
    for place, text in ticks:
        label.set_position((place, 0)[order])
        label.set_text(text)
        label.draw(renderer)
        if not placed:
            edges.append(label.get_window_extent(renderer).min[0 if upright else 1])
    if edges:
        edge = min(edges) - axis.labelpad * axis.figure.dpi / 72
        (axis.label.set_x if upright else axis.label.set_y)(edge)
    axis.label.draw(renderer)


@contextmanager
def quick_ticks(fig: Figure) -> Iterator[None]:
    """Meanwhile, the figure's plain axes are drawn in the quick way. It looks the same."""
    axes = [a for ax in fig.axes for a in (ax.xaxis, ax.yaxis) if type(a) in (XAxis, YAxis)]
    for axis in axes:
        vars(axis)["draw"] = partial(_draw, axis)
    try:
        yield
    finally:
        for axis in axes:
            del vars(axis)["draw"]
