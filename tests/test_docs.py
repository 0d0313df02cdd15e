"""The docs keep up with the code."""

import re
from dataclasses import fields
from pathlib import Path

import pytest
import typer
import write_reference

from playlister import Filters, Library, Track
from playlister.cli.app import COMMANDS, build_app
from playlister.cli.guesses import options_of
from playlister.config import DEFAULTS
from playlister.features.descriptor import FAMILIES
from playlister.features.style.words import WORDS

ROOT = Path(__file__).resolve().parent.parent
README = ROOT / "README.md"
PAGES = sorted((ROOT / "docs").rglob("*.md"))


def test_the_command_reference_is_current():
    assert write_reference.PAGE.read_text("utf-8") == write_reference.reference()


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_an_example_in_its_help(cli, command):
    assert f"Example: playlister {command}" in cli(command, "--help").out


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("reference/settings", DEFAULTS),
        ("reference/output", [field.name for field in fields(Track)]),
        ("reference/python", [name for name in vars(Library) if name[0] != "_"]),
        ("reference/seeds-and-filters", [f"--{f.name.replace('_', '-')}" for f in fields(Filters)]),
        ("reference/seeds-and-filters", WORDS),
        ("how-it-works/similarity", FAMILIES),
    ],
)
def test_every_name_is_documented(page, names):
    text = (ROOT / "docs" / f"{page}.md").read_text("utf-8")
    assert [name for name in names if f"`{name}`" not in text] == []


def test_the_commands_that_the_docs_only_show_have_real_options():
    """Those without output are not run, since they name music or players that tests lack."""
    commands = typer.main.get_group(build_app()).commands
    text = "\n".join(page.read_text("utf-8") for page in [README, *PAGES])
    shown = re.findall(r"(?m)(?:^|`)playlister ([a-z-]+) ([^`|#\n]*)", text)
    unknown = [
        f"{name} {option}"
        for name, rest in shown
        if name in commands
        for option in re.findall(r"(?<!\S)--?[a-z][a-z-]*", rest)
        if option not in options_of(commands[name])
    ]
    assert len(shown) > 50
    assert unknown == []


def prose_of(page):
    return re.sub(r"(?ms)^```.*?^```$", "", page.read_text("utf-8"))


def links_of(page):
    """Each link to a file of the project: the file, and the anchor or ""."""
    targets = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose_of(page))
    return [((page.parent / (name or page.name)).resolve(), anchor) for name, anchor in targets]


def anchors_of(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose_of(page))
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_links_lead_to_a_file_and_a_heading():
    broken = [
        f"{page.relative_to(ROOT)}: {target.name}#{anchor}"
        for page in [README, *PAGES]
        for target, anchor in links_of(page)
        if not target.exists() or (anchor and anchor not in anchors_of(target))
    ]
    assert broken == []


def test_the_readme_lists_every_page():
    assert set(PAGES) - {target for target, _ in links_of(README)} == set()


def test_each_guide_leads_to_the_next_one_in_the_readme():
    listed = re.findall(r"(?m)^\| \d+ \| \[.*\]\(docs/guides/(.*?)\)", prose_of(README))
    guides = ROOT / "docs" / "guides"
    assert sorted(listed) == sorted(page.name for page in guides.iterdir())
    following = [re.findall(r"(?m)^Next: \[.*\]\((.*)\)", prose_of(guides / n)) for n in listed]
    assert following == [*([name] for name in listed[1:]), []]
