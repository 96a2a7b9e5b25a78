"""The Trade-offs page's layout and callbacks."""

import dash_mantine_components as dmc
from dash import Dash, html

from components.channels import Reply, Request, answers, bind, channel, track_tabs
from components.fields import button, choice, field, number, select
from components.shell import caveat, warning_box
from components.theme import graph, simulation_source, titled
from components.tradeoffs.chart import TradeOffs
from model.regional.policy.families import FAMILIES
from model.validation import validated
from service.analysis.frontier import FRONTIER_RUNS, Frontiers, on_frontier_terms
from service.analysis.standings import menu_of, standing_of
from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.caveats import standing_caveat
from service.presentation.costs import COST_HEADINGS, PER_HEAD, known_costs
from service.presentation.links import View
from service.presentation.measures import HARMS, MEASURES, NO_OUTPUT_FIGURES
from service.presentation.menu import Menu
from service.presentation.standing import NOT_A_LENGTH, longer_than_explore, subject_of
from service.presentation.tradeoffs import Point, frontier_notes

_READING = (
    "Lower and further left is better. Letters are the options above. Each small mark is a policy,"
    " filled if it shields the over-60s: click one to open it in Explore."
)


def layout() -> html.Div:
    """The page's filters, beside the places for the menu of options and the frontier."""
    boxes = [
        dmc.Checkbox(label=title, value=name, size="xs", mt=8) for name, title in FAMILIES.items()
    ]
    shielding = {"either": "Either", "with": "With", "without": "Without"}
    harms = {name: MEASURES[name].title for name in HARMS}
    progress = [
        html.Progress(id="sweep-bar", max="1"),
        button("Stop", "stopFrontier", id="stop-sweep"),
    ]
    controls = [
        field("Harm", select("harm", "Outcome to trade against cost", harms)),
        field("Against", select("cost-axis", "Cost to trade against harm", COST_HEADINGS)),
        html.Div(
            [
                html.P(id="output-wanted", className="note"),
                field(PER_HEAD, number("frontier-per-head", PER_HEAD, 1, 10**12)),
            ],
            id="per-head-field",
        ),
        field("Families of policy", dmc.CheckboxGroup(boxes, id="families")),
        field("Shielding of over-60s", choice("shielding", "Shielding", shielding)),
        html.P(id="sweep-words", className="note"),
        html.P(
            f"Each policy has {FRONTIER_RUNS} paired runs, on your assumptions from Explore. A"
            " difference that chance could explain is not counted as better.",
            className="note",
        ),
    ]
    menu = [
        html.Div(progress, id="sweep-progress", className="row"),
        html.Div(id="menu", className="options answer"),
        html.Div(
            [
                button("", "compareMenu", "button primary", id="compare-menu", hidden=True),
                button("Search for a better policy", "go", "link", value="optimise"),
            ],
            className="row",
        ),
        html.P(id="scoring", className="note"),
    ]
    lead = [
        html.H2(
            "Which options are worth choosing between?", id="menu-question", className="asking"
        ),
        html.P(id="menu-sentence", className="verdict answer"),
        html.P(id="verdict", className="answer"),
    ]
    results = channel(
        "sweep",
        html.Div(lead, className="leading"),
        html.Section(menu, className="card"),
        warning_box("sweep"),
        caveat("sweep"),
        html.Section(graph("frontier"), className="card tall"),
        _list("Policies that beat yours on both counts", "better-policies"),
        _list("Efficient policies, cheapest first", "efficient-policies"),
    )
    return html.Div(
        [html.Aside(controls, className="controls"), results], className="with-controls choosing"
    )


def _list(title: str, name: str) -> html.Section:
    return html.Section(
        [html.H2(title), html.Div(id=name, className="scroll list answer")], className="card"
    )


def _is_shown(point: Point, view: View) -> bool:
    unwanted = "without" if point.policy.shields else "with"
    return point.policy.family not in view.hide and view.shielding != unwanted


def _sentence(menu: Menu, done: int, total: int, stopped: bool) -> str:
    if done == total:
        return menu.sentence()
    if not stopped:
        return f"Working out the options: {done} of {total} policies have been run."
    so_far = f"Stopped after {done} of {total} policies, so better options may be missing."
    return f"{so_far} {menu.sentence()}" if menu.options else so_far


def register(app: Dash, service: Service) -> None:
    """Bind the page's controls, and answer its channel with the frontier so far and its menu."""
    frontiers = Frontiers(service)
    track_tabs(app, service.background_jobs)
    own = "harm", "cost-axis", "frontier-per-head", "families", "shielding"
    bind(app, *(f"{name}.value" for name in own))

    @answers(app, "sweep")
    def show_frontier(question: Request, ticket: Ticket) -> Reply:
        view, scenario = (
            validated(View, question["view"]),
            service.scenario(question["scenario"]),
        )
        service.jobs.announce(ticket)  # A poll that Stop overtook must not start the job again.
        frontier = frontiers.of(scenario, ticket.client_id, running=not question["stopped"])
        own, points = standing_of(service, on_frontier_terms(scenario)), frontier.points
        shown, pack = [point for point in points if _is_shown(point, view)], own.pack
        cost = view.cost if view.cost in known_costs(scenario, pack) else "social_cost"
        found = TradeOffs(scenario, own.score, shown, pack, view.harm, cost)
        done, total = len(points), len(frontier.policies)
        # Options chosen from a growing frontier would change under the reader's eyes.
        is_settled = done == total or question["stopped"]
        menu = menu_of(service, own, shown if is_settled else [], view.harm, cost)
        found.mark_options({each.letter: each.standing.scenario for each in menu.options})
        subject = subject_of(scenario, pack)
        notes = [longer_than_explore(scenario), NOT_A_LENGTH]
        notes += frontier_notes(scenario, cost, FRONTIER_RUNS)
        if view.place:
            notes.insert(0, f"These are for {pack.title} as a whole, not the place that you chose.")
        warnings = menu.warnings()
        if cost != view.cost:
            warnings.insert(0, f"{NO_OUTPUT_FIGURES} Until then, the cost is contact given up.")
        has_own_output = "economic_cost" in known_costs(scenario.changed(economy=None), pack)
        if question.get("best"):
            best = scenario.changed(**question["best"], mode="stochastic")
            found.mark_best(best, service.score(on_frontier_terms(best)))
        chart = titled(found.figure(), found.title(), _READING, simulation_source(FRONTIER_RUNS))
        return Reply(
            text={
                "menu-question": f"What are the options for {subject}?",
                "menu-sentence": _sentence(menu, done, total, question["stopped"]),
                "verdict": menu.own_in_words(),
                "scoring": " ".join(notes),
                "output-wanted": "" if has_own_output else "This pack has no figures for output.",
                "sweep-warnings": "\n".join(warnings),
                "sweep-caveat": standing_caveat([scenario]),
                "sweep-words": f"{done} of {total} policies run",
            },
            tables={
                "better-policies": found.table(sorted(found.better, key=lambda place: place.harm)),
                "efficient-policies": found.table(found.efficient),
            },
            figures={"frontier": chart},
            data={"done": done / total, "options": menu.for_the_page()},
            partial=done < total,
        )
