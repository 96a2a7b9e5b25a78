"""The header's menu of files. `assets/4-files.js` fetches them, and the styles show each page's own."""

from dash import html

from components.fields import button

# Each file's label, and the pages that offer it.
_FILES = {
    "briefing.docx": ("Briefing (Word)", "explore compare trade-offs"),
    "results.xlsx": ("All results (Excel)", "explore compare"),
    "summary.csv": ("Totals by region (CSV)", "explore compare"),
    "warnings.csv": ("Warnings (CSV)", "explore compare"),
    "peaks.csv": ("Peaks by region (CSV)", "explore compare"),
    "capacity.csv": ("Hospital capacity (CSV)", "explore compare"),
    "overflow.csv": ("Chance of overflowing (CSV)", "explore compare"),
    "runs.csv": ("Each run and its assumptions (CSV)", "explore compare"),
    "timeline.csv": ("Timeline (CSV)", "explore compare"),
    "by-age.csv": ("Timeline by age (CSV)", "explore compare"),
    "daily-by-region.csv": ("Every region, every day (CSV)", "explore compare"),
    "differences.csv": ("Differences from the first (CSV)", "compare"),
    "best.csv": ("Chance of being best (CSV)", "compare"),
    "frontier.xlsx": ("Every policy (Excel)", "trade-offs"),
    "frontier.csv": ("Every policy (CSV)", "trade-offs"),
    "map.geojson": ("Map (GeoJSON)", "explore compare"),
    "scenario.json": ("Save your scenario (JSON)", "all"),
}


def files_menu() -> html.Details:
    """The header's menu for downloading results, and for saving or opening a scenario."""
    items = [
        button(label, "download", pages, value=file) for file, (label, pages) in _FILES.items()
    ]
    items.append(button("Open a saved scenario…", "openScenario", "all"))
    return html.Details(
        [html.Summary("Files", className="button"), html.Div(items)], className="menu"
    )
