"""The tracks for an instant mix from an artist: their own, and those of the nearest artists."""

from playlister.catalogue.selection import Selection
from playlister.errors import SeedError
from playlister.filters import Filters
from playlister.library.artists_and_albums import GroupMatch, find_similar_groups
from playlister.library.file import LibraryFile
from playlister.metadata.credits import credited
from playlister.metadata.track import Track
from playlister.seeds.seed import Seeds
from playlister.similarity.measures import CONFIGURED


def find_artist(file: LibraryFile, name: str) -> Seeds | None:
    """By a name that a server gave. A listener's search would take "Air" for "Air Supply"."""
    try:
        with file.reading():
            found = file.seeds(f"artist:{name}")
    except SeedError:
        return None
    tags = {found.name, *(track.artist for track in found.tracks)}
    names = {known for tag in tags for known in credited(tag)}
    return found if names & {*credited(name)} else None


def artist_mix(
    file: LibraryFile, artist: Seeds, count: int
) -> tuple[list[Track], list[GroupMatch]]:
    """Their own tracks and `count` other artists, without what a playlist would leave out."""
    with file.reading():
        members = file.seeds(artist).members
        catalogue = file.catalogue(members)
        rows = [catalogue.row_of(member) for member in members]
        allowed = Selection(catalogue, Filters(), file.config.avoid).allowed([rows])
    own = [member.track for member, row in zip(members, rows, strict=True) if allowed[row]]
    others = find_similar_groups(
        file, "artist", artist, count, Filters(), CONFIGURED, playable=True
    )
    return own, others
