"""Settings: their defaults, and reading and checking a config file."""

import codecs
import json
import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import platformdirs

from playlister.dsp.windows import WINDOWS
from playlister.errors import ConfigError, PlaylisterError, UsageError
from playlister.features.settings import AnalysisSettings
from playlister.features.style.phrases import known_words
from playlister.similarity.measures import ASPECTS, MEASURES, STYLE
from playlister.similarity.weights import with_style
from playlister.text.reading import read_text

ConfigSource = str | os.PathLike[str] | Mapping[str, Any] | None

DEFAULTS: dict[str, Any] = {
    "sample_rate": 22050,
    "frame_size": 1024,
    "hop_size": None,
    "window": "hann",
    "split_frequency": 2000,
    "measure": "full",
    "weights": dict.fromkeys(ASPECTS, 1.0),
    "code_page": None,
    "stall_seconds": 60,
    "avoid": {"genres": [], "artists": [], "paths": [], "sounds": []},
}


@dataclass(frozen=True)
class Avoid:
    """What is never picked to play. Each list matches much as the `not_` filter of its kind."""

    genres: tuple[str, ...] = ()
    artists: tuple[str, ...] = ()
    paths: tuple[str, ...] = ()
    sounds: tuple[str, ...] = ()

    def lists(self) -> list[tuple[str, str, tuple[str, ...]]]:
        """Each list that is not empty: its name, its condition in Filters, and its values."""
        conditions = ("not_genre", "not_artist", "not_path", "not_sounds")
        named = zip(vars(self).items(), conditions, strict=True)
        return [(name, condition, texts) for (name, texts), condition in named if texts]


@dataclass(frozen=True)
class Config:
    analysis: AnalysisSettings
    measure: str
    weights: Mapping[str, float]
    code_page: str | None
    stall_seconds: float
    avoid: Avoid = Avoid()

    def avoiding(self, is_on: bool) -> Avoid:
        return self.avoid if is_on else Avoid()


def default_library_path() -> Path:
    default = platformdirs.user_data_path("playlister") / "library.db"
    return Path(os.environ.get("PLAYLISTER_DB") or default)


def find_config() -> Path | None:
    """The file named by PLAYLISTER_CONFIG, else the one in the user's config folder, if any."""
    if named := os.environ.get("PLAYLISTER_CONFIG"):
        return Path(named)
    path = platformdirs.user_config_path("playlister") / "config.json"
    return path if path.exists() else None


def load_config(source: ConfigSource = None) -> Config:
    """Settings from a JSON file or a mapping. Whatever it leaves out keeps its default."""
    if source is None or isinstance(source, Mapping):
        return _build(source or {}, Path.cwd)
    path = Path(os.path.expanduser(source))
    try:
        return _build(_parse(read_text(path)), lambda: path.parent)
    except ConfigError as error:
        raise ConfigError(f"{path}: {error}") from error
    except PlaylisterError as error:
        raise ConfigError(f"cannot read the config {error}") from error


