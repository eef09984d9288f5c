"""The errors a user is meant to read. Their text says what is wrong and how to mend it."""

from pathlib import Path


class InputError(ValueError):
    """Unusable input. The text starts with the file and line, where there are any."""

    def __init__(self, cause: str, path: Path | str | None = None, line: int | None = None) -> None:
        super().__init__(cause, path, line)
        self.cause, self.path, self.line = cause, path, line

    def __str__(self) -> str:
        places = [str(self.path)] if self.path else []
        if self.line is not None:
            places.append(f"line {self.line}")
        return f"{', '.join(places)}: {self.cause}" if places else self.cause


class InfeasibleError(RuntimeError):
    """The input is well formed, but no valid mission was found. The text names the limit."""
