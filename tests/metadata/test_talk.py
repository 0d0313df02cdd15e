import pytest

from playlister.metadata.talk import is_talk_genre


@pytest.mark.parametrize(
    "tag",
    [
        "Audiobook", "AUDIO BOOKS", "Podcast", "Speech", "Spoken Word", "Books & Spoken", "Hörbuch",
        "Hoerspiel", "Fantasy; Audiobook", "Comedy/Talk", "Audio Theatre", "Stand-Up", "Ljudbok",
        "Аудиокнига", "Kinderhörspiel", "Sachhörbuch",
    ],
)  # fmt: skip
def test_genres_of_talk(tag):
    assert is_talk_genre(tag)


@pytest.mark.parametrize("tag", ["", "Talking Blues", "Talk Box", "Dub Poetry", "Songbook", "Rap"])
def test_genres_of_music(tag):
    assert not is_talk_genre(tag)
