import gc
import sys


def main() -> None:
    # Imports make many objects and no garbage, and Python would search them all again at exit.
    gc.set_threshold(10_000)
    try:
        from playlister.cli import app  # in here, so that an early Ctrl-C is quiet too

        app.main()
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
