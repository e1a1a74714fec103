"""How the conversion fails."""

from bandwayctl.errors import Exit, Failure


class Refusal(Failure):
    """A file cannot be read, converted or written."""

    def __init__(self, message: str) -> None:
        super().__init__(Exit.FAILED, message)
