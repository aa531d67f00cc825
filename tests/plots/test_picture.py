import io
import re
import weakref
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D
from PIL import Image

import reliabnb as rb
from reliabnb.plots.svg import quick_ticks, svg

from .test_plots import THINGS


def pixels(fig):
    (canvas := FigureCanvasAgg(fig)).draw()
    return np.asarray(canvas.buffer_rgba(), dtype=int)[..., :3]


def test_a_stored_picture_is_twice_as_sharp_and_true_to_its_colours():
    fig = rb.plot(THINGS["subset"]())
    data, metadata = fig._repr_mimebundle_()
    stored = np.asarray(Image.open(io.BytesIO(data["image/png"])).convert("RGB"), dtype=int)
    assert metadata == {"image/png": {"width": 700}} and fig.dpi == 100
    fig.dpi = 200
    error = abs(stored - pixels(fig))
    assert error.max() < 32 and error.mean() < 0.1 and stored[0, 0].tolist() == [255] * 3


def test_a_live_picture_is_vectors_but_for_a_dense_cloud():
    fig, ax = rb.figure()
    points = np.random.default_rng(1).normal(size=(2, 20_000))
    ax.plot(*points[:, :50], "o")
    ax.plot(np.sort(points[0]))
    assert b"<image" not in svg(fig)
    cloud = ax.scatter(*points, s=1)
    content = svg(fig)
    assert content.count(b"<image") == 1 and content.count(b"<use") < 200
    assert content == svg(fig) and not cloud.get_rasterized()


def test_copied_markers_are_those_that_matplotlib_would_write():
    def markers(content):
        found = ElementTree.fromstring(content).findall(".//{*}g[@id='cloud']//{*}use")
        return [[float(m.get("x")), float(m.get("y"))] for m in found], {
            m.get("style") for m in found
        }

    fig, ax = rb.figure(xlim=(-4, 4), ylim=(-4, 4))
    x, y = np.random.default_rng(1).normal(size=(2, 60))
    x[:2] = np.nan, 1e9
    ax.plot(x, y, "s", alpha=0.4, gid="cloud")
    ax.set_title(r"$\beta^2$")
    fig.savefig(theirs := io.BytesIO(), format="svg")
    (places, styles), expected = markers(svg(fig)), markers(theirs.getvalue())
    assert len(places) == 58 and styles == expected[1] and fig.dpi == 100
    np.testing.assert_allclose(places, expected[0][-58:], atol=0.006)  # less one off the page


AXES = {
    "plain": lambda ax: None,
    "log": lambda ax: rb.plots.theme.log_axis(ax, "y"),
    "minor ticks": lambda ax: ax.set(xscale="log"),
    "reversed": lambda ax: ax.set(xlim=(4, -1), ylim=(1000, 0)),
    "offset": lambda ax: ax.set(ylim=(1e8, 3e8)),
    "styled": lambda ax: ax.tick_params(rotation=40, colors="red", direction="in", pad=9),
    "one tick styled": lambda ax: ax.get_xticklabels()[2].set_color("red"),
    "named ticks": lambda ax: ax.set_xticks([1, 2], ["one", "two"]),
    "no ticks": lambda ax: ax.set(yticks=[]),
    "no labels": lambda ax: ax.tick_params(labelleft=False),
    "twin": lambda ax: ax.twinx().set(ylabel="Other"),
    "moved spine": lambda ax: ax.spines["left"].set_position(("data", 2)),
    "hidden": lambda ax: ax.xaxis.set_visible(False),
}


@pytest.mark.parametrize("themed", [True, False])
@pytest.mark.parametrize("name", AXES)
def test_quick_ticks_look_like_matplotlibs_own(name, themed):
    def drawn():
        ax = rb.figure(size=(3, 2))[1] if themed else Figure((3, 2)).add_axes((0.3, 0.3, 0.6, 0.6))
        ax.plot([1, 2, 3], [5, 70, 900])
        ax.set(xlabel="Span", ylabel="Load")
        AXES[name](ax)
        return ax.figure

    fig, expected = drawn(), pixels(drawn())
    quick = name == "plain" and len(fig.axes[0].xaxis.majorTicks) == 1  # Matplotlib 3.9 starts at 2
    with quick_ticks(fig):
        assert abs(pixels(fig) - expected).max() < 16
    assert not quick or len(fig.axes[0].xaxis.majorTicks) == 1
    assert abs(pixels(fig) - expected).max() == 0


