"""Options that choose tracks, and how they are compared.

A command takes all the filters as `only: FilterOptions`, and all the rules as
`rules: RuleOptions`. Having no default, they come after a `*`.
"""

from typing import Annotated, Any, Literal, TypedDict

from playlister.cli.option_groups import OptionGroup
from playlister.cli.options import option_in
from playlister.cli.printing import print_note
from playlister.features.style.words import WORDS
from playlister.filters import Filters
from playlister.playlists.options import DEFAULT_ARTIST_GAP, RuleKeywords
from playlister.similarity.measures import ASPECTS
from playlister.text.display import spoken_list


class MeasureKeywords(TypedDict):
    measure: str | None
    by: str | None


_FILTERS = "Filters (each can be repeated)"
_Texts = list[str] | None


def sound_words(incomplete: str) -> list[str]:
    """For a shell to complete `--sounds` with."""
    return [word for word in WORDS if word.startswith(incomplete)]


Sounds = Annotated[
    list[str] | None,
    option_in(
        "Playlist",
        f"Prefer tracks with this sound: {spoken_list(WORDS, 'or')}. Give several as mellow,jazz.",
        metavar="WORD",
        autocompletion=sound_words,
    ),
]
Mode = Annotated[
    Literal["anchor", "chain", "radius"],
    option_in(
        "Playlist",
        "anchor moves in small steps and stays near the seed. chain takes the smallest steps, and "
        "may drift away. radius plays the tracks closest to the seed first.",
    ),
]
Unlike = Annotated[
    list[str] | None, option_in("Playlist", "Keep away from music like this.", metavar="SEED")
]
Variety = Annotated[
    float,
    option_in("Playlist", "How much chance plays a part, from 0 to 1.", min=0, max=1, metavar="X"),
]
RandomSeed = Annotated[
    int,
    option_in(
        "Playlist", "With --variety, each number gives a different playlist.", min=0, metavar="N"
    ),
]


NoAvoid = Annotated[
    bool, option_in(_FILTERS, "Ignore the avoid lists in your config this time.", "--no-avoid")
]


def note_idle_random_seed(random_seed: int, variety: float) -> None:
    if random_seed and not variety:
        print_note("warning: --random-seed changes nothing by itself; add --variety 0.3")


def _filter(name: str, metavar: str, description: str) -> Any:
    return option_in(_FILTERS, description, name, metavar=metavar)


def _filters(
    genre: Annotated[
        _Texts, _filter("--genre", "TEXT", "Keep only genres that contain this text.")
    ] = None,
    not_genre: Annotated[
        _Texts, _filter("--not-genre", "TEXT", "Leave out genres that contain this text.")
    ] = None,
    artist: Annotated[_Texts, _filter("--artist", "NAME", "Keep only this artist.")] = None,
    not_artist: Annotated[_Texts, _filter("--not-artist", "NAME", "Leave out this artist.")] = None,
    album: Annotated[_Texts, _filter("--album", "NAME", "Keep only this album.")] = None,
    path: Annotated[
        _Texts,
        _filter("--path", "TEXT", "Keep only this folder, or paths that match this text or glob."),
    ] = None,
    not_path: Annotated[
        _Texts, _filter("--not-path", "TEXT", "Leave out this folder, or paths that match.")
    ] = None,
    not_sounds: Annotated[
        _Texts,
        option_in(
            _FILTERS,
            "Leave out tracks with this sound, such as metal.",
            metavar="WORD",
            autocompletion=sound_words,
        ),
    ] = None,
    year: Annotated[
        _Texts, _filter("--year", "RANGE", "Keep only these years, such as 1977, 1970-1979 or 80s.")
    ] = None,
    duration: Annotated[
        _Texts,
        _filter("--duration", "RANGE", "Keep only tracks this long, such as 2:00-5:00 or 3-5m."),
    ] = None,
    key: Annotated[
        _Texts, _filter("--key", "KEY", "Keep only this key, such as 'F# minor', Am or 8A.")
    ] = None,
    bpm: Annotated[
        _Texts, _filter("--bpm", "RANGE", "Keep only these tempos, such as 120-130.")
    ] = None,
    half_double: Annotated[
        bool,
        option_in(_FILTERS, "With --bpm, also keep half and double those tempos.", "--half-double"),
    ] = False,
) -> Filters:
    return Filters(**locals())


def _rules(
    artist_gap: Annotated[
        int | None,
        option_in(
            "Rules",
            f"Play N other tracks before an artist returns. Default: {DEFAULT_ARTIST_GAP}.",
            min=0,
            metavar="N",
        ),
    ] = None,
    album_gap: Annotated[
        int, option_in("Rules", "Play N other tracks before an album returns.", min=0, metavar="N")
    ] = 0,
    harmonic: Annotated[
        bool, option_in("Rules", "Prefer a key that goes well with the last track's.", "--harmonic")
    ] = False,
    max_tempo_change: Annotated[
        float | None,
        option_in(
            "Rules",
            "Limit the change of tempo from one track to the next. Half and double time count as "
            "the same tempo.",
            min=0,
            metavar="BPM",
        ),
    ] = None,
) -> RuleKeywords:
    return RuleKeywords(
        artist_gap=artist_gap,
        album_gap=album_gap,
        harmonic=harmonic,
        max_tempo_change=max_tempo_change,
    )


def _measure(
    measure: Annotated[
        Literal["full", "classic"] | None,
        option_in(
            "Comparing", "How to compare tracks. Default: full, unless your config says classic."
        ),
    ] = None,
    by: Annotated[
        Literal[ASPECTS] | None,  # type: ignore[valid-type]
        option_in(
            "Comparing",
            f"Compare only one aspect of the sound: {spoken_list(ASPECTS, 'or')}.",
            metavar="ASPECT",
        ),
    ] = None,
) -> MeasureKeywords:
    return MeasureKeywords(measure=measure, by=by)


MeasureOptions = Annotated[MeasureKeywords, OptionGroup(_measure)]
FilterOptions = Annotated[Filters, OptionGroup(_filters)]
RuleOptions = Annotated[RuleKeywords, OptionGroup(_rules)]
