"""A Subsonic server that behaves like Navidrome, and on request like other servers and proxies."""

import hashlib
import json
import threading
from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs


class RefusalError(Exception):
    """Its arguments are the protocol's code, and a message."""


class StandIn:
    """A context manager. Tests set and read its attributes.

    Attributes:
        accepts: Any of "token", "plain" and "key", or "key as password" as in LMS.
        type: With "gonic", an empty search misses the songs that have no title.
        missing: The ids of songs whose files have gone. Only `getSong` still gives those.
        failing_offsets: Where a search fails, and so gives an empty page.
        scan: What `getScanStatus` says beside, or in place of, the true count.
        replaces: What `createPlaylist` does with a playlist's id: "replaces" its songs, "appends"
            to them, "merges" in those that it lacks, "refuses", or "ignores" the id and makes
            another.
        forgets_sharing: Whether a change without `public` makes a playlist private, as in LMS.
        proxy: A function of the request's handler that may answer first, and says if it did.
        faults: By method, a function of the request's handler that answers in the server's place.
        calls: Each request's method and form.
    """

    password, api_key = "open sesame", "k3y-of-the-listener"

    def __init__(self, tls=None):
        self.songs, self.playlists, self.calls, self.faults = [], {}, [], {}
        self.accepts, self.page_limit, self.can_search = {"token", "plain"}, 500, True
        self.type = "navidrome"
        self.missing, self.failing_offsets, self.scan = set(), set(), {}
        self.replaces, self.forgets_sharing, self.proxy = "replaces", False, None
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def stock(self, tracks):
        """Describe tracks as Navidrome does by default. Each song's id is its title."""
        self.songs = [
            {
                "id": track.title,
                "path": f"{track.artist}/{track.album}/01 - {track.title}{track.path.suffix}",
                "size": track.path.stat().st_size,
                "duration": int(track.duration),
                "albumId": track.album,
                "artistId": f"id of {track.artist}",
                **{tag: getattr(track, tag) for tag in ("artist", "album", "title")},
            }
            for track in tracks
        ]

    @property
    def environment(self):
        return {
            "SUBSONIC_URL": self.url,
            "SUBSONIC_USER": "listener",
            "SUBSONIC_PASSWORD": self.password,
        }

    @property
    def listings(self):
        """How many times a search has begun at the first song."""
        return sum(form.get("songOffset") == ["0"] for _, form in self.calls)

    def held(self):
        """The ids of the songs that each playlist shows."""
        return [[song["id"] for song in self._shown(p["entry"])] for p in self.playlists.values()]

    def song(self, song_id):
        for song in self.songs:
            if song["id"] == song_id:
                return song
        raise RefusalError(70, "not found")

    def answer(self, method, form):
        asked = {name: values[0] for name, values in form.items()}
        self._sign_in(asked)
        match method:
            case "ping":
                return {"type": self.type}
            case "tokenInfo":
                return {"tokenInfo": {"username": "listener"}}
            case "getScanStatus":
                status = {"scanning": False, "count": len(self._shown(self.songs))}
                return {"scanStatus": status | self.scan}
            case "search3":
                works = self.can_search and int(asked["songOffset"]) not in self.failing_offsets
                songs = self._shown(self.songs) if works else []
                if self.type == "gonic" and asked["query"] != '""':
                    songs = [song for song in songs if song.get("title")]
                found = self._page(songs, asked["songOffset"])
                return {"searchResult3": {"song": found} if found else {}}
            case "getAlbumList2":
                sizes = Counter(song["albumId"] for song in self._shown(self.songs))
                albums = [{"id": key, "songCount": size} for key, size in sorted(sizes.items())]
                return {"albumList2": {"album": self._page(albums, asked["offset"])}}
            case "getAlbum":
                songs = [song for song in self.songs if song["albumId"] == asked["id"]]
                return {"album": {"song": self._shown(songs)}}
            case "getSong":
                return {"song": self.song(asked["id"])}
            case "getArtist" if asked["id"].startswith("id of "):
                return {"artist": {"id": asked["id"], "name": asked["id"].removeprefix("id of ")}}
        return self._about_playlists(method, asked, form)

    def _about_playlists(self, method, asked, form):
        match method:
            case "getPlaylists":
                return {"playlists": {"playlist": list(self.playlists.values())}}
            case "getPlaylist":
                return self._playlist(asked["id"])
            case "createPlaylist":
                return self._playlist(self._create(asked, form.get("songId", [])))
            case "updatePlaylist":
                self._update(self.playlists[asked["playlistId"]], form)
                return {}
            case "deletePlaylist":
                del self.playlists[asked["id"]]
                return {}
        raise RefusalError(70, "not found")

    def _sign_in(self, asked):
        way = "key" if "apiKey" in asked else "token" if "t" in asked else "plain"
        if self.accepts == {"key as password"}:
            if way != "plain":
                raise RefusalError(42, "not supported")
            if asked["p"] != "enc:" + self.api_key.encode().hex():
                raise RefusalError(40, "wrong")
            return
        if way not in self.accepts:
            raise RefusalError(41 if way == "token" else 42, "not supported")
        proof = {
            "key": ("apiKey", self.api_key),
            "token": ("t", hashlib.md5((self.password + asked.get("s", "")).encode()).hexdigest()),
            "plain": ("p", "enc:" + self.password.encode().hex()),
        }
        name, expected = proof[way]
        if asked[name] != expected or (way == "key") == ("u" in asked):
            raise RefusalError(44 if way == "key" else 40, "wrong")

    def _page(self, items, offset):
        return items[int(offset) :][: self.page_limit]

    def _shown(self, songs):
        return [song for song in songs if song["id"] not in self.missing] if self.missing else songs

    def _playlist(self, key):
        playlist = self.playlists[key]
        return {"playlist": playlist | {"entry": self._shown(playlist["entry"])}}

    def _create(self, asked, song_ids):
        """With no transaction, so that a failure leaves it half full."""
        if "playlistId" in asked and self.replaces == "refuses":
            raise RefusalError(10, "a name is required")
        key = asked.get("playlistId")
        if not key or self.replaces == "ignores":
            key = str(1 + max(map(int, self.playlists), default=-1))
            self.playlists[key] = {"id": key, "name": asked.get("name"), "owner": "Listener"}
        playlist = self.playlists[key]
        kept = playlist.get("entry", []) if self.replaces in ("appends", "merges") else []
        playlist["entry"] = [*kept]
        if self.forgets_sharing:
            playlist["public"] = False
        for song_id in song_ids:
            if not (self.replaces == "merges" and self.song(song_id) in kept):
                playlist["entry"].append(self.song(song_id))
        return key

    def _update(self, playlist, form):
        removed = set(map(int, form.get("songIndexToRemove", [])))
        kept = [song for place, song in enumerate(playlist["entry"]) if place not in removed]
        playlist["entry"] = [*kept, *map(self.song, form.get("songIdToAdd", []))]
        if self.forgets_sharing:
            playlist["public"] = "public" in form


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        stand_in, method = self.server.stand_in, self.path.removeprefix("/rest/")
        method, is_view, _ = method.partition(".view")
        self.body = self.rfile.read(int(self.headers["Content-Length"])).decode()
        form = parse_qs(self.body, keep_blank_values=True)
        stand_in.calls.append((method, form))
        if stand_in.proxy and stand_in.proxy(self):
            return None
        if not is_view:  # some servers know only that form
            return self.send(404)
        try:
            if method in stand_in.faults:
                return stand_in.faults[method](self)
            reply = {"status": "ok", **stand_in.answer(method, form)}
        except RefusalError as refusal:
            code, message = refusal.args
            reply = {"status": "failed", "error": {"code": code, "message": message}}
        return self.send(200, json.dumps({"subsonic-response": reply}).encode())

    def send(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
