import http.client
import io
import json
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import psutil
import pytest

from cp_tep.files import limits
from cp_tep.web.app import REQUEST_BYTES
from tests.builders import run
from tests.web.samples import MONTH, Client, slot, write_month


def request(address, path, body=None, **headers):
    """`path` is sent as it stands, with the key in place of KEY."""
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.hostname, parts.port)
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request(
        "GET" if body is None else "POST",
        path.replace("KEY", parts.path.strip("/")),
        body and json.dumps(body),
        {"Content-Type": "application/json"} | headers,
    )
    response = connection.getresponse()
    content = response.read()
    connection.close()
    return response, content


@pytest.mark.parametrize(
    "path",
    ["/", "/api/state", "/static/main.js", "/wrong/api/state", "/KEYx/", "/%C3%A4/", "/x/KEY/"],
)
def test_every_request_needs_the_key(server, client, path):
    response, content = request(server[0], path)
    assert response.status == 403
    assert b"Open the address" in content


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:PORT", "Origin": "http://localhost:PORT"}, 200),
        ({"Host": "example.invalid:PORT"}, 403),
        ({"Host": "127.0.0.1"}, 403),
        ({"Origin": "http://example.invalid"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_only_our_own_host_and_origin_pass(server, client, headers, status):
    port = str(urlsplit(server[0]).port)
    sent = {name: value.replace("PORT", port) for name, value in headers.items()}
    assert request(server[0], "/KEY/api/state", **sent)[0].status == status


def test_the_page_may_load_nothing_from_elsewhere(server, client):
    response, _ = request(server[0], "/KEY/")
    policy = response.getheader("Content-Security-Policy")
    assert policy.startswith("default-src 'none'; script-src 'self';")
    assert response.getheader("Cache-Control") == "no-store"


@pytest.mark.parametrize(
    "path",
    ["static/../app.py", "static/%2e%2e/app.py", "download/..%2fmonth.json", "api/part/roster"],
)
def test_no_other_file_is_reached(server, client, path):
    assert request(server[0], f"/KEY/{path}")[0].status == 404


def test_only_the_desks_own_months_can_be_opened(workspace, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    path = write_month(tmp_path / "elsewhere")
    for asked in ({"earlier": "../elsewhere/month.json"}, {"path": str(path)}):
        answer = Client(workspace).http.post("/api/open", json=asked)
        assert (answer.status_code, workspace.desk) == (422, None)


def upload(workspace, name, content):
    files = {"instance": (io.BytesIO(content), name)}
    return Client(workspace).http.post("/api/open", data=files)


def test_an_uploads_name_gives_no_place_and_replaces_nothing(workspace, tmp_path):
    for _ in range(2):
        assert upload(workspace, "../../up.json", json.dumps(MONTH).encode()).status_code == 200
        workspace.close()
    stored = sorted(path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.json"))
    assert stored == ["home/_.._up-2.json", "home/_.._up.json"]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("m.json", b"", "m.json: is empty"),
        ("m.json", b"[" * 100 + b"]" * 100, "m.json: "),
        ("m.xlsx", b"no workbook", "m.xlsx: "),
        ("m.json", b" " * (limits.FILE_BYTES + 1), "limit"),
    ],
    ids=["empty", "deep", "no workbook", "large"],
)
def test_an_upload_keeps_the_readers_limits(workspace, name, content, words):
    answer = upload(workspace, name, content)
    assert answer.status_code == 422
    assert words in answer.json["faults"][0]
    assert not workspace.home.exists()


def test_a_request_above_the_limit_is_not_read(server, client):
    response, _ = request(server[0], "/KEY/api/open", "", Content_Length=str(REQUEST_BYTES + 1))
    assert response.status == 413


@pytest.mark.parametrize(
    "edit",
    [
        None,
        {"kind": "nothing"},
        {"kind": "put", "slots": [slot(0, "nobody")], "duty_type": "early"},
        {"kind": "put", "slots": [slot(0)], "duty_type": "early", "sections": ["nowhere"]},
        {"kind": "put", "slots": [slot(7)], "duty_type": "early"},
        {"kind": "move", "source": slot(0), "target": slot(-1)},
        {"kind": "clear_days", "inspectors": ["P"], "first": "1900-01-01", "last": "2999-01-01"},
        {"kind": "entries", "before": {"rules": 1}, "after": {"rules": [[]], "days": {}}},
        {"kind": "entries", "before": {}, "after": {"inspectors": [{"id": []}]}},
    ],
)
def test_a_senseless_edit_is_refused_and_changes_nothing(client, edit):
    before = client.state()
    assert client.post("edit", 422, edit=edit)["faults"]
    assert client.state() == before


@pytest.fixture
def serve(tmp_path):
    started = []

    def start():
        command = [sys.executable, "-m", "cp_tep", "serve", tmp_path / "month.json", "--no-browser"]
        started.append(subprocess.Popen([*command, "--port", "0"], stdout=subprocess.PIPE))
        return started[-1], started[-1].stdout.readline().decode().strip()

    yield start
    for process in started:
        process.kill()
        process.communicate()


def test_the_command_listens_on_loopback_and_a_kill_loses_no_edit(serve, tmp_path):
    path = write_month(tmp_path)
    process, address = serve()
    family = [psutil.Process(process.pid), *psutil.Process(process.pid).children()]
    assert {each.laddr.ip for one in family for each in one.net_connections()} == {"127.0.0.1"}
    revision = json.loads(request(address, "/KEY/api/state")[1])["status"]["revision"]
    edit = {"revision": revision, "edit": {"kind": "clear", "slots": [slot(0)]}}
    assert request(address, "/KEY/api/edit", edit)[0].status == 200
    second = run("serve", path, "--no-browser")
    assert (second.returncode, "in use by another" in second.stderr) == (2, True)
    for one in family:
        one.kill()
    process.wait()
    _, again = serve()
    state = json.loads(request(again, "/KEY/api/state")[1])
    assert (state["month"]["tour_count"], state["status"]["undo"]) == (6, "Clear tours")
    assert urlsplit(again).path != urlsplit(address).path


def test_a_port_in_use_is_an_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert (done.returncode, "give another, or 0" in done.stderr) == (2, True)
