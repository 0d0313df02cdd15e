"""The page, in Debian's Chromium."""

import re
import shutil
import threading
from pathlib import Path

from audio_files import tune, write_audio
from browser_steps import PATIENCE, SOUNDING, expect, finish, press, titles, until

from playlister import Library
from playlister.web import scan


def test_search_hear_and_seek_a_native_track_and_a_converted_one(visit):
    page = visit("search?q=techno")
    elapsed, position = page.locator(".elapsed"), page.get_by_label("Position")
    for typed, title in (("band rock 3", "rock 3"), ("wind", "Windows song")):
        page.get_by_role("searchbox").fill(typed)
        expect(titles(page)).to_have_text([title])
        press(page, f"Play {title}")
        until(page, f"{SOUNDING}?.currentTime")
        assert page.evaluate("navigator.mediaSession.metadata.title") == title

        page.keyboard.press("k")  # pauses, so that only a seek can move the time
        position.fill("11.5")
        page.keyboard.press("j")  # ten seconds back from where the audio really is
        expect(elapsed).to_have_text("0:01")
        position.fill("11.9")
        press(page, "Play")
        expect(elapsed).to_have_text(re.compile("0:1[2-9]"))
    expect(page.locator("#player img.loaded")).to_be_visible()


def test_a_list_plays_through_and_past_a_track_that_fails(slowly, visit, api):
    page = visit(
        "playlist?length=3&" + "&".join(f"seed={api.id(t)}" for t in ("High", "Low", "Wind"))
    )
    page.route(re.compile(f"{api.id('Low')}/audio"), lambda route: route.fulfill(status=404))
    press(page, "Play High part")
    finish(page)
    expect(page.locator("#player strong")).to_have_text("Windows song")
    expect(page.locator("#notices")).to_contain_text("“Low part” cannot be played")


def test_a_title_becomes_the_seed_and_the_back_button_returns(visit, api):
    page = visit(f"similar?seed={api.id('rock 1')}")
    neighbours = api.titles(f"tracks/{api.id('rock 1')}/similar")
    expect(titles(page)).to_have_text(neighbours)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text(neighbours[1])
    page.go_back()
    expect(page.locator("h1")).to_have_text("rock 1")

    press(page, f"Like {neighbours[0]}")
    expect(page.locator("main [aria-pressed=true]")).to_have_accessible_name(
        f"Like {neighbours[0]}"
    )
    assert [one["like"] for one in api.get("feedback")["judgements"]] == [True]


def test_make_edit_and_download_a_playlist(visit, api):
    page = visit("playlist")
    page.get_by_role("combobox", name="Start from").fill("piano 1")
    page.get_by_role("option", name="piano 1").click()
    page.get_by_label("Length").fill("5")
    first, second, third, fourth, fifth = made = api.titles(
        "playlist", seed=api.id("piano 1"), length=5
    )
    expect(titles(page)).to_have_text(made)

    grips = page.locator(".grip")
    grips.nth(0).drag_to(grips.nth(2))
    grips.nth(4).press("ArrowUp")
    press(page, f"Remove {third}")
    expect(titles(page)).to_have_text([second, first, fifth, fourth])
    press(page, f"Replace {fifth}")
    expect(titles(page).nth(2)).not_to_have_text(fifth)
    edited = titles(page).all_text_contents()
    assert edited[2] not in made

    page.get_by_label("Length").fill("2")
    expect(titles(page)).to_have_count(2)
    page.go_back()
    page.reload()
    expect(titles(page)).to_have_text(edited)

    page.get_by_text("Save").click()
    with page.expect_download() as download:
        page.get_by_text("Download M3U8").click()
    assert download.value.suggested_filename == "From piano 1.m3u8"
    text = Path(download.value.path()).read_text()
    assert re.findall(r"#EXTINF:\d+,(?:.* - )?(.*)", text) == edited


