"""What a call raises."""


class RoundelError(Exception):
    """A call failed, such as when no server could be reached."""


class InputError(RoundelError, ValueError):
    """The input is invalid, or past a limit."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(field, cause)
        self.field = field
        """A JSON path such as `problem.items[2].diameter`, or a sheet's row and column. It may be empty."""
        self.cause = cause
        """What is wrong with the field."""

    def __str__(self) -> str:
        return f"{self.field}: {self.cause}" if self.field else self.cause
