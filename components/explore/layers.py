"""Every measure of the map, sent at once so that the browser can switch and play by itself."""

import base64
import math
import zlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from components.explore.overflow_map import overflow_layer
from components.maps import date_layer, fitted_top, layer
from components.theme import plain, simulation_source
from model.numerics.arrays import Floats, Ints
from model.numerics.estimate import estimates
from model.regional.outputs.outcomes import OUTCOMES, OnMap, Outcome
from model.regional.outputs.result import PeakDays
from service.presentation.measures import MEASURE_TITLES
from service.presentation.palette import AMOUNT_SCALE, DIFFERENCE_SCALE
from service.presentation.peaks import peak_days
from service.presentation.rounding import digits_known, money_range, range_in_words
from service.presentation.run import Run
from service.presentation.words import count, money, short_date

_NO_WAVE, _RISING = "No second wave", "Still rising"
_TOPS_OF_R = 1.2, 3  # On a longer scale, 1.3 would look like 1.
_DECADE, _FIGURES = np.divmod(np.arange(4 * 90 + 92), 90)
_TENTHS_OF_CODE = np.r_[:10, (10 + _FIGURES) * 10**_DECADE]
_CODE_OF_TENTHS = np.repeat(
    np.arange(len(_TENTHS_OF_CODE) - 1, dtype=np.int16),
    np.diff((_TENTHS_OF_CODE[:-1] + _TENTHS_OF_CODE[1:] + 1) // 2, prepend=0),
)


def amount_layer(
    title: str,
    values: Floats,
    text: Sequence[str],
    highest: float,
    written: Callable[[float], str] = "{:,.10g}".format,
) -> dict[str, Any]:
    """A layer of amounts, on a scale from 0 to just above `highest`, or to 1.

    Its `reach` is what any scale must span to show it, and is None if there is nothing to show.
    """
    ticks = np.linspace(0, fitted_top(max(highest, 1)), 3).tolist()
    legend = {"tickvals": ticks, "ticktext": [written(tick) for tick in ticks]}
    drawn = layer(title, values, text, AMOUNT_SCALE, (0, ticks[-1]), **legend)
    return drawn | {"reach": (0, highest) if highest > 0 else None}


def _amounts(run: Run, outcome: Outcome, on_map: OnMap) -> dict[str, Any]:
    title = MEASURE_TITLES[outcome.field]
    if not outcome.is_known(run.scenario, run.pack.country):
        return _unknown(run, outcome.field)
    by_run = getattr(run.result.outcomes, outcome.field)[:, 1:]
    if on_map.per:
        by_run = by_run * (100_000 / run.pack.country.residents) * (on_map.per / 100_000)
    figures = estimates(by_run)
    means = np.array([figure.mean for figure in figures])
    if outcome.unit == "money":
        text = [money(figure.mean, run.pack) for figure in figures]
        ends = [money_range(each, run.pack) if each.low < each.high else "" for each in figures]
        # A city centre makes many times the output per resident, and would wash out the rest.
        most = float(np.quantile(means, 0.95))
        drawn = amount_layer(title, means, text, most, lambda tick: plain(money(tick, run.pack, 3)))
    else:
        digits, scenario = digits_known(run.scenario), run.scenario
        text = [count(figure.mean, digits) for figure in figures]
        ends = [range_in_words(each, scenario) if each.low < each.high else "" for each in figures]
        drawn = amount_layer(title, means, text, float(means.max()))
    return drawn | {"notes": [words and f"9 runs in 10: {words}" for words in ends]}


def _unknown(run: Run, measure: str) -> dict[str, Any]:
    regions = len(run.pack.country.codes)
    blank = np.full(regions, np.nan), ["Unknown"] * regions
    absent = "No figures. Give the output per head"
    return layer(MEASURE_TITLES[measure], *blank, AMOUNT_SCALE, (0, 1)) | {"absent": absent}


def _peak_dates(run: Run) -> dict[str, Any]:
    peaks, rising = peak_days(run, "peak"), run.result.still_rising("peak")
    if run.scenario.intervals:  # Then any region with cases and no date peaks after the last day.
        rising = [most > 0 for most in run.result.outcomes.peak[:, 1:].max(axis=0).tolist()]
    return _dates(run, "peak_day", peaks, "Nobody falls ill", rising)


def _dates(
    run: Run, measure: str, peaks: list[PeakDays | None], absent: str, rising: list[bool]
) -> dict[str, Any]:
    """A region that is `rising` when the run ends has no date yet."""
    unknown = [_RISING if each else absent for each in rising]
    reasons = dict.fromkeys(words for peak, words in zip(peaks, unknown, strict=True) if not peak)
    days = np.array([peak.day if peak else np.nan for peak in peaks])
    text = [
        short_date(run.scenario.date_of(peak.day)) if peak else words
        for peak, words in zip(peaks, unknown, strict=True)
    ]
    drawn = date_layer(MEASURE_TITLES[measure], days, text, run.scenario.start)
    return drawn | {"absent": ", or ".join(reasons).capitalize() or absent}


def _packed(codes: Ints) -> dict[str, Any]:
    """Codes by [region, day], with their day-to-day steps deflated, for `assets/map.js`."""
    steps = np.diff(codes, prepend=np.int16(0)).astype("<i2")
    packed = base64.b64encode(zlib.compress(steps.tobytes(), 1)).decode()
    return {"days": codes.shape[1], "packed": packed}


def daily_layer(rates: Floats) -> dict[str, Any]:
    """The layer of people ill, from rates by [region, day], packed for `assets/map.js` to unpack.

    Each rate is coded to two significant figures. A code below 100 is tenths. Above, each 90 codes
    are the figures 10 to 99, ten times larger.
    """
    codes = _CODE_OF_TENTHS[(rates * 10 + 0.5).astype(np.int32)]
    highest = float(_TENTHS_OF_CODE[codes.max()]) / 10
    return amount_layer(MEASURE_TITLES["ill"], np.zeros(0), [], highest) | _packed(codes)


def r_layer(r: Floats) -> dict[str, Any]:
    """The layer of R, from [region, day], packed in hundredths.

    Its scale is of logarithms, so that halving is as blue as doubling is red.
    """
    codes = (r * 100 + 0.5).clip(0, np.iinfo(np.int16).max).astype(np.int16)
    top = float(np.clip(fitted_top(int(codes.max(initial=0)) / 100), *_TOPS_OF_R))
    end = math.log(top)
    legend = {"tickvals": [-end, 0, end], "ticktext": [f"{1 / top:.2f}", "1", f"{top:g}"]}
    drawn = layer(MEASURE_TITLES["r"], np.zeros(0), [], DIFFERENCE_SCALE, (-end, end), **legend)
    return drawn | _packed(codes) | {"hundredths": True, "reach": (0, end)}


def _captioned(run: Run, drawn: dict[str, Any]) -> dict[str, Any]:
    """The layer with a finding, a unit and a source. The browser words a daily layer's finding."""
    scenario, values = run.scenario, drawn["values"]
    known = [at for at, value in enumerate(values) if value is not None]
    finding = f"{drawn['title']}: none to show"
    if known:
        low, high = (drawn["text"][end(known, key=values.__getitem__)] for end in (min, max))
        if high == "0" and drawn.get("reach"):
            low = high = "under 1"
        everywhere = f"{low}{' everywhere' * (len(known) == len(values))}"
        finding = f"{drawn['title']}: {everywhere if low == high else f'from {low} to {high}'}"
    unit = "By region"
    if scenario.distinct_runs > 1:
        is_median = drawn.get("dated") and scenario.intervals
        unit = f"Each region's {'middle run' if is_median else 'mean of runs'}"
    if values:
        unit += f", to {short_date(scenario.date_of(scenario.days - 1))}"
    source = simulation_source(scenario.distinct_runs)
    return {"finding": finding, "unit": f"{unit}.", "source": source} | drawn


def map_layers(
    run: Run, ranges: bool = True, central: Run | None = None
) -> dict[str, dict[str, Any]]:
    """A map layer for each of `MEASURE_TITLES`, by key, each on a scale that is fitted to it.

    Without `ranges`, no region has a note of how far its runs differ, nor a date of overflow.
    Where runs differ in their assumptions, R is that of `central`, and is left out without it.
    """
    result = run.result
    per_100k = 100_000 / run.pack.country.residents
    waves, chances = result.wave_size()[1:] * per_100k, result.wave_chance()[1:]
    wave_text = [_NO_WAVE if np.isnan(size) else count(size) for size in waves.tolist()]
    wave_days = [
        None if np.isnan(size) else peak
        for size, peak in zip(waves, peak_days(run, "wave"), strict=True)
    ]
    wave_rising = (~np.isnan(waves) & result.still_rising("wave")).tolist()
    how_often = {"notes": [f"A second wave in {chance:.0%} of runs" for chance in chances]}
    highest_wave = float(np.nanmax(waves, initial=0))
    special = {
        "peak_day": _peak_dates(run),
        "wave": amount_layer(MEASURE_TITLES["wave"], waves, wave_text, highest_wave)
        | how_often
        | {"absent": _NO_WAVE},
        "wave_day": _dates(run, "wave_day", wave_days, _NO_WAVE, wave_rising) | how_often,
    }
    # Dates and second waves can be absent. Any other outcome is drawn as its declaration says.
    layers = {
        each.field: special.get(each.field) or _amounts(run, each, each.on_map)
        for each in OUTCOMES
        if each.on_map
    }
    layers["ill"] = daily_layer(result.ill[1:] * per_100k[:, None].astype(np.float32))
    if (r := (central or run).result.r).size:
        which = "on central assumptions" if central else "as a mean of runs"
        layers["r"] = r_layer(r) | {"unit": f"Infections per case, {which}. Above 1, they grow."}
    layers["overflow_day"] = overflow_layer(run, is_rough=not ranges)
    if not ranges:
        layers = {key: each | {"notes": None} for key, each in layers.items()}
    return {key: _captioned(run, each) for key, each in layers.items()}
