"""Results and tables in, figures out. Nothing here uses pyplot or changes Matplotlib's settings."""

from .explorer import Explorer, explore
from .fits import probability_paper
from .plane import plane
from .results import plot
from .theme import COLOURS, figure

__all__ = ["COLOURS", "Explorer", "explore", "figure", "plane", "plot", "probability_paper"]