def _parse(text: str) -> dict[str, Any]:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        seen: dict[str, Any] = {}
        for key, value in pairs:
            if key in seen:
                raise ConfigError(f"{key!r} is set twice; keep one")
            seen[key] = value
        return seen

    try:
        values = json.loads(text.strip() or "{}", object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise ConfigError(f"not valid JSON: {error}") from error
    if not isinstance(values, dict):
        raise ConfigError('it must be a JSON object, such as {"window": "hann"}')
    return values


def _build(given: Mapping[str, Any], folder: Callable[[], Path]) -> Config:
    for key in given:
        if key not in DEFAULTS:
            raise ConfigError(f"unknown setting {key!r}; the settings are {', '.join(DEFAULTS)}")
    values = {**DEFAULTS, **given}

    def checked(key: str, allowed: str, is_allowed: Callable[[Any], bool]) -> Any:
        if not is_allowed(values[key]):
            raise ConfigError(f"{key} is {values[key]!r:.80}, but must be {allowed}")
        return values[key]

    def whole(key: str, low: int, high: int) -> int:
        allowed = f"a whole number from {low} to {high}"
        return int(checked(key, allowed, lambda v: _within(v, low, high) and v % 1 == 0))

    sizes = [1 << power for power in range(8, 14)]
    size = int(checked("frame_size", "a power of two from 256 to 8192", sizes.__contains__))
    rate = whole("sample_rate", 8000, 48000)
    window = checked("window", "a window's name or a file's path", lambda v: isinstance(v, str))
    analysis = AnalysisSettings(
        sample_rate=rate,
        frame_size=size,
        hop_size=size // 2 if values["hop_size"] is None else whole("hop_size", 64, size),
        window=window if window in WINDOWS else _read_window(window, folder()),
        split_frequency=whole("split_frequency", 1, rate // 2),
    )
    weights = checked(
        "weights",
        f"numbers from 0 to 100, not all 0, for any of {', '.join(ASPECTS)}",
        _are_weights,
    )
    code_page = checked("code_page", "null or a code page such as cp1250 or gbk", _is_code_page)
    return Config(
        analysis=analysis,
        measure=checked("measure", " or ".join(MEASURES), MEASURES.__contains__),
        weights=_all_weights(weights),
        code_page=code_page and codecs.lookup(code_page).name,
        stall_seconds=whole("stall_seconds", 1, 3600),
        avoid=_read_avoid(values["avoid"], folder),
    )


def _read_avoid(given: Any, folder: Callable[[], Path]) -> Avoid:
    kinds = DEFAULTS["avoid"]
    if not isinstance(given, Mapping | None):
        raise ConfigError(f'avoid is {given!r:.80}, but must be like {{"genres": ["christmas"]}}')
    lists = {}
    for kind, value in (given or {}).items():
        if kind not in kinds:
            raise ConfigError(f"avoid has {kind!r:.80}, but its lists are {', '.join(kinds)}")
        texts = value if isinstance(value, list | tuple) else [] if value is None else [value]
        if not all(isinstance(text, str | os.PathLike) for text in texts):
            raise ConfigError(f"avoid's {kind} is {value!r:.80}, but must be a list of strings")
        lists[kind] = tuple(filter(None, (os.fspath(text).strip() for text in texts)))
    try:
        known_words(lists.get("sounds", ()))
    except UsageError as error:
        raise ConfigError(f"in avoid's sounds, {error}") from error
    lists["paths"] = tuple(
        os.path.abspath(folder() / text) if text.split("/")[0] in (".", "..") else text
        for text in lists.get("paths", ())
    )
    return Avoid(**lists)


def _within(value: Any, low: float, high: float) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and low <= value <= high


def _are_weights(value: Any) -> bool:
    return (
        isinstance(value, Mapping)
        and all(name in ASPECTS and _within(weight, 0, 100) for name, weight in value.items())
        and any(_all_weights(value).values())
    )


def _all_weights(given: Mapping[str, float]) -> dict[str, float]:
    """Only ratios matter, so a config that weighs every other aspect leaves style its share."""
    if given.keys() == set(ASPECTS) - {STYLE}:
        return with_style(given)
    return {**DEFAULTS["weights"], **given}


def _is_code_page(value: Any) -> bool:
    try:
        return value is None or b"ascii\n".decode(value) == "ascii\n"
    except (LookupError, TypeError, ValueError):
        return False


def _read_window(name: str, folder: Path) -> tuple[float, ...]:
    path = folder / os.path.expanduser(name.replace("\0", ""))
    if not os.path.isfile(path):
        allowed = ", ".join(WINDOWS)
        raise ConfigError(f"window is {name!r:.80}, but must be {allowed} or a file of numbers")
    lines = [line.partition("#")[0].strip() for line in read_text(path).split("\n")]
    if sum(map(bool, lines)) > 1:
        for number, line in enumerate(lines, 1):
            if re.fullmatch(r'"?-?\d+,\d+"?', line):  # one number or two?
                raise ConfigError(f"window {path}, line {number}: write {line} with a point")
    points = [
        _window_point(word, path, number)
        for number, line in enumerate(lines, 1)
        for word in re.findall(r'[^\s,;"\[\]]+', line)
    ]
    peak = max(map(abs, points), default=0)
    if len(points) < 2 or not 1e-3 <= peak <= 1e3:
        raise ConfigError(f"window {path} needs two or more numbers, the largest 0.001 to 1000")
    return tuple(points)


def _window_point(word: str, path: Path, line: int) -> float:
    try:
        point = float(word)
    except ValueError:
        point = math.nan
    if not math.isfinite(point):
        raise ConfigError(f"window {path}, line {line}: {word!r:.40} is not a number")
    return point
