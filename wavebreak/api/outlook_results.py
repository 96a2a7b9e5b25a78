"""The tables and figures of an outlook."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from typing_extensions import override

from data.packs.pack import Pack
from model.errors import InputError
from model.numerics.arrays import Floats
from model.outlook.outlook import Outlook
from model.outlook.quantiles import HIGH, LOW, MEDIAN
from model.outlook.series import Places
from service.presentation import outlook_words as words
from service.presentation.outlook_answers import (
    hub_csv,
    hub_table,
    measure_of,
    outlook_answer,
    summary_of,
)
from service.presentation.outlook_warnings import outlook_warnings
from service.presentation.table import Table
from wavebreak.api.arguments import FilePath, path_of
from wavebreak.api.display import Card, Displayed, ResultWarning, as_warnings, with_warnings
from wavebreak.files import write_file

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_WATCHED = 10
_RANGE = {"median": MEDIAN, "low": LOW, "high": HIGH}


def _long(places: Places, column: str, labels: Any, **values: Floats) -> pd.DataFrame:
    """A row for each place and label, from arrays that are [label, place]."""
    size = len(labels)
    by_place = {
        "code": places.codes,
        "name": places.names,
        "is_whole": np.arange(len(places.codes)) == places.areas,
    }
    return pd.DataFrame(
        {name: np.repeat(each, size) for name, each in by_place.items()}
        | {column: np.tile(labels, len(places.codes))}
        | {name: each.T.ravel() for name, each in values.items()}
    )


class OutlookResult(Displayed):
    """Where an outbreak stands, and its next four weeks. `low` to `high` is always a 90% range.

    Tables have the areas and then their whole, which `is_whole` marks.
    """

    def __init__(self, found: Outlook, pack: Pack | None) -> None:
        self._outlook, self._pack = found, pack

    @property
    def headline(self) -> str:
        """One sentence on the state of things."""
        return words.headline(self._outlook)

    @property
    def measure(self) -> str:
        """The measure on which R, the map and the watch list rest."""
        return measure_of(self._outlook, self._outlook.main.series)

    @property
    def warnings(self) -> list[ResultWarning]:
        """What to know before relying on these figures."""
        return as_warnings(outlook_warnings(self._outlook))

    def summary(self) -> pd.DataFrame:
        """Each place's last week, latest R, daily growth and chance of growing, indexed by code."""
        outlook, found = self._outlook, self._outlook.reproduction
        places = outlook.main.series.places
        every, days = range(len(places.codes)), np.array(found.doubling_days, float)
        r = np.where([bool(why) for why in found.withheld], np.nan, np.array(found.r)[:, -1])
        columns = {
            "name": places.names,
            "is_whole": [place == places.areas for place in every],
            "population": np.nan if places.population is None else places.population,
            "last_week": outlook.main.last_week,
            **dict(zip(("r", "r_low", "r_high"), r, strict=True)),
            "growth": found.growth.mean,
            "chance_growing": found.chance_growing,
            "doubling_days": np.where(days > 0, days, np.nan),
            "halving_days": np.where(days < 0, -days, np.nan),
            "no_r": [words.why_no_r(outlook, place) for place in every],
            "no_forecast": [words.why_no_forecast(outlook.main, place) for place in every],
        }
        return self._warned(pd.DataFrame(columns, pd.Index(places.codes, name="code")))

    def r(self) -> pd.DataFrame:
        """R for each place and day of infection on which it is known: mean, low and high."""
        found, places = self._outlook.reproduction, self._outlook.main.series.places
        dates = pd.date_range(found.first, found.latest)
        frame = _long(places, "date", dates, **found.r._asdict())
        return self._warned(frame.dropna(subset="mean").reset_index(drop=True))

    def counts(self) -> pd.DataFrame:
        """The main measure for each place and day: its value, its trend, and if it is incomplete."""
        main, (trend, low, high) = self._outlook.main, self._outlook.reproduction.trend
        counts = main.series.counts
        dates = pd.date_range(counts.first, counts.last)
        values = {"value": counts.daily, "trend": trend, "low": low, "high": high}
        frame = _long(main.series.places, "date", dates, **values)
        return self._warned(frame.assign(incomplete=frame["date"] > str(main.complete.last)))

    def forecast(self) -> pd.DataFrame:
        """Each measure's four weeks in each place that has a forecast: totals, or for beds the mean."""
        frames = []
        for ahead in self._outlook.forecasts:
            found, places = ahead.forecast, ahead.series.places
            values = {name: found.quantiles[..., at] for name, at in _RANGE.items()}
            frame = _long(places, "week_ending", pd.to_datetime(list(found.week_ends)), **values)
            frame.insert(0, "level", places.level)
            frame.insert(0, "measure", measure_of(self._outlook, ahead.series))
            frames.append(frame)
        return self._warned(pd.concat(frames).dropna(subset="median").reset_index(drop=True))

    def capacity(self) -> pd.DataFrame:
        """Patients against beds by health region, with the chance of too few within four weeks."""
        rows = [
            (beds.kind, name, at == beds.places.areas, *figures, beds.from_admissions)
            for beds in self._outlook.beds
            for at, (name, *figures) in enumerate(
                zip(beds.places.names, beds.capacity, beds.now, beds.chance_over, strict=True)
            )
        ]
        header = "kind", "name", "is_whole", "beds", "patients", "chance_over", "from_admissions"
        return self._warned(pd.DataFrame(rows, columns=header))

    def watch_list(self) -> pd.DataFrame:
        """The areas to watch, indexed by rank: code, name and reason."""
        rows = [(each.code, each.name, each.reason) for each in words.watch_lines(self._outlook)]
        ranks = pd.RangeIndex(1, len(rows) + 1, name="rank")
        return self._warned(pd.DataFrame(rows, ranks, ["code", "name", "reason"]))

    def quantiles(self, target: str | None = None) -> pd.DataFrame:
        """Every forecast in the hubverse format. `target` renames the main measure's."""
        header, rows = hub_table(self._outlook, target)
        return self._warned(pd.DataFrame(rows, columns=header))

    def save(self, file: FilePath, target: str | None = None) -> None:
        """Write `quantiles` as CSV, as `wavebreak outlook --out` does."""
        write_file(path_of(file, "file"), hub_csv(self._outlook, target))

    def as_json(self) -> dict[str, Any]:
        """All that `wavebreak outlook --json` prints, with each forecast's track record."""
        return outlook_answer(self._outlook)

    def plot(self, area: str | None = None, chart: str = "forecast") -> "Figure":
        """A place's `forecast`, `r` or `beds`. `area` is a code or a name, and by default the whole."""
        from wavebreak.api.outlook_figures import chart_figure

        places = self._outlook.main.series.places
        place = places.areas
        if area is not None:
            labels = places.codes if area in places.codes else places.names
            if area not in labels:
                raise InputError(f"{area!r} is not among the codes or names in summary()", "area")
            place = labels.index(area)
        return chart_figure(self._outlook, place, chart, self.warnings)

    def map(self, value: str = "r") -> "Figure":
        """A map of the latest `r`, `growth` or `chance_growing`. It needs no network."""
        from wavebreak.api.outlook_figures import map_figure

        if self._pack is None:
            raise InputError("a file's own areas have no boundaries. Give a pack for a map")
        if not self._outlook.main.series.places.areas:
            raise InputError("these counts are for the nation alone, so there is nothing to map")
        return map_figure(self._outlook, self._pack, value, self.warnings)

    def _warned(self, frame: pd.DataFrame) -> pd.DataFrame:
        return with_warnings(frame, self.warnings)

    @override
    def _card(self) -> Card:
        watched = words.watch_lines(self._outlook)
        rows = [(each.name, each.reason) for each in watched[:_WATCHED]]
        more = [f"watch_list() has {len(watched) - _WATCHED} more."] if watched[_WATCHED:] else []
        table = Table(("To watch", "Why"), rows) if rows else Table((), [])
        return Card(self.headline, summary_of(self._outlook), table, self.warnings, more)
