"""Text as SVG outlines. Most of a picture's text is that of the last one, so it is set only once."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextToPath

from .picture import settings

_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
_SHAPES: dict[str, Any] = {}  # the vertices and codes of every glyph met so far


class Lettering:
    """The text of one file. Lengths are in points."""

    def __init__(self) -> None:
        self._setter = _setter(settings())
        self._defined: set[str] = set()

    def size(self, text: str, font: FontProperties, ismath: Any) -> tuple[float, float, float]:
        """The width, height and descent."""
        return _size(text, font.copy(), ismath, self._setter)

    def element(self, text: str, font: FontProperties, ismath: bool, place: str, fill: str) -> str:
        """The text at the transform `place`, after those of its glyphs that the file still lacks."""
        glyphs, uses = _set(text, font.copy(), ismath, self._setter)
        new = [name for name in glyphs if name not in self._defined]
        self._defined.update(new)
        definitions = f"<defs>{''.join(map(_definition, new))}</defs>" if new else ""
        scale = font.get_size_in_points() / TextToPath.FONT_SCALE
        transform = f"{place} scale({scale:g} {-scale:g})"
        return f'{definitions}<g {fill} transform="{transform}">{uses}</g>\n'


@lru_cache(4)
def _setter(_settings: str) -> TextToPath:
    return TextToPath()  # it remembers the mathematics that it parsed, whatever the fonts are now


@lru_cache(2048)
def _size(
    text: str, font: FontProperties, ismath: Any, setter: TextToPath
) -> tuple[float, float, float]:
    return setter.get_text_width_height_descent(text, font, ismath)


@lru_cache(2048)
def _set(
    text: str, font: FontProperties, ismath: bool, setter: TextToPath
) -> tuple[tuple[str, ...], str]:
    """The names of the text's glyphs, and the elements that put them in a row."""
    if ismath:
        placed, new, bars = setter.get_glyphs_mathtext(font, text, _SHAPES, True)
    else:
        face = setter._get_font(font)  # type: ignore[attr-defined]
        placed, new, bars = setter.get_glyphs_with_font(face, text, _SHAPES, True)
    _SHAPES.update(new)
    uses = [
        f'<use xlink:href="#{_id(name)}" transform="translate({x:g} {y:g}) scale({scale:g})"/>'
        for name, x, y, scale in placed
    ]
    rules = [f'<path d="{_outline(*bar)}"/>' for bar in bars]
    return tuple(dict.fromkeys(name for name, *_ in placed)), "".join(uses + rules)


def _id(name: str) -> str:
    return name.replace("%", "_")  # a browser would decode it in the link, but not in the id


@lru_cache(2048)
def _definition(name: str) -> str:
    return f'<path id="{_id(name)}" d="{_outline(*_SHAPES[name])}"/>'


def _outline(vertices: Any, codes: Any) -> str:
    segments = Path(np.reshape(vertices, (-1, 2)), codes).iter_segments(simplify=False)
    return "".join(
        _COMMANDS[code] + " ".join(f"{x:.4g}" for x in points) if code in _COMMANDS else "z"
        for points, code in segments
    )
