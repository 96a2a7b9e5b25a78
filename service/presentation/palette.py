"""One calm palette for the pages and the briefing."""

INK, MUTED, GRID = "#1d2733", "#566273", "#e7ebef"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
AMOUNT_SCALE = ("#f7fbe3", "#c9e8c0", "#7cc6bd", "#3a9abf", "#2561a5", "#1c2a72")
DATE_SCALE = ("#fde8a8", "#f6ad63", "#dc6b5a", "#9c3f77", "#45276f")
DIFFERENCE_SCALE = ("#0b4f8a", "#6aaed6", "#f1f1ee", "#f0a35e", "#a84300")
REFERENCE = "#9aa3ae"  # Doing nothing
# On maps: borders, and regions with no value because it is unknown, never comes, or may not come
BORDER, BLANK, SAFE, UNSURE = "#7d8794", "#d3d7dc", "#d9eefa", "#7db6d8"
FORECAST = "#6a3d9a"  # Kept for forecasts, so that one is never taken for a scenario
FONT = '-apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'
