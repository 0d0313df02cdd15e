"""The page's artists and albums, its second thoughts, and how it looks."""

import re

import pytest
from browser_steps import choose, expect, now_playing, pause, press, titles, until

pytestmark = pytest.mark.usefixtures("slowly")

# The texts whose contrast with what lies behind them is below 4.5, and what sticks out sideways.
FLAWS = """() => {
  const paint = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  const luminance = (colours) => {
    for (paint.fillStyle of colours) paint.fillRect(0, 0, 1, 1);
    const linear = (v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
    const [r, g, b] = [...paint.getImageData(0, 0, 1, 1).data].map((v) => linear(v / 255));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const flaws = [];
  for (const element of document.querySelectorAll("body *")) {
    if (!element.checkVisibility({ opacityProperty: true })) continue;
    const styles = [];
    for (let one = element; one; one = one.parentElement) styles.unshift(getComputedStyle(one));
    const own = styles.at(-1);
    const { left, right } = element.getBoundingClientRect();
    const isOutside = own.display !== "inline" && (left < -0.5 || right > innerWidth + 0.5);
    const scrolls = own.overflowX === "auto" && element.scrollWidth > element.clientWidth;
    if (isOutside || scrolls) flaws.push(`overflow: ${element.outerHTML.slice(0, 80)}`);

    const hasText = [...element.childNodes].some((node) => node.data?.trim());
    if (!hasText && !element.placeholder) continue;
    const ink = element.placeholder ? getComputedStyle(element, "::placeholder") : own;
    const opacity = [...styles.slice(0, -1), ink].reduce((all, style) => all * style.opacity, 1);
    const behind = styles.map((style) => style.backgroundColor);
    const colour = `color-mix(in srgb, ${ink.color} ${100 * opacity}%, transparent)`;
    const ratio = luminance(behind) / luminance([...behind, colour]);
    if (Math.max(ratio, 1 / ratio) < 4.5) flaws.push(`faint: ${element.outerHTML.slice(0, 80)}`);
  }
  return flaws;
}"""


def test_names_lead_to_artists_and_albums_and_on_to_similar_ones(visit):
    page = visit("search?q=tehcno")
    expect(page.locator("h1")).to_have_text("“techno”")
    expect(page.locator(".tile strong")).to_have_text(["The techno band", "techno album"])
    page.locator(".track").first.get_by_role("link", name="techno album").click()
    expect(page.locator("h1")).to_have_text("techno album")
    expect(titles(page)).to_have_text(["techno 1", "techno 2", "techno 3"])
    expect(page.locator("section", has_text="Similar albums").locator(".tile")).to_have_count(3)
    press(page, "Play")
    page.locator("#player").get_by_role("link", name="The techno band").click()
    expect(page.locator("h1")).to_have_text("The techno band")
    page.locator("section", has_text="Similar artists").get_by_text("The rock band").click()
    page.get_by_role("link", name="Make a playlist").click()
    expect(page.locator("h1")).to_have_text("From The rock band")
    expect(titles(page).first).to_contain_text("rock")


def test_each_act_in_a_tag_or_a_sentence_is_a_link(visit):
    parts = visit("queue").evaluate(
        """async () => {
          const { withArtistLinks } = await import("./page/common/links.js");
          const artists = ["Air", "Air (Live)", "A$AP", "+/-"].map((name, id) => ({ id, name }));
          const parts = withArtistLinks("Airy, with Air (Live), A$AP feat. +/- and Air", artists);
          return parts.filter((part) => part.hash).map((link) => link.text + link.hash.at(-1));
        }"""
    )
    assert parts == ["Air (Live)1", "A$AP2", "+/-3", "Air0"]


def test_a_list_is_sorted_narrowed_and_paged(visit):
    page = visit("albums?page=2")
    page.get_by_role("link", name="Previous page").click()
    names = page.locator(".tile strong")
    expect(names.first).to_have_text("ambient album")
    page.get_by_label("Sort by").select_option("year")
    expect(names.first).to_have_text("techno album")
    page.get_by_label("Find an album").fill("pian")
    expect(names).to_have_text(["piano album"])
    press(page, "Play piano album")
    expect(now_playing(page)).to_have_text("piano 1")


