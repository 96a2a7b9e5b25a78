"""The answer that Compare and the briefing share, and that each figure has one value everywhere."""

import html
import io
import re
import subprocess
from dataclasses import replace

import docx
import numpy as np
import pytest

import wavebreak
from benchmarks.harness import WAVEBREAK, environment
from components.compare.charts import difference_layer
from components.explore.hospital import capacity_table
from model.errors import InputError
from service.analysis.files import file_of
from service.analysis.options import choice_of
from service.presentation import advice, leading
from service.presentation.choice import Choice, options_table
from service.presentation.comparison import Option, comparison_table
from service.presentation.difference_map import NEUTRAL, beyond_noise, differences_by_region
from service.presentation.exports.briefing import contents
from service.presentation.exports.drawings import as_svg
from service.presentation.exports.findings import findings
from service.presentation.exports.pictures import charts, maps
from service.presentation.headlines import headlines
from service.presentation.links import Link, View, read_link, write_link
from service.presentation.palette import SERIES
from service.presentation.places import place_of
from tests.support import scenario, slow, write_pack

FLU = {"outbreak": {"disease": {"preset": "influenza-1957"}, "imports": 1}, "days": 250, "runs": 4}
LIMITS = [{"from": "2027-01-20", "until": "2027-03-20", "distancing": 0.8}]


def flu(**fields):
    return scenario(**FLU | {"plan": LIMITS} | fields)


def named(**runs):
    return [Option(name, SERIES[at], run) for at, (name, run) in enumerate(runs.items())]


@pytest.fixture(scope="module")
def invented(service):
    """Makes a run whose national deaths and costs are given, so that the right advice is known."""
    real = service.run(flu(plan=[]))

    def invented(deaths, billions, lockdown_days=0, plan=LIMITS):
        totals = {
            "deaths": deaths,
            "economic_cost": billions * 1e9,
            "social_cost": lockdown_days * real.lockdown_cost,
        }
        ones = np.ones(real.result.outcomes.deaths.shape)
        outcomes = real.result.outcomes._replace(**{k: ones * v for k, v in totals.items()})
        return replace(
            real, scenario=flu(plan=plan), result=real.result._replace(outcomes=outcomes)
        )

    return invented


def test_the_fewest_deaths_is_not_called_best_when_it_costs_most(invented):
    options = named(
        Light=invented(80_000, 15), Waste=invented(90_000, 40), Hard=invented(50_000, 75)
    )
    choice = Choice(tuple(options), (invented(100_000, 5, plan=[]),) * 3)
    assert advice.headline(choice) == (
        "In this simulation, “Hard” has the fewest deaths (about 50,000, against 100,000 for doing"
        " nothing), but at a price: £60 billion more output lost than under “Light”, which has about"
        " 80,000 deaths; hospitals overflow under every option."
    )
    assert advice.steps(choice) == [
        "From doing nothing to “Light”: 20,000 fewer deaths, with £10 billion more output lost."
        " That is about £500,000 for each life saved.",
        "From “Light” to “Hard”: 30,000 fewer deaths, with £60 billion more output lost."
        " That is about £2 million for each life saved.",
        "“Light” beats “Waste”: 10,000 fewer deaths, with £25 billion less output lost.",
    ]
    rows = options_table(choice).rows
    assert [row[0] for row in rows] == ["Doing nothing", "Waste", "Light", "Hard"]
    assert rows[-1][1] == "50,000\n50,000 fewer" and rows[-1][3] == "£75 billion\n£70 billion more"
    assert rows[-1][4].startswith("Not tested") and "chance alone" in advice.how_sure(choice)


def test_an_option_is_best_only_if_it_is_no_worse_on_any_cost(invented):
    def headline(lockdown_days):
        options = named(A=invented(80_000, 15), B=invented(50_000, 10, lockdown_days))
        return advice.headline(Choice(tuple(options)))

    assert "“B” has the fewest deaths (about 50,000) and costs no more" in headline(0)
    assert "at a price: 90 more lockdown days' worth of contact" in headline(90)


