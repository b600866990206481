"""What the page's server refuses, and what it never shows or reads."""

import io
import socket
from pathlib import Path

import pytest

import zbms_fixtures
from zbms_cli.web import guards
from zbms_cli.web.server import create_app
from zbms_cli.web.store_routes import OpenStore
from zbms_jru import Store

ADDRESS = guards.Address(8123)
EXAMPLE = Path(zbms_fixtures.__file__).parent / "examples" / "group.txt"


class Client:
    def __init__(self, store=None, **options):
        self.app = create_app(ADDRESS, store, **options).test_client()

    def get(self, path, **arguments):
        return self.app.get(f"{ADDRESS}{path}", query_string=arguments)

    def post(self, path, **form):
        return self.app.post(f"{ADDRESS}api/{path}", data=form)


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/TOKEN/", {}, 200),
        ("/TOKEN/api/settings", {"Host": "localhost:8123", "Origin": "http://localhost:8123"}, 200),
        ("/", {}, 403),
        ("/wrong/api/settings", {}, 403),
        ("/TOKENx/", {}, 403),
        ("/%C3%A4/", {}, 403),
        ("/TOKEN/", {"Host": "other.example:8123"}, 403),
        ("/TOKEN/", {"Host": "127.0.0.1:8124"}, 403),
        ("/TOKEN/", {"Origin": "http://127.0.0.1:8124"}, 403),
        ("/TOKEN/", {"Origin": "null"}, 403),
        ("/TOKEN/static/..%2Fguards.py", {}, 404),
    ],
)
def test_only_the_printed_address_is_answered(path, headers, status):
    url = "http://127.0.0.1:8123" + path.replace("TOKEN", ADDRESS.token)
    with Client().app.get(url, headers=headers) as reply:
        assert reply.status_code == status
        policy = reply.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy


def test_each_start_has_its_own_token():
    assert guards.Address().token != ADDRESS.token and len(ADDRESS.token) >= 32
    assert str(ADDRESS).startswith("http://127.0.0.1:8123/")


def test_text_is_never_taken_for_a_path():
    (message,) = Client().post("decode", text=str(EXAMPLE)).json["messages"]
    assert message["kind"] is None
    assert Client().post("check", profile=str(EXAMPLE)).status_code == 400
    upload = io.BytesIO(EXAMPLE.read_bytes()), "../..\\dir/a<b>.txt"
    message = Client().post("decode", file=upload).json["messages"][0]
    assert message["ok"] and message["origin"].startswith("a_b_.txt:")


def test_uploads_are_limited(monkeypatch):
    monkeypatch.setattr(guards, "MAX_UPLOAD_BYTES", 1000)
    reply = Client().post("decode", file=(io.BytesIO(bytes(2000)), "a.bin"))
    assert reply.status_code == 413 and "limit" in reply.json["error"]


@pytest.mark.parametrize("driver", [False, True])
def test_the_driver_is_masked_unless_asked_for(demo, driver):
    folder = demo.folder / "store"
    query = "SELECT driver_id, hex(raw) FROM records WHERE driver_id <> '' LIMIT 1 OFFSET 20"
    ((name, record),) = Store(folder).sql(query, engine=3501).itertuples(index=False)
    store = OpenStore(folder, {}, driver=driver)
    client = Client(store, driver=driver)
    replies = [
        client.get("api/run/record", engine=3501, index=20),
        client.post("decode", text=record),
    ]
    assert [(each.status_code, name in each.text) for each in replies] == [(200, driver)] * 2
    assert [record in each.text for each in replies] == [driver] * 2
    for wrong in ({"engine": "x"}, {"engine": 9}, {"engine": 3501, "low": "nan"}, {"from": "then"}):
        assert client.get("api/run/picture", **wrong).status_code == 400
    store.close()


def test_a_port_in_use_and_a_file_without_records_are_errors(zbms, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = zbms("open", "--no-browser", "--port", taken.getsockname()[1])
    assert result.exit_code == 1 and "--port" in result.stderr
    (tmp_path / "a.jru").write_bytes(b"nothing")
    result = zbms("open", tmp_path / "a.jru", "--no-browser")
    assert (result.exit_code, result.stdout) == (1, "")