def test_feedback_is_taken_back(visit, api):
    page = visit(f"similar?seed={api.id('rock 1')}")
    like = page.get_by_role("button", name="Like rock 2", exact=True)
    held = []
    page.route("**/feedback/undo", lambda route: held.append(route))
    like.click()
    expect(like).to_have_attribute("aria-pressed", "true")
    expect(like).not_to_have_attribute("aria-busy", "true")
    like.click()
    expect(like).to_have_attribute("aria-busy", "true")
    until(page, lambda: held)[0].continue_()
    expect(like).to_have_attribute("aria-pressed", "false")
    page.unroute("**/feedback/undo")
    assert api.get("feedback")["judgements"] == []

    press(page, "Dislike rock 2")
    choose(page, "rock 3", "Never play")
    expect(page.locator(".never .title")).to_have_text(["rock 3"])
    page.get_by_role("link", name="Settings").click()
    expect(titles(page)).to_have_text(["rock 3", "rock 2"])
    press(page, "Allow rock 3")
    expect(titles(page)).to_have_count(1)
    press(page, "Dislike rock 2")
    expect(titles(page)).to_have_count(0)
    assert api.get("feedback") == {"judgements": [], "never": []}


def test_a_removal_is_undone_and_steering_does_not_lose_the_edits(visit, api):
    made = api.titles("playlist", seed=api.id("rock 1"), length=6)
    page = visit(f"playlist?seed={api.id('rock 1')}&length=4")
    press(page, f"Remove {made[1]}")
    page.keyboard.press("u")
    expect(titles(page)).to_have_text(made[:4])

    press(page, f"Remove {made[1]}")
    page.locator(".grip").nth(2).press("ArrowUp")
    page.get_by_label("Length").fill("5")
    expect(titles(page)).to_have_text([made[0], *made[2:]])
    with page.expect_request(re.compile("mode=radius")):
        page.get_by_label("How it moves on").select_option("radius")
    page.get_by_role("link", name="Restore my edits").click()
    expect(titles(page)).to_have_text([made[0], made[3], made[2]])
    expect(page.get_by_label("Length")).to_have_value("4")
    expect(page.get_by_text("Restore my edits")).to_have_count(0)


def test_every_colour_on_the_map_is_in_its_legend(visit, api, monkeypatch):
    monkeypatch.setattr("playlister.library.tsne_map._GROUPS", 2)
    drawn, page = api.get("map"), visit("map")
    keys = page.locator(".legend button")
    expect(keys).to_have_text([*drawn["names"], "anything else"])
    colours = keys.evaluate_all("keys => keys.map((key) => key.style.getPropertyValue('--colour'))")
    assert colours == ["var(--group-0)", "var(--group-1)", "var(--ungrouped)"]


def test_every_view_fits_a_phone_and_can_be_read_in_both_themes(visit, api, hostile):
    track, album = api.id("onerror"), api.get("albums")["albums"][0]["id"]
    artist = api.get("artists", q="onerror")["artists"][0]["id"]
    api.post("feedback", seed=track, track=api.id("rock 1"), like=True)
    api.post("never", track=api.id("techno 1"), never=True)
    page = visit(f"similar?seed={track}")
    longer = api.id("Windows")  # whose sound stands in, so that the track does not end
    page.route("**/audio", lambda r: r.continue_(url=r.request.url.replace(track, longer)))
    press(page, "Radio")
    pause(page)
    views = [
        "",
        "artists",
        "albums",
        f"artist?id={artist}",
        f"album?id={album}",
        "search?q=onerror",
    ]
    views += [f"similar?seed={track}", f"playlist?seed={track}&year=1900-", "queue", "played"]
    for address in [*views, "settings", "map"]:
        visit(address)
        until(page, "!document.querySelector('main').ariaBusy && document.querySelector('h1')")
        expect(page.get_by_text(hostile, exact=True).filter(visible=True).first).to_be_visible()
        assert page.locator("img[src=x], body script").count() == 0
        for width, theme in ((360, "light"), (360, "dark"), (1200, "dark"), (1200, "light")):
            page.set_viewport_size({"width": width, "height": 700})
            page.emulate_media(color_scheme=theme, reduced_motion="reduce")
            assert page.evaluate(FLAWS) == [], (address, width, theme)
