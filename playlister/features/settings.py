"""The settings that decide an analysis. Analyses made with different ones do not compare."""

from dataclasses import dataclass

# Raised whenever the same audio and settings would give different numbers. `index` then upgrades
# a library track by track, so the descriptors of two versions must still compare.
FEATURE_VERSION = 3
FIRST_VERSION_WITH_STYLE = 2
FIRST_VERSION_WITH_CUTOFFS = 3
MEL_BANDS = 40


@dataclass(frozen=True)
class AnalysisSettings:
    """Sizes are in samples and frequencies in Hz. A user's window is given by its points."""

    sample_rate: int = 22050
    frame_size: int = 1024
    hop_size: int = 512
    window: str | tuple[float, ...] = "hann"
    split_frequency: float = 2000
    feature_version: int = FEATURE_VERSION

    @property
    def frame_rate(self) -> float:
        """Frames per second."""
        return self.sample_rate / self.hop_size