def test_a_lead_that_the_last_day_hides_or_that_is_assumed_is_no_win(service):
    held = flu(plan=[{"from": "2027-01-05", "distancing": 0}])
    hollow = choice_of(service, named(A=service.run(flu()), B=service.run(held)))
    assert "no option is clearly best" in advice.headline(hollow)
    assert "restrictions still hold" in advice.how_sure(hollow)
    assert "for each life saved" not in advice.steps(hollow)[-1]
    unlike = choice_of(service, named(A=service.run(flu()), B=service.run(flu(seasons={}))))
    assert "none can be called best" in advice.headline(unlike) and not advice.steps(unlike)
    assert "the seasons" in advice.how_sure(unlike)


@pytest.mark.parametrize("runs", [2, 4, 8, 50])
def test_noise_is_seldom_taken_for_a_difference_and_a_large_one_is_seen(runs):
    noise = np.random.default_rng(1).normal(0, 10, (runs, 2000))
    assert max(beyond_noise(noise, ranged).mean() for ranged in (False, True)) < 0.07
    assert beyond_noise(noise + 1000, False).all()


def test_a_map_is_neutral_where_only_luck_differs_and_uses_its_whole_scale(service):
    ours, lucky, idle = map(service.run, (flu(), flu(seed=2), flu(plan=[])))
    layer = difference_layer(*named(A=ours, B=lucky), "deaths")
    assert layer["values"].count(None) > 0.8 * len(layer["values"]) and "noise" in layer["absent"]
    found = differences_by_region(idle, ours, "economic_cost")
    assert found.extent == (0, np.nanmax(found.values))
    assert (found.colours[0], found.colours[-1]) == ((0, "#f1f1ee"), (1, "#a84300"))
    drawn = as_svg(maps(Choice(tuple(named(A=ours, B=lucky)))).pictures[1])
    assert "No clear difference (within the noise)" in drawn and drawn.count(NEUTRAL) > 100


def words_of_html(content):
    body = re.sub(r"(?s)<svg.*?</svg>", "", content.decode().partition("<body>")[2])
    return html.unescape(re.sub(r"<[^>]+>", " ", body)).split()


def words_of_word(content):
    paragraphs = docx.Document(io.BytesIO(content)).element.xpath("//w:p")
    return " ".join(each.text for each in paragraphs).split()


