"""What a file's name and first bytes say that it is.

FFmpeg has the last word on audio. This decides whether to ask it, and whether a failure is
worth reporting: whatever looks like music is either indexed or listed as skipped.
"""

import re
from enum import Enum, auto

HEAD_BYTES = 512


class Kind(Enum):
    MEDIA = auto()
    UNSUPPORTED = auto()  # recorded sound for which FFmpeg's wheel has no decoder
    SCORE = auto()  # notes or a program to play them
    POSSIBLE = auto()  # it begins with a few bytes that any file might
    OTHER = auto()


def _suffixes(names: str) -> frozenset[str]:
    return frozenset(f".{name}" for name in names.split())


MEDIA_SUFFIXES = _suffixes(
    """8svx aa3 aac ac3 adts aif aifc aiff alac amr ape at3 au awb bwf caf dff dsf dts dtshd eac3
    ec3 f4a flac ircam latm loas m1a m2a m4a m4b m4p m4r mka mlp mp+ mp1 mp2 mp3 mpa mpc mpga
    nist oga ogg ogx oma omg opus qoa ra rf64 shn snd sox sph spx tak thd truehd tta voc vqf w64
    wav wave weba wma wv xwma
    3g2 3ga 3gp asf avi f4v flv m2ts m4v mkv mov mp4 mpeg mpg mts nut ogm ogv rm rmvb ts vob webm
    wmv"""
)
_UNSUPPORTED_SUFFIXES = _suffixes("aa aax aaxc aea bonk dss dst lqt ncm ofr ofs osq qmc3 rka")
_SCORE_SUFFIXES = _suffixes(
    """kar mid midi rmi xmf
    669 ahx it med mo3 mod mptm mtm okt s3m stm umx xm
    ay gbs gym hes kss minipsf nsf nsfe psf sid spc vgm vgz"""
)

_SIGNATURES = {
    Kind.MEDIA: rb"""ID3[\x02-\x04] | fLaC | OggS | (RIFF|RIFX|RF64|BW64)....(WAVE|AVI\x20|XWMA)
    | riff\x2e\x91 | FORM....(AIF|8SVX|16SV|MAUD) | \x1a\x45\xdf\xa3 | \x30\x26\xb2\x75
    | ....ftyp(?!hei|hev|mif|msf|avi|crx) | MAC\x20.[\x0e\x0f] | wvpk | TTA1 | MPCK | MP\+[\x07\x17]
    | DSD\x20\x1c | FRM8 | caff\0 | \.snd\0 | tBaK | ajkg | \#!AMR | FLV\x01 | \.RMF | \.ra\xfd
    | ea3\x03 | EA3\x01 | DTSHDHDR | NIST_1A | nut/multimedia | qoaf | \.SoX | XoS\. | TWIN\d{8}
    | Creative\x20Voice | \x64\xa3[\x01-\x04]\0 | \0[\x01-\x04]\xa3\x64 | APETAGEX""",
    Kind.UNSUPPORTED: rb"OFR[\x20X] | LA0[2-4] | LPAC | RKA7 | OSQ\x20 | \0BONK | CTENFDAM",
    Kind.SCORE: rb"MThd | RIFF....RMID | Extended\x20Module: | IMPM | [PR]SID\0 | NESM\x1a | SNES-",
    # The sync words of MPEG audio, AC-3, DTS, LOAS, MLP and TrueHD, and MPEG's two containers.
    Kind.POSSIBLE: rb"""\xff[\xe2\xe3\xf0-\xfd] | \x0b\x77 | \x7f\xfe\x80\x01 | \xfe\x7f\x01\x80
    | \x1f\xff\xe8\0 | \xff\x1f\0\xe8 | \x56[\xe0-\xff] | ....\xf8\x72\x6f[\xba\xbb]
    | \0\0\x01\xba | (\x47.{187}){2}\x47 | (....\x47.{187}){2} | MAC\x20 | MP\+ | ADIF""",
}


def kind_of(suffix: str, head: bytes) -> Kind:
    """Judge a file by its suffix, such as ".mp3", and its first HEAD_BYTES."""
    suffix = suffix.lower()
    if suffix == ".wvc":  # WavPack's correction file begins like the audio that it goes with
        return Kind.OTHER
    matches = (k for k, form in _SIGNATURES.items() if re.match(form, head, re.VERBOSE | re.DOTALL))
    by_content = next(matches, Kind.OTHER)
    if suffix in _UNSUPPORTED_SUFFIXES or by_content is Kind.UNSUPPORTED:
        return Kind.UNSUPPORTED
    if suffix in MEDIA_SUFFIXES or by_content is Kind.MEDIA:
        return Kind.MEDIA
    if suffix in _SCORE_SUFFIXES:  # camcorders write MPEG video as .mod
        return Kind.MEDIA if by_content is Kind.POSSIBLE else Kind.SCORE
    return by_content
