"""`python -m benchmarks.reproduction` prints how well R and the tiers' effects are recovered.

The outbreaks' seeds are not those on which the method was chosen.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from benchmarks import known_r
from benchmarks.known_r import START, Outbreak
from data.packs.pack import BUILT_IN, load_pack
from model.numerics.arrays import Floats
from model.outlook.counts import AreaCounts, with_whole
from model.outlook.reproduction import Reproduction, estimate_reproduction
from model.outlook.tail import incomplete_days
from model.population.country import Country
from model.tiers.from_cases import estimates_from_cases
from model.tiers.latent_factor import sample

SIZES = {"under 20": (0, 20), "20 to 200": (20, 200), "over 200": (200, np.inf)}
CHANCES = (0, 0.05, 0.25, 0.5, 0.75, 0.95, 1.001)


def outbreaks(country: Country) -> Iterator[tuple[str, Outbreak]]:
    """Fast and slow diseases: with measures, left to burn out, and with drifting distancing."""
    flu, sars, covid = (
        {"preset": name} for name in ("influenza-1957", "sars-2003", "covid-ancestral")
    )
    yield "Flu, measures", known_r.with_measures(country, flu, 24, 11, 5)
    yield "SARS, measures", known_r.with_measures(country, sars, 45, 12, 5)
    yield "COVID-19, measures", known_r.with_measures(country, covid, 30, 13)
    yield "RSV, measures", known_r.with_measures(country, {"preset": "rsv"}, 40, 14, 30)
    free = [known_r.phase(0, distancing=1.0)]
    yield "Flu, one wave", known_r.simulate(country, {"preset": "influenza-2009"}, free, 154, 15, 1)
    yield "COVID-19, drifting", known_r.wandering(country, covid, 0.2, 16)
    yield "Flu, drifting", known_r.wandering(country, flu, 0.5, 17)


def against_truth(found: Reproduction, outbreak: Outbreak) -> Floats:
    """[day, place, figure]: whether the interval holds R, the log error, and a week's count."""
    early = (START - found.first).days
    mean, low, high = (each[early:] for each in found.r)
    true, weekly = outbreak.r[: len(mean)], 7 * found.trend.mean[early : early + len(mean)]
    figures = np.stack([(low <= true) & (true <= high), np.abs(np.log(mean / true)), weekly], -1)
    return np.where(np.isfinite(mean)[..., None], figures, np.nan)


def _cover(figures: list[Floats]) -> str:
    rows = np.concatenate([each.reshape(-1, *each.shape[-2:]) for each in figures])
    areas = rows[:, :-1].reshape(-1, 3)
    sizes = [areas[(areas[:, 2] >= low) & (areas[:, 2] < high)] for low, high in SIZES.values()]
    groups = areas, *sizes, rows[:, -1]
    cells = [f"{np.nanmean(each[:, 0]):.0%}" if len(each) else "" for each in groups]
    return " | ".join([*cells, f"{np.nanmedian(areas[:, 1]):.0%}"])


def print_cover(country: Country) -> None:
    """The cover of the 90% intervals, and how often R was above 1 for each chance given."""
    neighbours, results, chances = known_r.commuters(country), defaultdict(list), []
    for seed, (name, outbreak) in enumerate(outbreaks(country)):
        # The method is told neither the share that is reported nor how late.
        for share, days_to_report in (0.4, 0.0), (0.1, 3.0), (0.02, 1.5):
            counts = known_r.reported(outbreak, share, seed, days_to_report)
            found = estimate_reproduction(counts, outbreak.disease, neighbours)
            for row in "All cases", name:
                results[row].append(against_truth(found, outbreak))
            for days in range(21 + seed + round(2 * days_to_report), len(counts.daily), 15):
                so_far = counts._replace(daily=counts.daily[:days])
                tail = incomplete_days(so_far)
                found = estimate_reproduction(so_far, outbreak.disease, neighbours, tail)
                results["Latest"].append(against_truth(found, outbreak)[-1])
                grew = outbreak.r[(found.latest - START).days] > 1
                chances.append(np.c_[found.chance_growing, grew])
        deaths = AreaCounts("deaths", START, with_whole(outbreak.deaths * 1.0))
        found = estimate_reproduction(deaths, outbreak.disease, neighbours)
        results["From deaths"].append(against_truth(found, outbreak))
    print(f"| Cover | Areas | {' | '.join(SIZES)} | The whole | Median error |")
    for name, figures in results.items():
        print(f"| {name} | {_cover(figures)} |")
    given = np.concatenate(chances)
    print("\n| Chance of growing | Estimates | Mean chance | Were growing |")
    for low, high in pairwise(CHANCES):
        within = given[(given[:, 0] >= low) & (given[:, 0] < high)]
        chance, grew = within.mean(axis=0)
        print(f"| {low:.0%} to {high:.0%} | {len(within)} | {chance:.0%} | {grew:.0%} |")


def print_tiers(country: Country) -> None:
    """The effects that are fitted to five simulated autumns, whose tiers are the lever's."""
    effects = []
    for seed in range(11, 16):
        outbreak, tiers = known_r.with_tiers(country, seed)
        cases = known_r.reported(outbreak, 0.5, seed, 2.0)
        weekly = estimates_from_cases(cases, outbreak.disease, START, tiers).weekly
        effects.append(np.exp(-sample(weekly, "table", 400, 1).beta[0]).mean(axis=0))
    print("\nTiers 1 to 3 multiply R by", np.mean(effects, axis=0).round(3))


if __name__ == "__main__":
    england = load_pack(BUILT_IN).country
    print_cover(england)
    print_tiers(england)
