"""The ways in which ropesim says no."""

import warnings
from os import PathLike


class RopesimError(Exception):
    """A failure whose message is written for the user."""


class InputError(RopesimError):
    """The input is wrong. The command line exits with 2."""


class AnalysisError(RopesimError):
    """The input is valid but the analysis failed. The command line exits with 1."""


class RopesimWarning(UserWarning):
    """A result needs a second look."""


def bad_input(source: str | PathLike[str], key: str, problem: str) -> InputError:
    """The usual form of a refusal. `problem` says what is wrong and how to cure it."""
    return InputError(f"{source}: {key}: {problem}")


def warn(message: str) -> None:
    warnings.warn(message, RopesimWarning, stacklevel=3)
