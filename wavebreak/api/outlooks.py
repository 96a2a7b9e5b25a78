"""`wavebreak.outlook`: R, growth and four weeks of forecast from a file or a frame of counts."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from data.packs.pack import Pack
from data.reading.observations import OpenQuestions, read_observations
from model.errors import InputError
from model.outlook.counts import OCCUPANCY
from model.outlook.observations import ByLevel, Observations, series_in
from model.outlook.outlook import make_outlook
from wavebreak.api.arguments import FilePath, PackLike, date_in, pack_location
from wavebreak.api.counts import (
    DailyCounts,
    answers_in,
    content_of,
    counts_in,
    is_tidy,
    unanswered,
)
from wavebreak.api.outlook_results import OutlookResult
from wavebreak.files import refuse_unused_answers
from wavebreak.outlooks import chosen_disease, simulated_outlook
from wavebreak.services import open_pack


def outlook(
    counts: FilePath | pd.DataFrame | None = None,
    *,
    disease: str | Mapping[str, Any] | None = None,
    as_of: date | str | None = None,
    any_areas: bool = False,
    measure: str | None = None,
    pack: PackLike | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    day_first: bool | None = None,
    answers: Mapping[str, str] | None = None,
) -> OutlookResult:
    """Estimate R in every area of a file or a DataFrame of counts, and forecast four weeks.

    `disease` is a preset's name, or a dict with `preset` and edited figures. Nothing after `as_of`
    is used. `any_areas` takes the file's own areas, with no pack. `measure` is the one on which R
    rests. The other arguments are those of `read_counts`, whose frame this takes too. With no
    counts, it is a simulated example. Bad input raises InputError.
    """
    if any_areas and pack is not None:
        raise InputError("give any_areas or a pack, not both", "pack")
    named, given = answers_in(sheet, columns, day_first, answers)
    if counts is None:
        if disease or as_of or any_areas or measure or given:
            raise InputError("give a file or a DataFrame. The example takes only `pack`", "counts")
        return OutlookResult(simulated_outlook(pack_location(pack)), open_pack(pack_location(pack)))
    choice, last = chosen_disease(disease), date_in(as_of, "as_of")
    if isinstance(counts, pd.DataFrame) and is_tidy(counts) and not any_areas:
        if given:
            raise InputError("these counts have been read already, so leave out how to", "counts")
        its_pack = open_pack(pack_location(counts.attrs.get("pack") if pack is None else pack))
        return OutlookResult(make_outlook(_tidy(counts, its_pack, last), choice, measure), its_pack)
    regions = None if any_areas else open_pack(pack_location(pack))
    name, content = content_of(counts, "counts")
    try:
        read = read_observations(content, name, regions, given, last, measure)
    except OpenQuestions as asked:
        raise unanswered(asked.questions) from None
    refuse_unused_answers(named, read, name)
    return OutlookResult(make_outlook(read.observations, choice, measure), regions)


def _tidy(frame: pd.DataFrame, pack: Pack, as_of: date | None) -> Observations:
    """The observations in a frame from `read_counts`, which may since have been edited."""
    measures = {
        measure: cut
        for measure, daily in counts_in(frame, pack).items()
        if len((cut := _up_to(measure, daily, as_of)).national)
    }
    series = series_in(pack.country, pack.title, pack.region_names, measures)
    if not series:
        raise InputError("there are none" + (f" by {as_of}" if as_of else ""), "counts")
    notes = [each["text"] for each in frame.attrs.get("warnings", ()) if each["code"] == "reading"]
    return Observations(series, pack.country, tuple(notes), as_of)


def _up_to(measure: str, counts: DailyCounts, as_of: date | None) -> ByLevel:
    """The days up to a date. A weekly count, which the frame spreads evenly, is kept whole or not at all."""
    table = np.nan_to_num(np.column_stack(counts[1:]), nan=-np.inf)
    days = len(table)
    if as_of:
        days = min(max((as_of - counts.first).days + 1, 0), days)
    changes = 1 + np.flatnonzero((table[1:days] != table[: max(days - 1, 0)]).any(axis=1))
    is_weekly = measure not in OCCUPANCY and len(changes) > 1 and not (np.diff(changes) % 7).any()
    if is_weekly:
        days -= int(days - changes[0]) % 7
    first, by_region, by_health_region, national = counts
    return ByLevel(first, by_region[:days], by_health_region[:days], national[:days], is_weekly)