def ink(content):
    """The points of the outlines of the text "note", on the page."""
    root = ElementTree.fromstring(content)
    shapes = {path.get("id"): path for path in root.iterfind(".//{*}defs/{*}path")}

    def points(element):
        if link := element.get("{http://www.w3.org/1999/xlink}href"):
            found = points(shapes[link[1:]]) + np.array([element.get("x", 0), 0], float)
        else:
            own = np.array(re.findall(r"-?[\d.]+", element.get("d", "")), float).reshape(-1, 2)
            found = np.vstack([own, *(points(e) for e in element if not e.tag.endswith("defs"))])
        for move, by in re.findall(r"(\w+)\((.*?)\)", element.get("transform", ""))[::-1]:
            by = [float(number) for number in by.split()]
            by += [0] * (move == "translate" and len(by) == 1)
            found = getattr(Affine2D(), move.replace("rotate", "rotate_deg"))(*by).transform(found)
        return found

    return points(root.find(".//{*}g[@id='note']"))


@pytest.mark.parametrize("family", ["DejaVu Sans", "DejaVu Serif"])
@pytest.mark.parametrize("words", ["β <&> 10⁻³ --\nkN·m", r"$\frac{\sqrt{R}}{S_1}$ or less"])
def test_text_that_is_set_once_is_where_matplotlib_would_put_it(words, family):
    with matplotlib.rc_context({"font.sans-serif": [family]}):
        fig = Figure((3, 2))
        fig.text(0.5, 0.1, words)
        fig.text(0.5, 0.5, words, rotation=30, ha="right", color="red", alpha=0.4, gid="note")
        fig.savefig(theirs := io.BytesIO(), format="svg")
        np.testing.assert_allclose(ink(svg(fig)), ink(theirs.getvalue()), atol=0.02)
        assert b'fill="#ff0000" fill-opacity="0.4"' in svg(fig)


def test_a_copied_figure_is_its_own_and_follows_matplotlibs_settings():
    blank = pixels(rb.figure(2, size=(4, 2))[0])
    fig, (left, _) = rb.figure(2, size=(4, 2), yscale="log")
    left.plot([1, 2], [1, 100])
    pixels(fig)
    left.set(xlim=(0, 10), ylim=(1, 1e4))
    np.testing.assert_allclose(left.transData.transform((5, 100)), left.bbox.corners().mean(0))
    assert (pixels(rb.figure(2, size=(4, 2))[0]) == blank).all()
    with matplotlib.rc_context({"axes.labelsize": 17}):
        assert rb.figure(2, size=(4, 2))[1][0].xaxis.label.get_fontsize() == 17


def test_an_explorer_frees_each_old_figure_but_still_has_the_last_after_a_fault():
    made = []

    def draw(n=1):
        fig, ax = rb.figure(size=(2, 1), title=str(12 // n))
        made.append(weakref.ref(ax))
        return fig

    explorer = rb.explore(draw, n=(0, 4))
    for n in (2, 3, 4):
        explorer.controls["n"].value = n
    assert [ref() is None for ref in made[1:]] == [True, True, False]
    explorer.controls["n"].value = 0
    held = explorer.figure
    assert explorer.error and held.axes[0].get_title() == "3"
    explorer._redraw()
    assert explorer.figure is held


def test_a_draw_may_read_its_explorers_last_figure():
    own, seen = [], []

    def draw(n=1):
        if own and (last := own[0].figure):
            seen.append(last.axes[0].get_title())
        return rb.figure(size=(2, 1), title=str(n))[0]

    own.append(rb.explore(draw, n=(0, 4)))
    for n in (2, 3, 4):
        own[0].controls["n"].value = n
    assert own[0].error is None and seen == ["1", "2", "3"]
