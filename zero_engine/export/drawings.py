"""Drawings as SVG text: bars, and the trade between countries."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape

from zero_engine.analysis.energy import EnergyReport
from zero_engine.analysis.numbers import figure
from zero_engine.export.svg import PALETTE, drawing, shortened, text, width_of

_NODE_RADIUS = 15
_LABELLED_COUNTRIES = 5
_UPRIGHT_COUNTRIES = 14
_BAR_ROOM = 300


def bars_svg(title: str, bars: Sequence[tuple[str, float, str]]) -> str:
    """A horizontal bar for each label, value and colour."""
    values = [value for _, value, _ in bars]
    low, high = min(0.0, *values), max(0.0, *values)
    scale = _BAR_ROOM / (high - low or 1.0)
    left = max(width_of(label) for label, _, _ in bars) + 10
    zero = left - low * scale
    parts = []
    for row, (label, value, colour) in enumerate(bars):
        y = 22 * row + 4
        parts += [
            text(left - 10, y + 12, shortened(label), anchor="end"),
            f'<rect x="{zero + min(value, 0) * scale:.1f}" y="{y}" width="{max(abs(value) * scale, 1):.1f}" '
            f'height="16" rx="2" fill="{colour}"/>',
            text(zero + max(value, 0) * scale + 6, y + 12, figure(value), anchor="start"),
        ]
    right = max(width_of(figure(value)) for value in values) + 12
    return drawing(round(left + _BAR_ROOM + right), 22 * len(bars) + 4, title, parts)


def _short(value: float) -> str:
    return figure(float(f"{value:.4g}"))


def _arrow(start: complex, end: complex, amount: float, largest: float, colour: str, ink: str) -> tuple[str, str]:
    """A curve and its label. It bends inwards, clear of the ring, and leftwards, clear of the trade back."""
    bend = 0.38 * (start + end) + (end - start) * -0.14j
    width = 1.5 + 7 * amount / largest
    heading = (end - bend) / abs(end - bend)
    tip = end - heading * (_NODE_RADIUS + 3)
    neck = tip - heading * (8 + width)
    barbs = [neck + heading * side * (3.5 + 0.7 * width) for side in (1j, -1j)]
    middle = (start + 2 * bend + neck) / 4 + (end - start) / abs(end - start) * -1j * (13 + width)

    def at(*points: complex) -> str:
        return " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points)

    # Opaque, since Qt draws a translucent group as pixels, even in a PDF.
    shape = (
        f'<path d="M{at(start)} Q{at(bend, neck)}" fill="none" stroke="{colour}" '
        f'stroke-width="{width:.1f}"/><polygon points="{at(tip, *barbs)}" fill="{colour}"/>'
    )
    return shape, text(middle.real, middle.imag + 4, _short(amount), ink, weight="bold")


def trade_svg(report: EnergyReport, colours: Sequence[str] = PALETTE, ink: str = "currentColor") -> str:
    """Countries on a ring, with an arrow for each trade, as wide as its amount and in its exporter's colour."""
    count = len(report.countries)
    crowded = count > _UPRIGHT_COUNTRIES
    radius = 6.5 * count if crowded else max(100, 12 * count)
    stretch = 1.0 if crowded else 1.35
    labels = [
        (shortened(each.country.name), f"price {_short(each.expected.domestic_price)}") for each in report.countries
    ]
    margin = round(_NODE_RADIUS + 14 + max(1.1 * width_of(line) for label in labels for line in label))
    width, height = 2 * (stretch * radius + margin), 2 * (radius + (margin if crowded else 50))
    turns = [math.pi + 2 * math.pi * index / count for index in range(count)]
    places = [complex(stretch * radius * math.cos(turn), radius * math.sin(turn)) for turn in turns]
    paints = [escape(colours[index % len(colours)]) for index in range(count)]
    largest = max((flow.amount for flow in report.flows), default=1.0)
    arrows = [
        _arrow(places[flow.origin], places[flow.destination], flow.amount, largest, paints[flow.origin], ink)
        for flow in report.flows
    ]
    parts = [shape for shape, _ in arrows] + [label for _, label in arrows if count <= _LABELLED_COUNTRIES]
    for (name, price), place, turn, paint in zip(labels, places, turns, paints, strict=True):
        across, down = math.cos(turn), math.sin(turn)
        parts.append(f'<circle cx="{place.real:.1f}" cy="{place.imag:.1f}" r="{_NODE_RADIUS}" fill="{paint}"/>')
        if crowded:
            x, anchor = math.copysign(radius + _NODE_RADIUS + 6, across), "start" if across > 0 else "end"
            parts.append(f'<g transform="rotate({math.degrees(turn) + 180 * (across <= 0):.1f})">')
            parts += [text(x, -2, name, ink, anchor, "bold"), text(x, 12, price, ink, anchor), "</g>"]
        else:
            anchor = "middle" if abs(across) < 0.2 else "start" if across > 0 else "end"
            x, y = place.real + (_NODE_RADIUS + 7) * across, place.imag + (_NODE_RADIUS + 17) * down - 2
            parts += [text(x, y, name, ink, anchor, "bold"), text(x, y + 14, price, ink, anchor)]
    if not report.flows:
        parts.append(text(0, 4, "No trade", ink))
    return drawing(
        width, height, "Trade flows", [f'<g transform="translate({width / 2:g} {height / 2:g})">', *parts, "</g>"]
    )
