"""Only the holder of the token gets in, and nothing that is given leads outside the study."""

import socket
import subprocess
import sys

import pytest
import requests

from support.running_app import started
from wattworth.app.serving import listen

ROUTES = [
    *(
        ("GET", path)
        for path in ("/", "/static/app.js", "/towns", "/results/report.html", "/clients/house/site", "/no")
    ),
    *(("POST", path) for path in ("/press", "/clients/house/edit", "/clients/house/site/answers")),
    ("PUT", "/clients/house/upload"),
]
MARKUP = "<img src=x onerror=alert(1)>\"'{{7*7}}"


def test_every_route_needs_the_token_and_the_apps_own_host_and_origin(tab):
    tab.add_house()
    port = tab.origin.rpartition(":")[2]
    foreign = [
        {"Cookie": ""},
        {"Cookie": f"wattworth-{port}=guess"},
        {"Host": f"example.com:{port}"},
        {"Host": "127.0.0.1"},
    ]
    foreign += [
        {"Origin": each} for each in ("http://example.com", "null", "http://127.0.0.1:1", f"{tab.origin}.example.com")
    ]
    for method, path in ROUTES:
        for headers in foreign + [{"Origin": None}] * (method != "GET"):
            assert tab.session.request(method, tab.origin + path, headers=headers).status_code == 403, (path, headers)
        assert tab.session.request(method, tab.origin + path).status_code != 403


def test_the_token_moves_from_the_address_into_a_cookie(address):
    (session := requests.Session()).trust_env = False
    assert (
        session.get(f"{address}x").status_code
        == session.get(address, headers={"Host": "example.com"}).status_code
        == 403
    )
    assert not session.cookies
    welcome = session.get(address, allow_redirects=False)
    assert welcome.headers["Location"] == "/" and "HttpOnly" in welcome.headers["Set-Cookie"]


def test_it_listens_on_loopback_with_a_new_token_each_time(tmp_path):
    with listen(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"
    with started(tmp_path) as (_, one), started(tmp_path) as (_, other):
        assert len({each.partition("token=")[2] for each in (one, other)}) == 2


def test_a_port_that_is_taken_is_refused_before_a_study_is_started(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [
            sys.executable,
            "-m",
            "wattworth",
            "app",
            tmp_path,
            "--no-browser",
            "--port",
            str(taken.getsockname()[1]),
        ]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.returncode, "Choose another" in done.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_no_name_leads_outside_the_study(tab, tmp_path):
    (tmp_path / "outside.txt").write_text("private")
    tab.add_house("panels")
    for name in ("../../../x", "/x", "..\\x", "..", "a\0b", "😀", "x" * 500):
        assert tab.post("/press", action="add", value=name)["go"].startswith("/clients/")
        tab.open("proposal")
        assert tab.upload("(firm):firm.logo", name, name.encode()).status_code == 200
        for action in ("copy", "delete", "restore"):
            tab.post("/press", action=action, value=name)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["outside.txt", "study"]
    assert len(list((tab.root / "data/uploads").iterdir())) == 7
    tab.enter("(firm)", {"firm.logo": "../outside.txt"})
    assert "outside" not in tab.page
    for path in ("/results/%2e%2e/%2e%2e/outside.txt", "/results/%2e%2e/config/firm.yaml", "/static/%2e%2e/routes.py"):
        assert tab.get(path.replace("/%2e", "%2f%2e").replace("%2f", "/", 1)).status_code == 404


def test_an_upload_has_a_stated_limit(tab):
    tab.add_house()
    tab.enter("(site)", {"load-source": "file"})
    assert "A file may have up to 50 MB." in tab.words
    assert tab.upload("(site):load.file", "large.csv", iter([b"0" * 10**6] * 50 + [b"0"])).status_code == 413
    assert not (tab.root / "data/uploads").exists()


@pytest.mark.parametrize("screen", ["site", "offers", "proposal"])
def test_users_text_stays_text(tab, screen):
    tab.add_house("panels")
    tab.enter("(proposal)", {"client": MARKUP, "offers.house-offer-1": MARKUP})
    tab.enter("(firm)", {"firm.name": MARKUP, "firm.contact": f"</textarea>{MARKUP}"})
    tab.enter("(site)", {"wanted": "appliances", "load.appliances:add": MARKUP, "years": MARKUP})
    assert MARKUP in tab.open(screen)
    for page in (tab.page, tab.get("/").text, tab.get(f"/towns?name={MARKUP}").text):
        assert "<img src=x" not in page
    assert tab.values("config/drafts/house/proposal.yaml")["client"] == MARKUP
