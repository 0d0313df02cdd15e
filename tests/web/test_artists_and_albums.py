import pytest
from shelves import album, shelve

from playlister import Library


def only(api, plural, words):
    (found,) = api.get(plural, q=words)[plural]
    return found


def test_the_lists_are_the_librarys_and_come_in_pages(api, db):
    with Library(db) as library:
        expected = {"artists": library.artists(), "albums": library.albums(sort="name")}
    for plural, groups in expected.items():
        pages = [api.get(plural, offset=offset, count=3) for offset in (0, 3, 6)]
        assert {page["total"] for page in pages} == {len(groups)}
        listed = [(one["name"], one["track_count"]) for page in pages for one in page[plural]]
        assert listed == [(group.name, len(group.tracks)) for group in groups]
    newest = api.get("albums", sort="year", reverse=True, count=1)["albums"]
    assert [(one["name"], one["year"]) for one in newest] == [("techno album", 2003)]


def test_a_track_leads_to_its_artist_and_its_album(api):
    track = api.get(f"tracks/{api.id('rock 2')}")
    (credit,) = track["artists"]
    assert api.get(f"artists/{credit['id']}")["artist"]["name"] == "The rock band"
    assert api.titles(f"albums/{track['album_id']}", offset=1) == ["rock 2", "rock 3"]
    theirs = api.get("albums", artist_id=credit["id"])["albums"]
    assert [one["id"] for one in theirs] == [track["album_id"]]
    playlist = api.titles("playlist", album_id=track["album_id"], length=2)
    assert playlist[0].startswith("rock")


@pytest.mark.parametrize("kind", ["artist", "album"])
def test_the_similar_ones_are_the_librarys(api, db, kind):
    own = only(api, f"{kind}s", "piano")
    found = api.get(f"{kind}s/{own['id']}/similar", count=3)[f"{kind}s"]
    with Library(db) as library:
        expected = getattr(library, f"similar_{kind}s")(f"{kind}:{own['name']}", 3)
    assert [one["name"] for one in found] == [getattr(one, kind) for one in expected]
    assert [one["match"] for one in found] == pytest.approx([one.match for one in expected])


def test_an_album_that_is_kept_twice_plays_once_and_a_new_one_is_noticed(api, db, styles, tmp_path):
    assert api.get("albums", q="twice")["total"] == 0
    files = album("Band", "Twice", ["Up", "Down"], ["rock1", "rock2"])
    files = {name: (piece, tags | {"albumartist": "Band"}) for name, (piece, tags) in files.items()}
    shelve(styles, tmp_path, files | {f"mirror/{name}": file for name, file in files.items()})
    with Library(db) as library:
        library.index(tmp_path / "music", jobs=1)
    assert api.titles(f"albums/{only(api, 'albums', 'twice')['id']}") == ["Up", "Down"]


@pytest.mark.parametrize(
    ("route", "typed", "meant"),
    [
        ("tracks", "tehcno bnad", "techno band"),
        ("tracks", "tehcno ba", "techno ba"),
        ("artists", "tecno", "techno"),
        ("albums", "ambiant", "ambient"),
    ],
)
def test_a_typo_is_forgiven_unless_the_exact_words_are_asked_for(api, route, typed, meant):
    right = api.get(route, q=meant)
    assert right[route]
    assert api.get(route, q=typed) == right | {"corrected": meant}
    assert api.get(route, q=typed, exact=True)[route] == []


def test_a_search_forgives_spaces_and_punctuation(api, db, styles, tmp_path):
    files = album("Power Cut", "Loud", ["Bolt"], ["rock1"])
    files |= album("Ann & Bo", "Mr. Blue's Trip", ["Duet"], ["piano1"])
    shelve(styles, tmp_path, files)
    with Library(db) as library:
        library.index(tmp_path / "music", jobs=1)
    for typed, meant, title in (
        ("powercut", "Power Cut", "Bolt"),
        ("ann and bo", "Ann & Bo", "Duet"),
        ("mrblues", "Mr. Blue's Trip", "Duet"),
        ("Loud: Bolt!", "loud bolt", "Bolt"),
    ):
        reply = api.get("tracks", q=typed)
        assert (reply["corrected"], [one["title"] for one in reply["tracks"]]) == (meant, [title])


def test_a_search_for_tracks_comes_in_pages(api):
    first, second = (api.get("tracks", q="band", offset=offset, count=6) for offset in (0, 6))
    assert (first["more"], second["more"]) == (True, False)
    assert first["tracks"] + second["tracks"] == api.get("tracks", q="band")["tracks"]


@pytest.mark.parametrize(
    ("route", "values", "status", "cause"),
    [
        ("artists/nobody", {}, 404, "that artist is not in the library"),
        ("albums/none/similar", {}, 404, "that album is not in the library"),
        ("albums", {"artist_id": "nobody"}, 404, "that artist"),
        ("artists", {"sort": "year"}, 400, "one of name, tracks, added"),
        ("artists", {"count": 501}, 400, "count"),
        ("albums", {"offset": -1}, 400, "offset"),
        ("albums", {"q": "x" * 201}, 400, "200 characters"),
        ("artists/nobody/similar", {"count": 51}, 400, "count"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(api, route, values, status, cause):
    assert cause in api.get(route, status, **values)["error"]
