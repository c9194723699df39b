"""A local server that answers as the weather services document."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from support import weather_files as files


def documented_answer(path, query):
    if path == "/v1/archive":
        return files.open_meteo_json(query["start_date"], f"{query['end_date']} 23:30")
    if path == "/api/temporal/hourly/point":
        return files.nasa_power_json(int(query["start"][:4]))
    return files.pvgis_typical_json() if path == "/api/v5_3/tmy" else files.pvgis_hourly_json(int(query["startyear"]))


class Service(BaseHTTPRequestHandler):
    """Plays the server's script, a line for each request, and then answers well."""

    def do_GET(self):
        address = urlsplit(self.path)
        query = dict(parse_qsl(address.query))
        self.server.asked.append((address.path, query))
        act = self.server.script.pop(0) if self.server.script else "well"
        if act == "hang":
            self.server.released.wait(10)
            return
        status, body = act if isinstance(act, tuple) else (200, documented_answer(address.path, query))
        body = (body if isinstance(body, str) else json.dumps(body)).encode()
        sent = body[: len(body) // 2] if act in ("cut", "broken") else body
        self.send_response(status)
        self.send_header("Content-Length", str(len(body if act == "cut" else sent)))
        self.end_headers()
        self.wfile.write(sent)

    def log_message(self, *_):
        pass


@contextmanager
def weather_service():
    with ThreadingHTTPServer(("127.0.0.1", 0), Service) as server:
        server.asked, server.script, server.released = [], [], threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.released.set()
        server.shutdown()