def test_a_word_starts_a_playlist_that_goes_to_subsonic(supysonic, visit):
    page = visit("")
    page.get_by_role("link", name="ambient", exact=True).click()
    page.get_by_text("Filters").click()
    page.get_by_label("Genre", exact=True).fill("piano")
    page.keyboard.press("Tab")
    expect(titles(page)).to_have_text([re.compile("piano")] * 3)
    page.get_by_text("Save").click()
    expect(page.get_by_text("Send to Subsonic")).to_be_visible()
    expect(page.get_by_text("Send to MPD")).to_have_count(0)
    page.get_by_text("Send to Subsonic").click()
    expect(page.locator("#notices")).to_have_text("Sent 3 tracks to the server.")
    sent = [f"piano/{title.replace(' ', '')}.flac" for title in titles(page).all_text_contents()]
    assert supysonic.playlists() == {"Ambient": sent}


def test_the_map_names_and_plays_the_point_under_the_pointer(visit, api):
    page = visit(f"map?show={api.id('techno 2')}")
    card = page.locator(".card strong")
    expect(card).to_have_text("techno 2")
    page.get_by_role("application").press("Enter")  # the point nearest the centre
    expect(page.locator("#player strong")).not_to_be_empty()
    expect(card).to_have_text(title := page.locator("#player strong").text_content())

    box = page.locator(".card").bounding_box()
    point = box["x"] + box["width"] / 2, box["y"] + box["height"] + 22
    page.mouse.move(*point)
    page.mouse.wheel(0, -600)  # what is under the pointer stays there
    expect(card).to_be_hidden()
    page.mouse.move(point[0] + 1, point[1])
    expect(card).to_have_text(title)


def test_the_map_offers_to_be_drawn_again_when_one_track_replaces_another(
    visit, blank, db, tmp_path, no_workers
):
    def index_only(number):
        shutil.rmtree(tmp_path / "new", ignore_errors=True)
        write_audio(tmp_path / "new" / f"{number}.flac", tune(number, 3))
        with Library(db) as library:
            library.index(tmp_path / "new", prune=True)

    index_only(1)
    blank.clock.install()
    page = visit("map")
    expect(page.get_by_role("application")).to_be_visible()
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 60"))
    index_only(2)
    page.clock.resume()
    page.clock.fast_forward(5000)
    expect(page.locator(".redraw")).to_be_visible()


def test_the_maps_card_waits_for_the_pointer_and_feedback_asks_for_no_new_map(visit, api, blank):
    blank.clock.install()
    page = visit(f"map?show={api.id('techno 2')}")
    card = page.locator(".card")
    expect(card).to_contain_text("techno 2")
    api.post("never", track=api.id("rock 1"), never=True)
    with page.expect_response("**/map*"):  # which the page reads once it sees the change
        page.clock.fast_forward(5000)
    expect(page.locator(".redraw")).to_have_count(0)

    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 60"))
    page.mouse.move(600, 100)  # away from the dot, and then onto the card
    card.get_by_role("link", name="The techno band").hover()
    page.clock.run_for(1000)
    card.get_by_role("link", name="The techno band").click()
    expect(page.locator("h1")).to_have_text("The techno band")


def test_a_first_run_shows_its_progress_and_then_a_later_index(blank, serve, tmp_path, monkeypatch):
    seen, advance = threading.Event(), scan.Scan._advance

    def held_up(self, done, total):
        advance(self, done, total)
        seen.wait(PATIENCE / 1000)

    monkeypatch.setattr(scan.Scan, "_advance", held_up)
    blank.clock.install()
    write_audio((music := tmp_path / "music") / "first.flac", tune(1))
    blank.goto(serve(db := tmp_path / "new.db", folders=[music], jobs=1))
    expect(blank.locator("#indexing")).to_contain_text("0 of 1 file")
    seen.set()
    expect(titles(blank)).to_have_text(["first"])
    expect(blank.locator("#indexing")).to_be_hidden()

    write_audio(music / "second.flac", tune(2))
    with Library(db) as library:
        library.index(jobs=1)
    blank.clock.fast_forward(5000)  # to the page's next look at the library
    expect(titles(blank)).to_have_text(["second", "first"])
    expect(blank.locator(".mix strong").first).to_have_text("Daily Mix 1")
