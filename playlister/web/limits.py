"""How much one request may ask for, and how much the server does at once."""

MAX_TRACKS = 500  # in a list, whether asked for or sent
MAX_OFFSET = 10_000_000  # into a list that is read a page at a time
MAX_PICKS = 20  # tracks that the radio chooses at once
MAX_SIMILAR_GROUPS = 50  # artists or albums
MAX_VALUES = 20  # seeds, words, or values of one filter
MAX_TEXT = 200  # characters
MAX_REQUEST_BYTES = 64 * 1024  # of the headers, and of the body
MAX_STREAMS = 12  # each holds a thread while it is open
THREADS = MAX_STREAMS + 12
