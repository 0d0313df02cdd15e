"""File name extensions. They decide only whether a failure is worth reporting."""

_AUDIO = """aac ac3 aif aifc aiff alac amr ape au caf dff dsf dts eac3 flac m4a m4b m4p mka mlp mp1
mp2 mp3 mpa mpc mpga oga ogg oma opus ra rf64 shn spx tak thd tta w64 wav wave weba wma wv"""
_VIDEO = "3gp asf avi flv m2ts m4v mkv mov mp4 mpeg mpg mts ogv rm ts vob webm wmv"
# Music that FFmpeg's wheel cannot play; the user should hear that it was left out.
_SCORES = "it mid midi mod s3m xm"

MEDIA_SUFFIXES = frozenset(f".{name}" for name in f"{_AUDIO} {_VIDEO}".split())
SCORE_SUFFIXES = frozenset(f".{name}" for name in _SCORES.split())
