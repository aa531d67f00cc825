import json
import re

import numpy as np
import pytest
from PIL import Image

import reliabnb as rb
from reliabnb import cli
from reliabnb.plots.gallery import PLATES
from reliabnb.plots.gallery.plate import digest

from ..course import ROOT


def same(a, b, share=1e-3):
    """To this share of each coordinate's size."""
    return np.shape(a) == np.shape(b) and np.all(
        np.abs(np.subtract(a, b)) <= share * np.abs(b).max(1, keepdims=True) + 1e-12
    )


@pytest.mark.parametrize("study", cli._STUDIES)
def test_the_gallery_lists_what_reproduce_draws(study):
    chapters = {f"{plate.name}.png": plate.chapter for plate in PLATES[study]}
    page = (ROOT / "figures" / study / "README.md").read_text(encoding="utf-8")
    listed = re.findall(r"\| \[(\d+)\]\(.*?\) \|.*src=\"(.*?)\"", page)
    assert {path: int(chapter) for chapter, path in listed} == chapters
    assert {path.name for path in ROOT.glob(f"figures/{study}/*.png")} == set(chapters)
    assert all(plate.caption in page for plate in PLATES[study])


@pytest.mark.parametrize(
    ("study", "plate"),
    [(s, p) for s, plates in PLATES.items() for p in plates],
    ids=lambda x: getattr(x, "name", x),
)
def test_every_committed_figure_shows_todays_data_on_labelled_axes(study, plate):
    fig = plate.draw()
    assert all(ax.get_xlabel() and ax.get_ylabel() and ax.has_data() for ax in fig.axes)
    # An adaptive sampler's path turns on last digits, so processors agree only to its sampling error.
    share = 0.015 if plate.shares == "correlated" else 1e-3
    with Image.open(ROOT / "figures" / study / f"{plate.name}.png") as committed:
        assert same(digest(fig), json.loads(committed.info["Data"]), share)


@pytest.mark.parametrize("kind", ["plot", "scatter", "bar", "fill_between"])
def test_the_digest_notices_a_change_of_one_per_cent(kind):
    def drawn(scale):
        fig, ax = rb.figure()
        getattr(ax, kind)([1, 2, 3], scale * np.array([3.1, 3.5, 3.3]))
        return digest(fig)

    assert same(drawn(1), drawn(1)) and not same(drawn(1.01), drawn(1))
