"""How talking to a Subsonic server fails."""

from playlister.errors import PlaylisterError


class SubsonicError(PlaylisterError):
    """The server is not set up, cannot be reached, or refused.

    `code` is the protocol's number for a refusal, and None for any other failure.
    """

    def __init__(self, message: str, code: int | None = None) -> None:
        super().__init__(message)
        self.code = code


class NoMatchError(SubsonicError):
    """The server has none of a playlist's tracks."""
