"""What the command and the Python API share of the outlook: its disease, and its example."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from model.errors import InputError
from model.scenario.outbreak import DiseaseChoice
from model.validation import validated
from wavebreak.services import open_service

if TYPE_CHECKING:
    from model.outlook.outlook import Outlook


def chosen_disease(given: str | Mapping[str, Any] | DiseaseChoice | None) -> DiseaseChoice | None:
    """The disease in a preset's name, or in a mapping of `preset` and any figures to replace."""
    if given is None or isinstance(given, DiseaseChoice):
        return given
    value = {"preset": given} if isinstance(given, str) else given
    try:
        return validated(DiseaseChoice, value)
    except InputError as error:
        field = "" if error.field in (None, "preset") else f".{error.field}"
        raise InputError(error.message, f"disease{field}") from None


def simulated_outlook(pack: str | None) -> "Outlook":
    """The outlook for the simulated example, in the pack of that name or folder."""
    from service.analysis.outlook import example_outlook

    with open_service(pack=pack) as service:
        return example_outlook(service, service.packs.default)
