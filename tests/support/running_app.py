"""The app on a port of this machine, and a user who does to it what its pages do."""

import html
import re
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import requests
import uvicorn

from wattworth.app.serving import listen
from wattworth.app.web.controls import element_id
from wattworth.app.web.guard import Guard
from wattworth.app.web.routes import application
from wattworth.cli.starting import start_study
from wattworth.files.yaml_text import parse_yaml

BILLS = (560, 500, 460, 390, 380, 470, 580, 580, 420, 420, 490, 560)
ODESA = {"site.latitude_deg": "46.49", "site.longitude_deg": "30.74"}
SITE_FILE = "config/parts/clients/house.yaml"


@contextmanager
def served(root):
    """In this process. Gives the address with its token."""
    if not (root / "config").exists():
        start_study(root, empty=True)
    with listen(0) as listener:
        port = listener.getsockname()[1]
        config = uvicorn.Config(
            Guard(application(root), port, "secret"), interface="asgi3", log_level="error", lifespan="off"
        )
        server = uvicorn.Server(config)
        (thread := threading.Thread(target=server.run, args=([listener],))).start()
        try:
            yield f"http://127.0.0.1:{port}/?token=secret"
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def started(root):
    """By the real command. Gives the process and its printed address."""
    command = [sys.executable, "-m", "wattworth", "app", str(root), "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, next(line for line in process.stdout if "http://" in line).split()[1]
        finally:
            process.kill()


def words_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


class Tab:
    """One tab of a browser, on the client `house`."""

    def __init__(self, root, address, client="house"):
        self.root, self.origin, self.client = root, address.partition("/?")[0], client
        self.session, self.stamp, self.page, self.screen = requests.Session(), "", "", "site"
        self.session.trust_env, self.session.headers["Origin"] = False, self.origin
        self.session.get(address)

    def get(self, path):
        return self.session.get(self.origin + path)

    def post(self, path, **body):
        response = self.session.post(self.origin + path, json=body)
        assert response.status_code == 200, response.text
        return response.json()

    def open(self, screen=None):
        self.screen = screen or self.screen
        reply = self.post(f"/clients/{self.client}/{self.screen}/answers")
        self.page, self.stamp = reply["html"], reply["stamp"]
        assert "failed" not in self.post(f"/clients/{self.client}/save")
        return self.words

    @property
    def words(self):
        return words_of(self.page)

    def shown(self, name):
        found = re.search(rf'name="{re.escape(name)}" data-was="([^"]*)"', self.page)
        return html.unescape(found[1]) if found else ""

    def fault(self, name):
        found = re.search(rf'id="{element_id(name)}-notes">\s*<small class="fault">([^<]*)', self.page)
        return words_of(found[1]) if found else ""

    def type(self, file, texts):
        """Into the journal alone. Gives any message."""
        names = {f"{file}:{key}": str(text) for key, text in texts.items()}
        changes = [{"name": name, "was": self.shown(name), "text": text} for name, text in names.items()]
        return self.post(f"/clients/{self.client}/edit", stamp=self.stamp, changes=changes)["message"]

    def enter(self, file, texts):
        message = self.type(file, texts)
        self.open()
        return message

    def press(self, action, value=""):
        message = self.post(f"/clients/{self.client}/press", action=action, value=value, stamp=self.stamp)["message"]
        self.open()
        return message

    def upload(self, field, name, content):
        query = {"field": field, "name": name, "was": self.shown(field)}
        response = self.session.put(f"{self.origin}/clients/{self.client}/upload", params=query, data=content)
        self.open()
        return response

    def add_house(self, *starters):
        self.post("/press", action="add", value=self.client.title())
        self.open("site")
        self.enter("(site)", ODESA | {f"load.monthly_kwh.{month}": kwh for month, kwh in enumerate(BILLS)})
        self.screen = "offers" if starters else "site"
        for starter in starters:
            assert self.press("add-offer", starter) == ""

    def make(self):
        self.open("proposal")
        self.enter("(firm)", {"firm.name": "Sun"})
        assert self.press("make") == ""
        while "data-busy" in self.page:
            time.sleep(0.2)
            self.open()
        return self.words

    def values(self, path):
        return parse_yaml((self.root / path).read_text(encoding="utf-8"), path).data

    def offer(self, number):
        return self.values(f"config/scenarios/{self.client}-offer-{number}.yaml")
