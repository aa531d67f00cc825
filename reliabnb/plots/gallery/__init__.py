"""The publications' figures, recomputed."""

from matplotlib.figure import Figure

from ..._arrays import one_of
from . import columns, eurocode, papers
from .plate import Plate

PLATES: dict[str, list[Plate]] = {
    "rc_columns": columns.PLATES,
    "eurocode_rc": eurocode.PLATES,
    "direct_design": papers.DIRECT_DESIGN,
    "steel_lrfd": papers.STEEL_LRFD,
    "pier_scour": papers.PIER_SCOUR,
}


def published_figure(study: str, name: str) -> Figure:
    """A figure of the gallery, by its study and its file's name without the ending."""
    plates = {plate.name: plate for plate in PLATES[one_of("study", study, PLATES)]}
    return plates[one_of("name", name, plates)].draw()
