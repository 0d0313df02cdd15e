"""Options that choose tracks, and how they are compared.

A command takes all the filters as `only: FilterOptions`, and all the rules as
`rules: RuleOptions`. Having no default, they come after a `*`.
"""

from typing import Annotated, Any, Literal, TypedDict

from playlister.cli.option_groups import OptionGroup
from playlister.cli.options import option_in
from playlister.cli.printing import print_note
from playlister.filters import Filters
from playlister.playlists.options import DEFAULT_ARTIST_GAP, RuleKeywords
from playlister.similarity.measures import ASPECTS


class MeasureKeywords(TypedDict):
    measure: str | None
    by: str | None


_FILTERS = "Filters (each can be repeated)"
_Texts = list[str] | None


def sound_words(incomplete: str) -> list[str]:
    """For a shell to complete `--sounds` with."""
    from playlister.features.style.words import WORDS

    return [word for word in WORDS if word.startswith(incomplete)]


Sounds = Annotated[
    list[str] | None,
    option_in(
        "Shape",
        "Lean towards a sound, such as jazz or mellow.",
        metavar="WORD",
        autocompletion=sound_words,
    ),
]
Mode = Annotated[
    Literal["anchor", "chain", "radius"],
    option_in(
        "Shape",
        "anchor stays near the seed in small steps. chain takes the smallest steps, and drifts. "
        "radius plays the nearest to the seed first.",
    ),
]
Unlike = Annotated[list[str] | None, option_in("Shape", "Steer away from this.", metavar="SEED")]
Variety = Annotated[
    float,
    option_in(
        "Shape", "How often to pass over the nearest, from 0 to 1.", min=0, max=1, metavar="X"
    ),
]
RandomSeed = Annotated[
    int, option_in("Shape", "With --variety, change it for another variation.", min=0, metavar="N")
]


NoAvoid = Annotated[
    bool, option_in(_FILTERS, "Ignore the config's avoid lists this once.", "--no-avoid")
]


def note_idle_random_seed(random_seed: int, variety: float) -> None:
    if random_seed and not variety:
        print_note("warning: --random-seed changes nothing by itself; add --variety 0.3")


def _filter(name: str, metavar: str, description: str) -> Any:
    return option_in(_FILTERS, description, name, metavar=metavar)


def _filters(
    genre: Annotated[_Texts, _filter("--genre", "TEXT", "Only genres that hold this text.")] = None,
    not_genre: Annotated[_Texts, _filter("--not-genre", "TEXT", "No genre that holds it.")] = None,
    artist: Annotated[_Texts, _filter("--artist", "NAME", "Only this artist.")] = None,
    not_artist: Annotated[_Texts, _filter("--not-artist", "NAME", "Not this artist.")] = None,
    path: Annotated[
        _Texts,
        _filter("--path", "TEXT", "Only this folder, or paths with this text or glob."),
    ] = None,
    not_path: Annotated[_Texts, _filter("--not-path", "TEXT", "No such folder or path.")] = None,
    not_sounds: Annotated[
        _Texts,
        option_in(
            _FILTERS,
            "No track that has this word, such as metal.",
            metavar="WORD",
            autocompletion=sound_words,
        ),
    ] = None,
    year: Annotated[
        _Texts, _filter("--year", "RANGE", "Only these years: 1977, 1970-1979, 1990-, 1980s.")
    ] = None,
    duration: Annotated[
        _Texts, _filter("--duration", "RANGE", "Only these lengths: 120-300, 2:00-5:00.")
    ] = None,
    key: Annotated[_Texts, _filter("--key", "KEY", "Only this key: 'F# minor', Bb, Am.")] = None,
    bpm: Annotated[_Texts, _filter("--bpm", "RANGE", "Only these tempos: 120-130.")] = None,
    half_double: Annotated[
        bool, option_in(_FILTERS, "Let --bpm take half and double time too.", "--half-double")
    ] = False,
) -> Filters:
    return Filters(**locals())


def _rules(
    artist_gap: Annotated[
        int | None,
        option_in(
            "Rules",
            f"Keep an artist out of the next N tracks; default: {DEFAULT_ARTIST_GAP}.",
            min=0,
            metavar="N",
        ),
    ] = None,
    album_gap: Annotated[
        int, option_in("Rules", "Keep an album out of the next N tracks.", min=0, metavar="N")
    ] = 0,
    harmonic: Annotated[
        bool, option_in("Rules", "Prefer neighbouring keys.", "--harmonic")
    ] = False,
    max_tempo_change: Annotated[
        float | None,
        option_in(
            "Rules", "Limit each step; half and double time are equal.", min=0, metavar="BPM"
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
        option_in("Measure", "How tracks are compared; default: as configured, else full."),
    ] = None,
    by: Annotated[
        Literal[ASPECTS] | None,  # type: ignore[valid-type]
        option_in("Measure", f"Compare by one aspect: {', '.join(ASPECTS)}.", metavar="ASPECT"),
    ] = None,
) -> MeasureKeywords:
    return MeasureKeywords(measure=measure, by=by)


MeasureOptions = Annotated[MeasureKeywords, OptionGroup(_measure)]
FilterOptions = Annotated[Filters, OptionGroup(_filters)]
RuleOptions = Annotated[RuleKeywords, OptionGroup(_rules)]
