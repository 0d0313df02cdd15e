"""What tags say: who is credited, which song it is, and which album."""

from pathlib import Path

import pytest

from playlister import Track
from playlister.metadata.albums import album_of, in_album_order
from playlister.metadata.credits import acts, credited
from playlister.metadata.titles import is_stock_title, song_of


@pytest.mark.parametrize(
    "tag",
    ["Alder feat. Birch", "Alder Feat Birch", "Alder ft. Birch", "Alder FT Birch",
     "Alder feat.Birch", "Alder featuring Birch", "Alder (feat. Birch)", "Alder [ft. Birch]",
     "Alder (with Birch)", "Alder; Birch", "Alder;Birch", "Alder, Birch", "Alder & Birch",
     "Alder and Birch", "Alder x Birch", "Alder/Birch", "Alder / Birch", "Alder + Birch",
     "Alder vs. Birch", "Alder with Birch", "Alder f/ Birch", "Alder、Birch", "Alder\\\\Birch",
     "The Alder & BÏRCH", "Alder, The; Birch (2)"],
)  # fmt: skip
def test_every_spelling_of_a_list_credits_both(tag):
    assert credited(tag) == ("alder", "birch")


def test_a_title_may_credit_guests():
    assert credited("Alder", "Dawn (feat. Birch & Cedar) [Live]") == ("alder", "birch", "cedar")
    assert credited("Alder", "A Feat of Clay") == ("alder",)


@pytest.mark.parametrize(
    "tag",
    [None, "", "Various Artists", "various", "VA", "V.A.", "V/A", "Unknown Artist",
     "[unknown]", "<Unknown>", "Verschiedene Interpreten", "Artiste inconnu",
     "Неизвестный исполнитель", "群星"],
)  # fmt: skip
def test_a_placeholder_credits_nobody(tag):
    assert credited(tag) == acts(tag) == ()


@pytest.mark.parametrize(
    ("first", "second"),
    [("Ray and His Orchestra", "Glenn and His Orchestra"), ("Sammy, Jr.", "Hank, Jr."),
     ("AC/DC", "DC"), ("Little Feat", "Little"), ("Mumford & Sons", "Angus & Sons"),
     ("!!!", "???")],
)  # fmt: skip
def test_strangers_share_no_credit(first, second):
    assert credited(first)
    assert set(credited(first)).isdisjoint(credited(second))


def test_an_act_keeps_its_whole_name():
    assert acts("Earth, Wind & Fire (feat. The Emotions)") == ("Earth, Wind & Fire", "The Emotions")


@pytest.mark.parametrize(
    "title",
    ["Dawn (2011 Remaster)", "DAWN [Remastered]", "Dawn - 2011 Remaster",
     "Dawn – Single Version", "Dawn (Radio Edit)", "Dawn (Mono) (Remastered 2009)",
     "Dawn Remastered 2011", "Dawn feat. Birch", "Dawn - Live / Remastered", "Dawn (Edit)",
     'Dawn (7" Version)', "Dawn!"],
)  # fmt: skip
def test_a_release_is_the_same_song(title):
    assert song_of(title) == "dawn"


def test_another_part_is_another_song():
    titles = ["Dawn", "Dawn (Part 2)", "Dawn (Reprise)", "Dawn - II. Largo - 1999 Remaster", "Live"]
    assert len({song_of(title) for title in titles} - {""}) == len(titles)


def test_stock_titles():
    stock = ["Intro", "II. Allegro ma non troppo", "Track 01", "Prélude", "Interlude (Remastered)"]
    assert all(map(is_stock_title, stock))
    assert not any(map(is_stock_title, ["Dawn", "Intro to Love", "Yesterday"]))


def track(path, **tags):
    return Track(path=Path(path), duration=1, **tags)


def test_an_album_spans_its_discs_and_no_namesake():
    first = album_of(track("/a/Hits/CD1/1.mp3", album="Hits (Disc 1)"))
    assert first == album_of(track("/a/Hits/Disc 2/1.mp3", album="HITS"))
    assert first != album_of(track("/b/Hits/1.mp3", album="Hits"))
    assert len({album_of(track(f"/{x}/1.mp3", album="Hits", album_artist="A")) for x in "ab"}) == 1
    assert album_of(track("/a/1.mp3", album="Unknown Album")) is album_of(track("/a/1.mp3")) is None


@pytest.mark.parametrize("discs", ["tags", "folders"])
def test_album_order_is_by_disc_and_then_track(discs):
    places = [(1, 2), (1, 10), (2, 1), (10, 1)]
    tracks = {
        (disc, number): track(
            f"/a/{number}.{disc}", album="A", track_number=number, disc_number=disc
        )
        if discs == "tags"
        else track(f"/a/CD{disc}/{number}", album="A", track_number=number)
        for disc, number in places[::-1]
    }
    assert list(in_album_order(tracks)) == places
