"""Work out the code page of text that does not state one.

Tags are too short for statistical detectors, so this goes by spelling. Text stays Western
(Windows-1252, a superset of Latin-1) while each word could be from a Western language. Failing
that, it is repaired if exactly one other code page gives well-formed words.
"""

import codecs
import re
import unicodedata
from collections.abc import Callable, Collection, Sequence

WESTERN = "cp1252"
UNCLEAR = "the encoding of its text is unclear; set code_page in your config"

_DOUBLE_BYTE = ("gbk", "gb18030", "cp932", "shift_jis", "cp949", "cp950", "big5")
_ID3V1_BYTES = 30
_WESTERN_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ",  # French
    "äöüßé",  # German
    "áéíñóúü",  # Spanish
    "áâãàçéêíóôõúü",  # Portuguese
    "àèéìíîòóùú",  # Italian, Gaelic
    "àçéèíïòóúü",  # Catalan
    "éèëïóöü",  # Dutch
    "æøåéèêóòôü",  # Danish, Norwegian
    "åäöéüõšž",  # Swedish, Finnish, Estonian
    "áðéíóúýþæöø",  # Icelandic, Faroese
)
_CENTRAL_ALPHABETS = (
    "áčďéěíňóřšťúůýž",  # Czech
    "áäčďéíĺľňóôŕšťúýž",  # Slovak
    "ąćęłńóśźż",  # Polish
    "čćđšž",  # Croatian, Serbian, Slovene
    "áéíóöőúüű",  # Hungarian
    "ăâîşţ",  # Romanian
)
_PUNCTUATION = "\xa0‘’‚“”„«»–—…•·´°©®™§№±×€"
_WESTERN_SIGNS = "¡¿£¥¢½¼¾²³¹ªºµ"
_WORD = re.compile(rf"(?:[A-Za-z]|[^\x00-\x7f{_PUNCTUATION}])+")


def decode_legacy(texts: Sequence[bytes], code_page: str | None = None) -> tuple[list[str], bool]:
    """Decode strings that share one unknown encoding.

    `code_page` is the user's choice for the cases that spelling cannot settle. Also returns
    whether the result is in doubt: it looks wrong, and no single repair stood out.
    """
    # A later tagger may have rewritten some of them in UTF-8.
    legacy = {text for text in texts if not _is_mostly_utf8(text)}
    if not legacy:
        return [_decode(text, "utf-8", "replace") for text in texts], False
    page = _choose(legacy, code_page)
    if page != WESTERN and (of_all := _choose(texts, code_page)) in _DOUBLE_BYTE:
        legacy, page = set(texts), of_all  # a sign or two of these can be UTF-8 by chance
    decoded = [
        _decode(text, page or WESTERN) or text.decode("latin-1")
        if text in legacy
        else _decode(text, "utf-8", "replace")
        for text in texts
    ]
    return decoded, page is None


def _is_mostly_utf8(data: bytes) -> bool:
    """A stray byte, or a letter cut in half by a length limit, must not spoil the rest."""
    if data.isascii():
        return True
    signs = [sign for sign in data.decode("utf-8", "surrogateescape") if not sign.isascii()]
    return 2 * sum("\udc80" <= sign <= "\udcff" for sign in signs) < len(signs)


def _choose(texts: Collection[bytes], preferred: str | None) -> str | None:
    def read_as(page: str) -> str:
        lines = [_decode(text, page) for text in texts if text]
        return "\n".join(lines) if all(lines) else ""

    preferred_text = read_as(preferred) if preferred else ""
    if preferred and preferred_text and _CHECKS.get(preferred, _is_well_formed)(preferred_text):
        return preferred
    if _is_western(b"\n".join(texts).decode(WESTERN, "replace")):
        return WESTERN
    candidates = [page for page, fits in _CHECKS.items() if fits(read_as(page))]
    if len(candidates) == 1:
        return candidates[0]
    return preferred if preferred_text else None


def _decode(data: bytes, page: str, errors: str = "strict") -> str:
    """The text, or "" if it is not in this code page. ID3v1 may have cut its last sign in half."""
    try:
        return codecs.getincrementaldecoder(page)(errors).decode(data, len(data) != _ID3V1_BYTES)
    except UnicodeError:
        return ""


def _foreign_words(text: str) -> list[str]:
    return [word for word in _WORD.findall(text) if not word.isascii()]


def _accents(word: str) -> set[str]:
    return {letter for letter in word.lower() if not letter.isascii()}


def _is_western(text: str) -> bool:
    def fits(word: str) -> bool:
        word = word.strip(_WESTERN_SIGNS)
        if len(word) > 2 and not any(letter.isascii() for letter in word):
            return False
        return any(_accents(word) <= set(alphabet) for alphabet in _WESTERN_ALPHABETS)

    return all(map(fits, _foreign_words(text)))


def _is_central_european(text: str) -> bool:
    words = _foreign_words(text)
    return (
        bool(words)
        and all(len(word) < 3 or any(map(str.isascii, word)) for word in words)
        and any(_accents("".join(words)) <= set(alphabet) for alphabet in _CENTRAL_ALPHABETS)
    )


def _is_cyrillic(text: str) -> bool:
    words = _foreign_words(text)
    shape = re.compile("[А-ЯЁЄІЇҐЎЂЈЉЊЋЏ]?[а-яёєіїґўђјљњћџ]*|[А-ЯЁЄІЇҐЎЂЈЉЊЋЏ]+")
    return any(len(word) > 2 for word in words) and all(map(shape.fullmatch, words))


def _is_mostly_common(text: str, page: str, lead_bytes: Sequence[int]) -> bool:
    """Whether a double-byte text keeps to the rows of its code page that hold everyday signs."""
    codes = [sign.encode(page, "replace") for sign in text if not sign.isascii()]
    common = sum(len(code) == 2 and code[0] in lead_bytes for code in codes)
    return len(codes) > 1 and common > 0.55 * len(codes)


def _is_chinese(text: str) -> bool:
    # Korean has the same bytes, but only from the first half of these rows.
    signs = [sign.encode("gbk") for sign in text if "\u4e00" <= sign <= "\u9fff"]
    may_be_korean = len(signs) > 9 and all(0xB0 <= sign[0] <= 0xC8 for sign in signs)
    return not may_be_korean and _is_mostly_common(text, "gb2312", [0xA1, 0xA3, *range(0xB0, 0xD8)])


def _is_well_formed(text: str) -> bool:
    """Whether no word holds a symbol, or mixes the Latin script with another."""

    def fits(word: str) -> bool:
        scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
        return word.isalpha() and (len(scripts) == 1 or "LATIN" not in scripts)

    return all(map(fits, _foreign_words(text)))


_CHECKS: dict[str, Callable[[str], bool]] = {
    "cp1250": _is_central_european,
    "cp1251": _is_cyrillic,
    "gbk": _is_chinese,
    "cp932": lambda text: _is_mostly_common(text, "cp932", range(0x81, 0x99)),
}
