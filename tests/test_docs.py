"""The docs keep up with the code."""

import re
from pathlib import Path

import pytest
import write_reference

from playlister.cli.app import COMMANDS
from playlister.config import DEFAULTS
from playlister.features.descriptor import FAMILIES

ROOT = Path(__file__).parent.parent


def test_the_command_reference_is_current():
    assert write_reference.PAGE.read_text("utf-8") == write_reference.reference()


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_an_example_in_its_help(cli, command):
    assert f"Example: playlister {command}" in cli(command, "--help").out


@pytest.mark.parametrize(
    ("page", "names"), [("reference/settings", DEFAULTS), ("how-it-works/similarity", FAMILIES)]
)
def test_every_name_is_documented(page, names):
    text = (ROOT / "docs" / f"{page}.md").read_text("utf-8")
    assert [name for name in names if f"`{name}`" not in text] == []


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
        assert page.name == "README.md" or page.name in (ROOT / "README.md").read_text("utf-8")
