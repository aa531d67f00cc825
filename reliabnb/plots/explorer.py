"""Sliders that redraw a figure."""

import inspect
from collections.abc import Callable, Mapping
from html import escape
from numbers import Integral, Real
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure

from .theme import png


def _slider(name: str, spec: tuple[Any, ...], default: Any) -> widgets.Widget:
    low, high, *rest = spec
    whole = all(isinstance(v, Integral) for v in (*spec, low if default is None else default))
    step = rest[0] if rest else 1 if whole else (high - low) / 100
    if not (low < high and step > 0):
        raise ValueError(f"{name} is {spec}: give (low, high, step) with low < high and step > 0.")
    value = low + round((high - low) / step / 2) * step if default is None else default
    if not low <= value <= high:
        raise ValueError(f"draw's default {name}={value} lies outside {spec}: change either.")
    if whole:
        return widgets.IntSlider(value=value, min=low, max=high, step=step)
    decimals = len(np.format_float_positional(step, 3, fractional=False).partition(".")[2])
    return widgets.FloatSlider(
        value=value, min=low, max=high, step=step, readout_format=f".{decimals}f"
    )


def _control(name: str, spec: Any, default: Any) -> widgets.Widget:
    if isinstance(spec, widgets.Widget):
        spec.description = getattr(spec, "description", "") or name
        return spec
    control = _from_shorthand(name, spec, default)
    control.description, control.style.description_width = name, "120px"
    control.layout.width = "400px"
    return control


def _from_shorthand(name: str, spec: Any, default: Any) -> widgets.Widget:
    if isinstance(spec, bool):
        return widgets.Checkbox(value=spec)
    if isinstance(spec, tuple) and len(spec) in (2, 3) and all(isinstance(v, Real) for v in spec):
        return _slider(name, spec, default)
    if isinstance(spec, Mapping | list | tuple | range | np.ndarray) and len(spec):
        options = list(spec.items()) if isinstance(spec, Mapping) else [(str(v), v) for v in spec]
        chosen = [i for i, (_, value) in enumerate(options) if value is default or value == default]
        return widgets.Dropdown(options=options, index=chosen[0] if chosen else 0)
    raise ValueError(
        f"{name} is {spec!r}: give (low, high[, step]), a list of choices, True or False, or a widget."
    )


class Explorer:
    """Controls above a picture.

    `controls` holds the widgets by name, `figure` the last figure drawn, and `error` the exception
    that `draw` raised for the present values, or None.
    """

    def __init__(self, draw: Callable[..., Figure], controls: dict[str, Any]) -> None:
        signature = inspect.signature(draw)
        try:
            signature.bind(**controls)
        except TypeError as error:
            raise ValueError(f"The controls do not match draw's arguments: {error}.") from None
        defaults = {
            k: p.default for k, p in signature.parameters.items() if p.default is not p.empty
        }
        self._draw = draw
        self.controls = {k: _control(k, spec, defaults.get(k)) for k, spec in controls.items()}
        self.figure: Figure | None = None
        self.error: Exception | None = None
        self.image = widgets.Image(
            format="png", layout={"max_width": "100%", "object_fit": "contain"}
        )
        self._message = widgets.HTML()
        panel = widgets.HBox(list(self.controls.values()), layout={"flex_flow": "row wrap"})
        self.widget = widgets.VBox(
            [panel, self._message, self.image], layout={"align_items": "flex-start"}
        )
        self._redraw()
        # The browser sends a control's next value only when this returns, and drops those between.
        for control in self.controls.values():
            control.observe(self._redraw, "value")

    def _redraw(self, _: Any = None) -> None:
        try:
            fig = self._draw(**{name: control.value for name, control in self.controls.items()})
            if not isinstance(fig, Figure):
                raise TypeError(f"draw must return a Figure, not {type(fig).__name__}")
            self.image.value, self.figure, self.error = png(fig), fig, None
            self._message.value = ""
        except Exception as error:
            self.error = error
            self._message.value = (
                '<div class="tex2jax_ignore mathjax_ignore" role="alert" style="line-height: 1.4; '
                f'color: var(--jp-error-color1, #B00020)">{escape(self._fault())}</div>'
            )
        # A stale picture is hidden but keeps its place, so that the page does not jump.
        self.image.layout.visibility = "visible" if self.error is None else "hidden"

    def _fault(self) -> str:
        return f"{type(self.error).__name__}: {self.error}"

    def __repr__(self) -> str:
        return "Explorer: run this cell in JupyterLab." if self.error is None else self._fault()

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        view = {"version_major": 2, "version_minor": 0, "model_id": self.widget.model_id}
        bundle = {"application/vnd.jupyter.widget-view+json": view, "text/plain": repr(self)}
        return bundle if self.error else bundle | {"image/png": bytes(self.image.value)}


def explore(draw: Callable[..., Figure], /, **controls: Any) -> Explorer:
    """Redraw `draw(**values)`, which returns a Figure, whenever a control moves.

    A control is (low, high[, step]) for a slider, a list or dictionary for a menu, True or False
    for a box to tick, or any ipywidget. It starts at `draw`'s default for that argument.
    """
    return Explorer(draw, controls)
