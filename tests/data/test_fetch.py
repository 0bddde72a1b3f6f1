"""Open data, from a local folder or a server on this machine. No test uses the real addresses."""

import email.utils
import os
import socket
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote

import pandas as pd
import pytest

from ecolib import data, stress
from ecolib._input.environment import NotAtHand
from ecolib.book.publish import main


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ECOLIB_DATA_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("ECOLIB_DATA_SOURCE", str(tmp_path / "nowhere"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("ecolib.data._open._PAUSES", (0, 0))
    return tmp_path / "cache"


@pytest.fixture
def published(reference_data, monkeypatch):
    monkeypatch.setenv("ECOLIB_DATA_SOURCE", str(reference_data / "open"))
    return reference_data / "open"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        body = self.server.files.get(unquote(self.path[1:]))
        if self.server.busy:
            self.server.busy -= 1
            self.send_response(429 if self.server.wait else 503)
            self.send_header("Retry-After", self.server.wait or "soon")
            self.end_headers()
            return
        if body is None:
            self.send_error(404)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: self.server.cut])

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.requests, server.cut, server.busy = {}, 0, None, 0
        server.wait = ""
        server.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def no_network():
    """The address of a port that we hold, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


def test_a_download_is_made_once(published, server):
    server.files["Individual mort.xlsx"] = (published / "Individual mort.xlsx").read_bytes()
    for _ in range(2):
        table = data.fetch("pitcher_lifespans", source=server.address)
        pd.testing.assert_frame_equal(table, data.fetch("pitcher_lifespans"))
    assert server.requests == 1


def test_a_busy_server_is_asked_again(published, server):
    server.files["zinc.rda"], server.busy = (published / "zinc.rda").read_bytes(), 2
    assert len(data.fetch("zinc", source=server.address)) == 180


@pytest.mark.parametrize(("busy", "status", "tries"), [(9, "503 Service", 3), (0, "404 Not", 1)])
def test_the_error_gives_the_servers_status(server, busy, status, tries):
    server.busy = busy
    with pytest.raises(ConnectionError, match=f"the server said {status}"):
        data.fetch("zinc", source=server.address)
    assert server.requests == tries


@pytest.mark.parametrize("wait", ["30", "a date", "3600"])
def test_a_server_is_given_the_time_that_it_asks_for_within_reason(server, wait, monkeypatch):
    monkeypatch.setattr(time, "sleep", (slept := []).append)
    server.busy = 9
    server.wait = wait.replace("a date", email.utils.formatdate(time.time() + 30, usegmt=True))
    with pytest.raises(ConnectionError, match=r"429 Too Many Requests, and to try again in \d+ s"):
        data.fetch("zinc", source=server.address)
    assert slept == ([] if wait == "3600" else pytest.approx([30, 30], abs=10))


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_the_cache_is_as_readable_as_any_file_of_hers(published):
    before = os.umask(0o022)
    try:
        assert data.download("zinc").stat().st_mode & 0o777 == 0o644
    finally:
        os.umask(before)


def test_the_command_fetches_all_that_it_can_and_names_the_rest(
    published, server, cache, monkeypatch, capsys
):
    server.files = {path.name: path.read_bytes() for path in published.iterdir()}
    zinc = server.files.pop("zinc.rda")
    monkeypatch.setenv("ECOLIB_DATA_SOURCE", server.address)
    with pytest.raises(SystemExit, match=r"Could not fetch zinc\."):
        main(["data"])
    assert "404" in capsys.readouterr().err
    server.files["zinc.rda"], server.requests = zinc, 0
    main(["data"])
    assert f"1 of {len(data.OPEN_DATA)}" in capsys.readouterr().out
    assert server.requests == 1
    assert {path.name: path.read_bytes() for path in cache.iterdir()} == server.files


def test_a_build_uses_the_cache_or_a_folder_and_never_a_server(published, server, monkeypatch):
    server.files["zinc.rda"] = (published / "zinc.rda").read_bytes()
    monkeypatch.setenv("ECOLIB_OUTPUT", "site")
    assert len(data.fetch("zinc")) == 180
    with pytest.raises(NotAtHand):
        data.fetch("zinc", source=server.address)
    data.download("zinc")
    assert len(data.fetch("zinc", source=server.address)) == 180
    assert server.requests == 0


@pytest.mark.parametrize(
    ("cut", "error", "tries"), [(None, ValueError, 1), (100, ConnectionError, 3)]
)
def test_an_altered_or_cut_off_download_leaves_nothing(server, cache, cut, error, tries):
    server.files["zinc.rda"], server.cut = bytes(5000), cut
    with pytest.raises(error, match=r"zinc\.rda"):
        data.fetch("zinc", source=server.address)
    assert server.requests == tries
    assert not list(cache.rglob("*"))


def test_a_damaged_copy_in_the_cache_is_replaced(published, server, cache):
    server.files["zinc.rda"] = (published / "zinc.rda").read_bytes()
    cache.mkdir()
    (cache / "zinc.rda").write_bytes(b"damaged")
    assert len(data.fetch("zinc", source=server.address)) == 180
    assert (cache / "zinc.rda").read_bytes() == server.files["zinc.rda"]


def test_with_no_network_the_message_says_what_to_put_where(no_network, cache):
    with pytest.raises(ConnectionError, match=r"morse/f0ee4633\w{32}/data/zinc\.rda") as failure:
        data.fetch("zinc", source=no_network)
    assert f"put it in {cache} under the name 'zinc.rda'" in str(failure.value)


def test_following_that_message_works(published, no_network, cache):
    with pytest.raises(ConnectionError):
        data.fetch("zinc", source=no_network)
    (cache / "zinc.rda").write_bytes((published / "zinc.rda").read_bytes())
    assert len(data.fetch("zinc", source=no_network)) == 180


def test_a_local_folder_must_hold_the_published_file(tmp_path):
    with pytest.raises(FileNotFoundError, match="download https"):
        data.fetch("zinc", source=tmp_path)
    (tmp_path / "zinc.rda").write_bytes(b"altered")
    with pytest.raises(ValueError, match="SHA-256"):
        data.fetch("zinc", source=tmp_path)


def test_an_unknown_name_lists_the_known():
    with pytest.raises(ValueError, match="pitcher_broods"):
        data.fetch("lead")


def test_the_extra_is_named_when_it_is_missing(no_network, monkeypatch):
    monkeypatch.setitem(sys.modules, "pooch", None)
    with pytest.raises(ImportError, match="open-data extra"):
        data.fetch("zinc", source=no_network)


@pytest.mark.parametrize("name", data.OPEN_DATA)
def test_every_table_comes_with_its_credit_and_units(published, name):
    table = data.fetch(name)
    assert all(table.attrs[key] for key in ("title", "credit", "licence", "source", "units"))
    assert set(table.attrs["units"]) <= set(table)


@pytest.mark.parametrize(
    ("name", "rates"),
    [
        ("cadmium1", [0.4277, 0.4126, 0.4084, 0.3854, 0.3123]),
        ("copper", [0.3994, 0.3973, 0.3832, 0.3699, 0.1066]),
        ("zinc", [0.3308, 0.3280, 0.3100, 0.0965]),
        ("chlordan", [0.4071, 0.4116, 0.4131, 0.4026, 0.3402, 0.2719]),
    ],
)
def test_growth_rates(published, name, rates):
    assert stress.bioassay_rates(data.fetch(name)).tolist() == pytest.approx(rates, abs=5e-5)


def test_day_counts_in_the_reservoir(published):
    year = data.fetch("reservoir").query("site == 'bvre' and date.dt.year == 2022")
    upper, bottom = (year[year["sensor"] == sensor] for sensor in (6, 13))
    assert len(upper) == len(bottom) == 365
    assert (upper["temperature"] > 25).sum() == 72
    assert (upper["temperature"] < 5).sum() == 61
    assert (bottom["oxygen"] <= 1.7).sum() == 192


def test_the_design_of_the_pitcher_experiment(published):
    lives, counts = data.fetch("pitcher_lifespans"), data.fetch("pitcher_populations")
    assert (len(lives), lives["lifespan"].isna().sum()) == (30, 3)
    assert counts.groupby("replicate")["day"].agg(["size", "max"]).to_numpy().tolist() == 10 * [
        [14, 93]
    ]
    assert (counts.query("day == 0")[["juveniles", "adults"]] == [10, 0]).all(axis=None)
