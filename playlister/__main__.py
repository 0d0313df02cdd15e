import gc
import sys

from playlister.processes import prefer_one_thread

# These take many small matrix products, often while `index` fills the cores.
_QUERIES = {"similar", "playlist", "radio", "tracks", "mixes", "serve", "feedback"}


def main() -> None:
    # Imports make many objects and no garbage, and Python would search them all again at exit.
    gc.set_threshold(10_000)
    if _QUERIES.intersection(sys.argv[1:2]):
        prefer_one_thread()
    try:
        from playlister.cli import app  # in here, so that an early Ctrl-C is quiet too

        app.main()
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
