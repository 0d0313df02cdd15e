import sys

from playlister.errors import install_command


def test_a_missing_extra_is_added_the_way_playlister_was_installed(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    assert install_command("flask") == "pip install flask"
    (tmp_path / "pipx_metadata.json").touch()
    assert install_command("flask") == "pipx inject playlister flask"
