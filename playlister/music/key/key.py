"""A key, and how sure it is."""

from dataclasses import dataclass, field

from playlister.metadata.track import DOUBTFUL_KEY


@dataclass(frozen=True)
class Key:
    """`tonic` is one of C, C#, ..., B, and `mode` is "major" or "minor".

    `confidence`, from 0 to 1, is roughly the chance that both are right.
    """

    tonic: str
    mode: str
    confidence: float = field(default=1, compare=False)

    def __str__(self) -> str:
        return f"{self.tonic} {self.mode}"

    @property
    def is_doubtful(self) -> bool:
        """Whether it is more likely to be wrong than right."""
        return self.confidence < DOUBTFUL_KEY
