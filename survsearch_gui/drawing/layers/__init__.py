"""The layers of a picture, in one list from the back to the front.

The screen, the animation and the PDF all draw from this list, so they cannot disagree. To add a layer,
write a module that has a `LAYER`, and give that its place in `ALL_LAYERS`.
"""

from collections.abc import Collection
from typing import Any

from survsearch_gui.drawing.canvas import Canvas
from survsearch_gui.drawing.layers import (
    ashore,
    background,
    cell_colours,
    cell_labels,
    cell_lines,
    closed,
    cloud,
    drawn_paths,
    effort_dots,
    flow_fields,
    flown,
    graticule,
    land,
    legend,
    manual,
    moment,
    news,
    orders,
    own_charts,
    painted,
    probability,
    scale_bar,
    starts,
    towns,
    units,
    unreachable,
    weather,
    zones,
)
from survsearch_gui.drawing.picture import Layer, Picture

ALL_LAYERS: tuple[Layer[Any], ...] = (
    background.LAYER,
    own_charts.LAYER,  # over our depths, which it hides
    probability.LAYER,  # under the land, since its blur spreads over the shore
    own_charts.THROUGH_PROBABILITY,
    flow_fields.LAYER,  # under the land, so that no arrow is seen ashore
    land.LAYER,
    cell_colours.LAYER,  # over the land, since a cell on the shore is searched too
    probability.OUTLINES_OVER_CELLS,
    cell_lines.LAYER,
    closed.LAYER,
    zones.LAYER,
    painted.LAYER,
    cell_labels.LAYER,
    graticule.LAYER,
    towns.LAYER,
    cloud.LAYER,
    effort_dots.LAYER,
    starts.LAYER,
    manual.LAYER,
    flown.LAYER,
    orders.LAYER,
    units.LAYER,
    news.LAYER,
    drawn_paths.LAYER,
    cell_labels.OVER_PATHS,
    weather.LAYER,
    scale_bar.LAYER,
    ashore.LAYER,
    unreachable.LAYER,
    legend.LAYER,
    moment.LAYER,
)

# What the planner can switch on and off, with its words in the menu.
OVERLAYS = {
    "areas": "Areas and units",
    "effort": "Best spread of effort, as dots",
    "paths": "Drawn paths",
    "dots": "Sampled paths",
    "manual": "Manual method's datum and square",
    "charts": "Own charts",
}


def draw_picture(canvas: Canvas, picture: Picture, only: Collection[str] | None = None) -> None:
    """Draw each layer that suits the picture and is switched on, or else `only` those of some names.

    Their labels wait for `canvas.draw_labels`, so that the caller can draw more under them.
    """
    unknown_names = set(only or ()) - {layer.name for layer in ALL_LAYERS}
    if unknown_names:
        raise ValueError(f"there are no layers named {sorted(unknown_names)}")

    for layer in ALL_LAYERS:
        if only is None:
            is_wanted = not layer.switch or layer.switch in picture.look.overlays
        else:
            is_wanted = layer.name in only
        if is_wanted and isinstance(picture, layer.drawn_in):
            # No layer is affected by the opacity or the clipping that another has set.
            canvas.painter.save()
            layer.draw(canvas, picture)
            canvas.painter.restore()
