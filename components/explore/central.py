"""What a chart's legend says of the line that it draws through the futures."""

from service.presentation.central import central_scenario as central_scenario
from service.presentation.central import has_futures as has_futures
from service.presentation.run import Run


def line_qualifier(run: Run, central: Run | None) -> str:
    """What follows a line's name to say which of the futures it shows, if there are several."""
    if central:
        return ", central assumptions"
    return ", mean of runs (flatter than any)" if has_futures(run.scenario) else ""
