"""Opening the page in the listener's browser."""

import os
import sys
import threading
import webbrowser


def open_in_browser(url: str) -> bool:
    """Whether there is a browser to try. It is not waited for, as it may wait for the page."""
    has_desktop = sys.platform in ("darwin", "win32") or any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))
    )
    if not has_desktop:  # as over SSH, where a text browser would take over the terminal
        return False
    threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    return True
