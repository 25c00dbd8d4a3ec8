"""Exceptions and warnings."""


class InputError(ValueError):
    """A scenario, an argument, a table or a file was refused.

    Attributes:
        key: The scenario's key at fault, if one is.
        row: The table's row at fault, if one is. A frame's rows are counted from 1.
    """

    def __init__(self, message: str, key: str | None = None, row: int | None = None) -> None:
        super().__init__(message)
        self.key = key
        self.row = row


class SolverError(RuntimeError):
    """The input is valid, but gave no result."""


class CashfloorWarning(UserWarning):
    """Something was skipped, assumed or is in doubt."""


class AccuracyWarning(CashfloorWarning):
    """A check failed or a tolerance was missed, so the result has not passed."""
