"""What can go wrong, sorted by what the caller can do about it."""

from typing import Any


class SolderlifeError(Exception):
    """The base of this module's errors."""

    result: Any = None
    """What had been found before the fault, such as a run whose folder could not be written."""


class InputError(SolderlifeError, ValueError):
    """A file, a key or an argument is wrong, and the caller can correct it."""

    def __init__(self, place: str, problem: str, remedy: str) -> None:
        super().__init__(place, problem, remedy)
        self.place = place
        """The file, and the line or key within it."""
        self.problem = problem
        """What is wrong there."""
        self.remedy = remedy
        """What to do about it."""

    def __str__(self) -> str:
        return f"{self.place}: {self.problem}\n  help: {self.remedy}"


class AnalysisError(SolderlifeError, RuntimeError):
    """The input was valid, but the analysis or the writing of its results failed."""


class RequirementError(SolderlifeError):
    """The board does not meet what was required of it. `result` holds the whole run."""


class SolderlifeWarning(UserWarning):
    """Something that a reader of a result should know. The result lists it in `warnings` too."""
