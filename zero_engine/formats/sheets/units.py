"""The currencies and measures that people write beside numbers."""

from __future__ import annotations

import re

_MONEY = re.compile(
    r"[A-Z]{0,3}[$¢£¤¥฿﷼￥＄₠-⃀]|[元円원]|(?i:kr|zł|zl|kč|lei|лв|руб|грн|euros?|dollars?)\.?|Ft|S?Fr\.?|Rs\.?|Rp|RM|TL|"
    r"EUR|USD|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|NZD|SEK|NOK|DKK|ISK|PLN|CZK|HUF|RON|BGN|RUB|UAH|TRY|BRL|MXN|ARS|CLP|COP|"
    r"PEN|ZAR|KRW|SGD|HKD|TWD|THB|IDR|MYR|PHP|VND|ILS|AED|SAR|EGP|NGN|KES|PKR"
)
_MEASURES = {
    "mass": "mg g kg t kt Mt ton tons tonne tonnes lb lbs oz",
    "length": "mm cm m km mi mile miles ft",
    "area": "m² m2 km² km2 ha",
    "volume": "ml l L hl m³ m3 bbl gal",
    "time": "ms s sec min h hr hrs hour hours day days week weeks month months year years",
    "energy": "Wh kWh MWh GWh TWh kJ MJ GJ",
    "power": "W kW MW GW",
    "count": "pc pcs unit units Stk",
    "temperature": "°C °F",
}
_QUANTITIES = {unit: quantity for quantity, units in _MEASURES.items() for unit in units.split()}
_SAME = {"EUR": "€", "euro": "€", "USD": "$", "US$": "$", "dollar": "$", "GBP": "£", "JPY": "¥", "INR": "₹"}
_PER = re.compile(r"\s*/\s*|\s*\bper\s+")
_SCALE = re.compile(
    r"k|m+|b|bn|mn|mio|mrd|mld|mil|tsd|[mb]illi\w+|thousands?|hundreds?|dozens?|lakhs?|crores?|万|億|亿", re.I
)


def is_money(unit: str) -> bool:
    """Whether a unit is a currency and nothing else."""
    return bool(_MONEY.fullmatch(unit))


def quantity(unit: str) -> str:
    """What a unit measures, such as ``money/energy`` for ``€/MWh``. Empty if the unit is not known."""
    parts = ["money" if is_money(part) else _QUANTITIES.get(part.rstrip("."), "") for part in _PER.split(unit)]
    return "/".join(parts) if parts[0] else ""


def may_be_unit(text: str) -> bool:
    """Whether a word could be an unknown unit. One that scales the number, as ``million`` does, is none."""
    return text.rstrip(".").isalpha() and not _SCALE.fullmatch(text.rstrip("."))


def joined(before: str, after: str) -> str | None:
    """The one unit of ``$5/kg`` or ``$5 CAD``. None if the two parts make none, as in ``$5m``."""
    if not is_money(before):
        return None
    return before + after if _PER.match(after) else after if is_money(after) else None


def spelling(unit: str) -> str:
    """One text for all the ways to write a unit."""
    parts = [part.rstrip(".") for part in _PER.split(unit)]
    singular = [part.removesuffix("s") if len(part) > 2 else part for part in parts]
    return "/".join(_SAME.get(part, part) for part in singular)
