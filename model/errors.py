"""The errors whose messages are meant for users."""


class InputError(ValueError):
    """Bad input. The message is fit to show; `field` names the scenario field at fault, if any."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message, field)
        self.message = message
        self.field = field

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


class WorkerError(RuntimeError):
    """The workers could not answer. The message is fit to show."""


class StorageError(WorkerError):
    """The disk is full or read-only."""


class Missing(InputError):
    """Something that is not here, or is not the asker's to see."""


class TooLarge(InputError):
    """Input past a stated limit of size."""


class Busy(WorkerError):
    """There is no room for more work just now."""


class Problems(InputError):
    """Several faults at once. The message gives the first."""

    def __init__(self, each: list[str]) -> None:
        super().__init__(each[0] + f" (and {len(each) - 1:,} more)" * (len(each) > 1))
        self.each, self.args = each, (each,)


def refuse(problems: list[str]) -> None:
    if problems:
        raise Problems(problems)
