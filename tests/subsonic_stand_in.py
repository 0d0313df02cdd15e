"""Stands in for what supysonic lacks: tokens, keys, invented paths, play counts, TLS, faults."""

import hashlib
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs


class RefusalError(Exception):
    """Its arguments are the protocol's code, and a message."""


class StandIn:
    """A context manager. Tests set and read its attributes.

    Attributes:
        accepts: Any of "token", "plain" and "key".
        faults: By method, a function of the request's handler that answers in the server's place.
        calls: Each request's method and form.
    """

    password, api_key = "open sesame", "k3y-of-the-listener"

    def __init__(self, tls=None):
        self.songs, self.playlists, self.calls, self.faults = [], {}, [], {}
        self.accepts, self.page_limit, self.can_search = {"token", "plain"}, 500, True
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
                **{tag: getattr(track, tag) for tag in ("artist", "album", "title")},
            }
            for track in tracks
        ]

    def song(self, song_id):
        for song in self.songs:
            if song["id"] == song_id:
                return song
        raise RefusalError(70, "not found")

    def answer(self, method, form):
        asked = {name: values[0] for name, values in form.items()}
        self._sign_in(asked)
        match method:
            case "ping" | "updatePlaylist":
                return {}
            case "tokenInfo":
                return {"tokenInfo": {"username": "listener"}}
            case "search3":
                found = self._page(self.songs * self.can_search, asked["songOffset"])
                return {"searchResult3": {"song": found} if found else {}}
            case "getAlbumList2":
                albums = [{"id": name} for name in sorted({s["album"] for s in self.songs})]
                return {"albumList2": {"album": self._page(albums, asked["offset"])}}
            case "getAlbum":
                return {"album": {"song": [s for s in self.songs if s["album"] == asked["id"]]}}
            case "getSong":
                return {"song": self.song(asked["id"])}
            case "getPlaylists":
                return {"playlists": {"playlist": list(self.playlists.values())}}
            case "getPlaylist":
                return {"playlist": self.playlists[asked["id"]]}
            case "createPlaylist":
                return {"playlist": self._fill(asked, form.get("songId", []))}

    def _sign_in(self, asked):
        way = "key" if "apiKey" in asked else "token" if "t" in asked else "plain"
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

    def _fill(self, asked, song_ids):
        """With no transaction, so that a failure leaves it half full."""
        key = asked.get("playlistId", str(len(self.playlists)))
        new = {"id": key, "name": asked.get("name"), "owner": "Listener"}
        playlist = self.playlists.setdefault(key, new)
        playlist["entry"] = []
        for song_id in song_ids:
            playlist["entry"].append(self.song(song_id))
        return playlist


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        stand_in, method = self.server.stand_in, self.path.removeprefix("/rest/")
        self.body = self.rfile.read(int(self.headers["Content-Length"])).decode()
        form = parse_qs(self.body, keep_blank_values=True)
        stand_in.calls.append((method, form))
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
