"""The errors zbms raises for bad input. Anything else that escapes is a bug."""


class ZbmsError(ValueError):
    """Input that cannot be used. `place` names the file and the line, byte or path in it."""

    def __init__(self, cause: str, place: str = "") -> None:
        super().__init__(cause, place)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class InputError(ZbmsError):
    """A file or literal that cannot be read, is ambiguous, or is past a stated limit."""


class LayoutError(ZbmsError):
    """A layout that breaks the rules of the notation."""


class EncodeError(ZbmsError):
    """A description that cannot be turned into bits."""


class OutputIsInputError(InputError):
    """An output that would replace one of the inputs."""
