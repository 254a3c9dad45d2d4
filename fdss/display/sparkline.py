"""A history and its forecast as a line of SVG the size of a word."""

import numpy as np
from django.utils.html import format_html
from django.utils.safestring import SafeString

from forecasting.arrays import Floats

WIDTH, HEIGHT, MARGIN = 140, 28, 2
PERIODS_SHOWN = 48


def sparkline(history: Floats, forecast: Floats | None = None) -> SafeString:
    past = history[-PERIODS_SHOWN:]
    values = past if forecast is None else np.concatenate([past, forecast[:PERIODS_SHOWN]])
    known = values[np.isfinite(values)]
    if not known.size:
        return SafeString("")
    spread = np.ptp(known)
    heights = (values - known.min()) / spread if spread else values * 0 + 0.5
    x = np.linspace(MARGIN, WIDTH - MARGIN, len(values))
    y = HEIGHT - MARGIN - heights * (HEIGHT - 2 * MARGIN)
    split = len(past)
    return format_html(
        '<svg class="sparkline" viewBox="0 0 {} {}" aria-hidden="true">'
        '<path d="{}"/><path class="ahead" d="{}"/></svg>',
        WIDTH,
        HEIGHT,
        _path(x[:split], y[:split]),
        _path(x[split - 1 :], y[split - 1 :]),
    )


def _path(xs: Floats, ys: Floats) -> str:
    """The pen lifts at a missing value; `h0` makes a lone point show as a dot."""
    strokes, drawing = [], False
    for x, y in zip(xs, ys, strict=True):
        if np.isfinite(y):
            strokes.append(f"L{x:.1f} {y:.1f}" if drawing else f"M{x:.1f} {y:.1f}h0")
        drawing = bool(np.isfinite(y))
    return "".join(strokes)
