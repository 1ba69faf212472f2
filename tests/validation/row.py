from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One comparison. Error and tolerance are relative; a tolerance of None marks a published
    figure that does not reproduce, and the note says why."""

    case: str
    reference: str
    error: float
    tolerance: float | None
    note: str = ""
