"""The page as a player: its queue, its radio and its memory."""

import pytest
from audio_files import sine, write_audio
from browser_steps import (
    SOUNDING,
    choose,
    expect,
    finish,
    now_playing,
    pause,
    press,
    titles,
    until,
    up_next,
)

from playlister import Library

pytestmark = pytest.mark.usefixtures("slowly")


def test_the_queue_is_built_while_browsing_then_rearranged_and_restored(visit):
    page = visit("search?q=rock")
    press(page, "Play rock 2")
    pause(page)
    page.get_by_label("Position").fill("5")
    page.get_by_role("searchbox").fill("piano")
    choose(page, "piano 1", "Add to queue")
    choose(page, "piano 2", "Play next")
    choose(page, "piano 3", "Add to queue")
    page.keyboard.press("q")
    expect(up_next(page)).to_have_text(["piano 2", "rock 3", "piano 1", "piano 3"])

    page.locator(".grip").nth(0).drag_to(page.locator(".grip").nth(1))
    page.locator(".grip").nth(3).press("ArrowUp")
    press(page, "Remove piano 2")
    expect(up_next(page)).to_have_text(["rock 3", "piano 3", "piano 1"])
    press(page, "Undo")
    page.reload()
    expect(up_next(page)).to_have_text(arranged := ["rock 3", "piano 2", "piano 3", "piano 1"])
    expect(now_playing(page)).to_have_text("rock 2")
    expect(page.locator(".elapsed")).to_have_text("0:05")
    assert page.evaluate("audios.every((audio) => audio.paused)")

    page.get_by_role("searchbox").fill("techno")
    press(page, "Play techno 1")
    press(page, "Undo")
    pause(page)
    page.keyboard.press("q")
    expect(up_next(page)).to_have_text(arranged)


def test_the_next_track_is_loaded_ahead_and_plays_are_recorded(visit, api):
    page = visit("search?q=rock")
    press(page, "Play rock 1")
    ahead = f"audios.find((audio) => audio.src.includes('{api.id('rock 2')}'))"
    until(page, f"{ahead}?.readyState === 4")
    page.evaluate(f"window.loaded = {ahead}")
    finish(page)
    until(page, "loaded.played.length")
    pause(page)
    page.get_by_label("Position").fill("1")
    page.keyboard.press("n")
    pause(page)
    until(page, lambda: api.titles("plays") == ["rock 3", "rock 1"])
    page.get_by_role("link", name="Library").click()
    lately = page.locator("section", has_text="Played lately").locator("strong")
    expect(lately).to_have_text(["rock 3", "rock 1"])


def test_a_radio_stays_ahead_and_chooses_again_after_an_early_skip(visit, api):
    page = visit("search?q=piano")
    press(page, "Start radio from piano 3")
    pause(page)
    page.keyboard.press("q")
    expect(up_next(page)).to_have_count(5)
    page.get_by_label("Position").fill("1")
    with page.expect_response(lambda r: 'skipped":["' in (r.request.post_data or "")) as steered:
        page.keyboard.press("n")
    assert steered.value.request.post_data_json["skipped"] == [api.id("piano 3")]
    pause(page)
    expect(up_next(page)).to_have_count(5)
    assert not up_next(page).first.text_content().startswith("piano")

    press(page, "Keep playing when the queue ends")
    expect(up_next(page)).to_have_count(0)


def test_one_click_starts_a_radio_from_a_word_an_artist_or_an_album(visit, api):
    for plural, style in (("artists", "rock"), ("albums", "techno")):
        page = visit(f"{plural[:-1]}?id={api.get(plural, q=style)[plural][0]['id']}")
        expect(page.locator("h1")).to_contain_text(style)
        press(page, "Radio")
        expect(now_playing(page)).to_contain_text(style)
    page.keyboard.press("q")
    page.get_by_role("link", name="techno album radio").click()
    expect(page.locator("h1")).to_have_text("techno album")
    press(visit(""), "Start ambient radio")
    page.keyboard.press("q")
    expect(page.locator("main header")).to_contain_text("Ambient radio")
    expect(up_next(page)).to_have_count(5)


def test_a_list_that_ends_can_carry_on(visit):
    page = visit("search?q=techno")
    press(page, "Play techno 3")
    finish(page)
    press(page, "Keep playing")
    expect(now_playing(page)).not_to_have_text("techno 3")

    page.get_by_role("searchbox").fill("techno 3")
    press(page, "Play techno 3")  # from now on, it carries on unasked
    expect(now_playing(page)).to_have_text("techno 3")
    finish(page)
    expect(now_playing(page)).not_to_have_text("techno 3")


def test_loudness_is_evened_out_until_that_is_turned_off(visit, db, tmp_path):
    write_audio(tmp_path / "new" / "Shout.flac", sine(440, 30), replaygain_track_gain="-6.02 dB")
    quiet = sine(330, 30, amplitude=0.1)
    write_audio(tmp_path / "new" / "Murmur.flac", quiet, replaygain_track_gain="6.02 dB")
    with Library(db) as library:
        library.index(tmp_path / "new", jobs=1)
    page = visit("search?q=murmur")
    press(page, "Play Murmur")
    assert until(page, "amplifiers[0]?.gain.value") == pytest.approx(2, abs=0.01)
    page.get_by_role("searchbox").fill("shout")
    press(page, "Play Shout")
    until(page, f"Math.abs({SOUNDING}?.volume - 0.5) < 0.01")
    page.get_by_role("link", name="Settings").click()
    page.get_by_label("Even out loudness").uncheck()
    assert page.evaluate("audios.at(-1).volume") == 1


def test_keys_do_not_press_what_was_last_clicked_but_do_press_what_was_tabbed_to(visit, api):
    page = visit(f"playlist?length=6&seed={api.id('ambient 3')}")
    press(page, "Play")
    for count, key in ((5, "Enter"), (4, "Space")):
        page.locator(".track").nth(2).get_by_role("button", name="Remove").click()
        page.keyboard.press(key)
        expect(titles(page)).to_have_count(count)
    expect(page.locator("#player .main-button")).to_have_accessible_name("Play")

    page.locator(".track").nth(2).get_by_role("button", name="Replace").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    expect(titles(page)).to_have_count(3)
    for key in ("Tab", "Enter", "ArrowDown", "Enter"):  # the menu's second item
        page.keyboard.press(key)
    last = titles(page).last.text_content()
    expect(page.locator("#notices")).to_contain_text(f"“{last}” will play at the end")
    second = titles(page).nth(1).text_content()
    page.keyboard.press("q")
    expect(up_next(page)).to_have_text([second, last, last])  # the queue kept up with the edits
