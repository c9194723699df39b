"""How long the app takes from a changed size to new figures, against a fresh `appraise` of the same offer.

The app's side is two requests to a running server: one puts the change in the journal on the disk, and the other
gives the page for three offers. The scenario's file and the chart follow the figures, and are not timed.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

from measuring import report

import wattworth

BILLS = (560, 500, 460, 390, 380, 470, 580, 580, 420, 420, 490, 560)
ROUNDS = 40


def timed(study: Path, address: str) -> tuple[list[float], list[float]]:
    url = urlsplit(address)
    connection = HTTPConnection(url.netloc)
    connection.request("GET", f"/?{url.query}")
    (welcome := connection.getresponse()).read()
    headers = {"Origin": f"http://{url.netloc}", "Cookie": welcome.headers["Set-Cookie"].partition(";")[0]}

    def post(path: str, **body: object) -> dict[str, str]:
        connection.request("POST", path, json.dumps(body).encode(), headers)
        return json.load(connection.getresponse())

    def enter(texts: dict[str, object], stamp: str) -> dict[str, str]:
        changes = [{"name": name, "was": "", "text": str(text)} for name, text in texts.items()]
        post("/clients/house/edit", stamp=stamp, changes=changes)
        return post("/clients/house/offers/answers")

    post("/press", action="add", value="House")
    bills = {f"(site):load.monthly_kwh.{month}": kwh for month, kwh in enumerate(BILLS)}
    enter({"(site):site.latitude_deg": 46.49, "(site):site.longitude_deg": 30.74, **bills}, "")
    for starter in ("hybrid", "panels", "backup"):
        post("/clients/house/press", action="add-offer", value=starter)
    prices = {f"house-offer-{number}:offer.price": price for number, price in enumerate((260_000, 185_000, 95_000), 1)}
    reply, live, fresh = enter(prices, ""), [], []
    for turn in range(ROUNDS):
        start = time.perf_counter()
        reply = enter({"house-offer-1:battery.capacity_kwh": 6 + turn / 4}, reply["stamp"])
        live.append(time.perf_counter() - start)
        post("/clients/house/save")
        start = time.perf_counter()
        metrics = wattworth.appraise(study / "config/scenarios/house-offer-1.yaml").metrics
        fresh.append(time.perf_counter() - start)
        if f"{abs(metrics['discounted_net_savings']):,.0f}" not in reply["html"]:
            sys.exit("The page does not show the new gain.")
    return live, fresh


with tempfile.TemporaryDirectory() as name:
    command = [sys.executable, "-m", "wattworth", "app", name, "--no-browser", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            times = timed(Path(name), next(line for line in server.stdout if "http://" in line).split()[1])
        finally:
            server.terminate()
live, fresh = map(statistics.median, times)
print(f"A changed size takes {1000 * live:.0f} ms, and a fresh appraise {1000 * fresh:.0f} ms.")
report([("A changed size in the app, over a fresh appraise", live / fresh, 1 / 3)])
