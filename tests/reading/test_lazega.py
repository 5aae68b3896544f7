"""The download, against a server on loopback that holds a made-up firm in the same format."""

import hashlib
import shutil
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from rbsbm import InputError
from rbsbm.reading import lazega
from rbsbm.reading.samples import catalogue

FILES = {
    "ELattr.dat": b"01 1 2 3 5 30 2 1\r\n02 2 1 1 6 31 1 2 \r\n03 2 1 2 35 70 1 3\r\n",
    "ELfriend.dat": b"0 1 0\r\n0 0 1\r\n0 0 0\r\n",
}
REAL_CHECKSUMS = dict(lazega.CHECKSUMS)


def lawyers():
    return next(sample for sample in catalogue() if sample.key == "lazega-lawyers")


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    (tmp_path / "served").mkdir()
    for name, content in FILES.items():
        (tmp_path / "served" / name).write_bytes(content)
    with HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "served")
    ) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        monkeypatch.setattr(lazega, "URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setattr(lazega, "CHECKSUMS", {n: hashlib.sha256(c).hexdigest() for n, c in FILES.items()})
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("RBSBM_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("RBSBM_DATA", str(tmp_path / "data"))
        yield server
        server.shutdown()


def go_offline(server):
    server.shutdown()
    server.server_close()


def test_it_is_downloaded_decoded_and_cached(server, pairs, facts):
    assert lawyers().needs_download
    network = lawyers().load()
    assert pairs(network) == {"1>2", "2>3"}
    assert set(facts(network, "1")) == {
        *("status: partner", "gender: woman", "office: Providence", "practice: corporate"),
        *("law_school: Harvard/Yale", "age: 20 to 30", "years_with_firm: 0 to 5"),
    }
    assert {"age: 31 to 40", "years_with_firm: 6 to 10"} <= set(facts(network, "2"))
    go_offline(server)
    assert not lawyers().needs_download
    assert lawyers().load().fingerprint == network.fingerprint


@pytest.mark.parametrize(
    ("spoil", "message"), [(lambda p: p.write_text("0"), "SHA-256"), (lambda p: p.unlink(), "404")]
)
def test_a_bad_download_is_not_kept(spoil, message, tmp_path):
    spoil(tmp_path / "served" / "ELfriend.dat")
    with pytest.raises(InputError, match=message):
        lawyers().load()
    assert lawyers().needs_download


@pytest.mark.parametrize("place", ["cache/lazega", "data/anything"])
def test_offline_it_says_what_to_put_where(place, server, tmp_path):
    go_offline(server)
    with pytest.raises(InputError, match=r"Get .*ELattr\.dat and .*ELfriend\.dat") as refusal:
        lawyers().load()
    assert str(tmp_path / "cache" / "lazega") in str(refusal.value)
    shutil.copytree(tmp_path / "served", tmp_path / place)
    assert not lawyers().needs_download
    assert lawyers().load().n_edges == 2


def test_local_copies_of_the_real_data_give_24_covariates(
    server, shared_data, shared_wild, tmp_path, monkeypatch
):
    go_offline(server)
    monkeypatch.setattr(lazega, "CHECKSUMS", REAL_CHECKSUMS)
    networks = []
    for folder in (shared_data, shared_wild):
        monkeypatch.setenv("RBSBM_DATA", str(folder))
        monkeypatch.setenv("RBSBM_CACHE", str(tmp_path / folder.name))
        networks.append(lawyers().load())
    assert (networks[0].n_nodes, networks[0].n_edges, len(networks[0].covariates)) == (71, 575, 24)
    assert networks[0].fingerprint == networks[1].fingerprint