KINDS = {
    "chance": flu(),
    "ranges": flu(ranges={"r0": [1.3, 2.5], "severity": [0.5, 2]}, runs=8),
    "no wave": flu(outbreak={"imports": 2, "disease": {"r0": 0.8}}),
    "one run": flu(runs=1),
    "peak in the past": scenario(days=400, runs=4, trigger={"scope": "region"}),
    "fit": scenario(
        baseline="fitted", days=400, runs=4, plan=[{"from": "2020-12-02", "distancing": 0.5}]
    ),
    "no beds or output": flu(pack="three"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_one_figure_has_one_value_everywhere(service, kind):
    if KINDS[kind].pack == "three":
        write_pack(service.config.data_dir / "packs" / "three")
    run, reference = service.run(KINDS[kind]), service.reference(KINDS[kind])
    options, tiles = named(Plan=run), headlines(run)  # The command line prints these tiles.
    long = dict(comparison_table(options).rows)
    titles = {
        "deaths": "Deaths",
        "qalys": "Healthy years lost (QALYs)",
        "admissions": "Hospital admissions",
        "hospital": "Hospital beds at the peak",
        "icu": "ICU beds at the peak",
        "school": "School days lost",
        "cost": "Social contact given up, in lockdown days' worth",
    }
    for name, title in titles.items():
        figure = re.match(r"[\d,.]+( [mb]illion)?", tiles[name].figure)[0]
        assert re.search(rf"^{figure}($| \()|; {figure} from", long[title]), title
    assert long["Hospital beds at the peak"].startswith(
        capacity_table(run, View(curve="in_hospital")).rows[0][-3]
    )
    beds = re.search(r"about ([\d,]+)(?: \([^)]*\))? are in hospital", " ".join(findings(options)))
    assert beds[1] == tiles["hospital"].figure

    leads = leading.leading_figures(run, reference)  # As on Explore
    choice = choice_of(service, options)
    [row] = (row for row in options_table(choice).rows if row[0] == "Plan")
    for lead, cell in zip(leads.values(), row[1:], strict=False):
        assert re.match(rf"{re.escape(lead.figure)}($|\n| \()", cell)
    assert leads["deaths"].figure == tiles["deaths"].figure
    if saved := re.match(r"[\d,]+ fewer", leads["deaths"].against):
        assert saved[0] in row[1] and f"{saved[0]} deaths" in advice.steps(choice)[0]

    # Both formats are written from these blocks, as the next test shows.
    said = str(contents(choice, "").blocks)
    assert repr(leading.answer(run, reference)) in said and repr(row) in said
    assert as_svg(charts(choice).pictures[0]).count("Capacity") == (kind != "no beds or output")
    assert not re.search(r"in 0 (of the \d+ )?regions|\bnan\b", said + str(tiles))


@pytest.mark.parametrize("place", [*slow(""), "Leeds"])
def test_the_word_file_says_what_the_page_says_and_can_be_edited(service, place):
    name = "<b>&{{x}}\x00\x0b\ufffe $a$"
    options = named(**{name: service.run(flu()), "Ranged": service.run(flu(plan=[]))})
    page, word = (
        file_of(service, f"briefing.{kind}", options, "http://a", place)
        for kind in ("html", "docx")
    )
    assert words_of_word(word) == words_of_html(page) and "<b>&{{x}}" in words_of_word(word)
    file = docx.Document(io.BytesIO(word))
    styles = [(each.style.name, each.text) for each in file.paragraphs]
    assert styles[0] == ("Title", f"Policy briefing: {place or 'England'}")
    assert ("Heading 1", "What each step buys and costs") in styles
    assert file.tables[0].cell(0, 4).text == "How sure"
    alts = [each._inline.docPr.get("descr") for each in file.inline_shapes]
    assert all(alts) and "against capacity" in alts[0]
    [link] = file.paragraphs[-1].hyperlinks
    assert link.text == "Open this in Wavebreak"
    assert read_link(link.url).view.place == ("UKE42" if place else "")


def test_a_place_has_its_own_figures_beside_the_nations(service):
    run = service.run(flu())
    leeds = run.result.outcomes.deaths[:, 1 + run.pack.country.codes.index("UKE42")].mean()
    table = options_table(choice_of(service, named(Plan=run), "Leeds"))
    figure, *_, nation = table.rows[-1][1].split("\n")
    assert "Leeds" in table.header[1] and nation == f"England: {leading.lives(run).figure}"
    assert float(figure.replace(",", "")) == pytest.approx(leeds, rel=0.005)
    assert figure == leading.lives(run, None, place_of(run.pack, "Leeds")).figure


@pytest.mark.slow
def test_python_and_the_command_line_take_a_place(tmp_path, monkeypatch):
    monkeypatch.setenv("WAVEBREAK_DATA_DIR", str(tmp_path))
    path = wavebreak.briefing([flu()], tmp_path / "a.docx", place="Leeds", progress=False)
    command = ["report", write_link(Link(flu())), "--out", str(tmp_path / "a.html"), "--place"]
    subprocess.run([WAVEBREAK, *command, "Leeds"], env=environment(tmp_path), check=True)
    assert words_of_word(path.read_bytes()) == words_of_html((tmp_path / "a.html").read_bytes())
    assert words_of_word(path.read_bytes())[:3] == ["Policy", "briefing:", "Leeds"]
    with pytest.raises(InputError, match="no place called 'Atlantis'"):
        wavebreak.briefing([flu()], path, place="Atlantis")
