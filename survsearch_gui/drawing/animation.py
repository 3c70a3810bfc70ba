"""The animation as a file: a GIF, or a PNG sheet of frames."""

import io
import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtGui import QImage, QPainter

from survsearch.analysis.results import Results
from survsearch.errors import Tick
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, Viewport
from survsearch_gui.drawing.exercise_mark import draw_exercise_mark
from survsearch_gui.drawing.layers import draw_picture
from survsearch_gui.drawing.layers.land import land_image
from survsearch_gui.drawing.picture import Look, picture_of
from survsearch_gui.drawing.seabed import Seabed, seabed_in
from survsearch_gui.drawing.theme import PAPER

if TYPE_CHECKING:
    from PIL.Image import Image

# These are assumptions, which trade smooth motion against a file that is small enough to send.
_MOST_GIF_FRAMES = 120
_CHART_FRAMES_PER_PERIOD = 4
_CHART_FRAME_MS = 150
_GRID_FRAMES_PER_PERIOD = 9
_GRID_FRAME_MS = 100

_MOST_FRAMES_ON_A_SHEET = 12
_FRAMES_ACROSS_A_SHEET = 3
_FRAME_BORDER_PX = 3


def animation_bytes(results: Results, port: Viewport, look: Look, *, as_sheet: bool, tick: Tick) -> bytes:
    """Draw the plan from its start to one period past the end of the search, as the planner is viewing it."""
    allocation = results.allocation
    n_periods = min(allocation.plan.stopping_time + 1, allocation.case.grid.n_periods)

    land = QImage()
    seabed = None
    frames_per_period = _GRID_FRAMES_PER_PERIOD
    frame_ms = _GRID_FRAME_MS
    if isinstance(port, ChartViewport):
        land = land_image(port, PAPER, ratio=1)
        seabed = seabed_in(port, PAPER, ratio=1)
        frames_per_period = _CHART_FRAMES_PER_PERIOD
        frame_ms = _CHART_FRAME_MS

    if as_sheet:
        n_frames = min(n_periods, _MOST_FRAMES_ON_A_SHEET)
    else:
        n_frames = min(n_periods * frames_per_period, _MOST_GIF_FRAMES)

    # A sheet is read frame by frame, so only the GIF blends.
    look = replace(look, is_playing=not as_sheet)
    frames = []
    for periods_gone in (np.arange(n_frames) + 0.5) * n_periods / n_frames:
        tick(periods_gone / n_periods)
        frames.append(_draw_frame(results, port, replace(look, periods_gone=periods_gone), land, seabed))

    if as_sheet:
        return _sheet_bytes(frames)
    # A plain grid's long search has fewer frames in each period, and shows each of them for longer.
    if not isinstance(port, ChartViewport):
        frame_ms = round(frame_ms * frames_per_period * n_periods / n_frames)
    return _gif_bytes(frames, frame_ms)


def _draw_frame(results: Results, port: Viewport, look: Look, land: QImage, seabed: Seabed | None) -> "Image":
    """Draw one frame in the colours for paper. All share `land` and `seabed`, which a plain grid lacks."""
    import PIL.Image

    allocation = results.allocation
    image = QImage(port.box.size().toSize(), QImage.Format.Format_RGBX8888)
    with QPainter(image) as painter:
        painter.translate(-port.box.topLeft())
        canvas = Canvas(painter, PAPER)
        draw_land = partial(painter.drawImage, port.box, land)
        picture = picture_of(
            port,
            allocation.case,
            look,
            allocation,
            results.tasking,
            draw_land=draw_land,
            ready_seabed=lambda: seabed,
        )
        draw_picture(canvas, picture)
        canvas.draw_labels(port.box)
        draw_exercise_mark(painter, port.box, allocation.case)

    size = (image.width(), image.height())
    return PIL.Image.frombytes("RGB", size, bytes(image.constBits()), "raw", "RGBX")


def _gif_bytes(frames: list["Image"], frame_ms: int) -> bytes:
    """Join frames into a GIF that plays for ever."""
    first, *others = frames
    content = io.BytesIO()
    first.save(content, "GIF", save_all=True, append_images=others, duration=frame_ms, loop=0)
    return content.getvalue()


def _sheet_bytes(frames: list["Image"]) -> bytes:
    """Lay frames out in rows on a grey sheet, and return that as a PNG."""
    import PIL.Image

    slot_width_px = frames[0].width + 2 * _FRAME_BORDER_PX
    slot_height_px = frames[0].height + 2 * _FRAME_BORDER_PX
    n_rows = math.ceil(len(frames) / _FRAMES_ACROSS_A_SHEET)
    sheet = PIL.Image.new("RGB", (_FRAMES_ACROSS_A_SHEET * slot_width_px, n_rows * slot_height_px), "grey")
    for number, frame in enumerate(frames):
        row, column = divmod(number, _FRAMES_ACROSS_A_SHEET)
        sheet.paste(
            frame, (column * slot_width_px + _FRAME_BORDER_PX, row * slot_height_px + _FRAME_BORDER_PX)
        )

    content = io.BytesIO()
    sheet.save(content, "PNG")
    return content.getvalue()
