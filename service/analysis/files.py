"""Files of results, with any further runs that they need."""

from collections.abc import Sequence

from service.analysis.options import choice_of, with_central_runs, with_local_runs
from service.core import Service
from service.presentation.comparison import Option
from service.presentation.exports.files import BRIEFINGS, export, export_briefing


def file_of(
    service: Service, file: str, options: Sequence[Option], origin: str, place: str = ""
) -> bytes:
    """The content of the file of that name. A briefing is set against doing nothing, for `place`."""
    if file not in BRIEFINGS:
        return export(file, options, origin)
    choice = with_central_runs(service, choice_of(service, options, place))
    return export_briefing(file, with_local_runs(service, choice), origin)
