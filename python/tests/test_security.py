"""Tokens and TLS."""

import shutil
import subprocess

import pytest

from dueline import Client, Job, errors

TLS = ("--tls-cert", "cert.pem", "--tls-key", "key.pem")


def test_tokens(new_daemon):
    daemon = new_daemon()
    erp, wall = daemon.add_token("erp"), daemon.add_token("wall", "--read-only")
    daemon.start("--tokens", "tokens.jsonl")

    # A token that is read from a file ends with a line break.
    with Client(daemon.address, token=erp + "\n") as client:
        assert client.create("mill").add_all([Job("a", 1, 5)])[0].author == "erp"
    for token, refusal in (None, errors.TokenRequired), ("wrong", errors.TokenUnknown), (wall, errors.TokenForbids):
        with Client(daemon.address, token=token) as client, pytest.raises(refusal):
            client.create("lathe")

    with Client(daemon.address, token=wall) as client:
        watch = client.instance("mill").watch()
        next(watch)
        daemon.run("token", "remove", "wall", "--tokens", "tokens.jsonl")
        with pytest.raises(errors.TokenUnknown):
            next(watch)


def test_tls(new_daemon, certificates, monkeypatch):
    address, authority = new_daemon().start(*TLS).address, certificates / "ca.pem"
    with Client(address, ca_cert=authority) as client:
        client.create("mill")
    with Client(f"https://{address.replace('127.0.0.1', 'localhost')}", ca_cert=authority.read_bytes()) as client:
        client.instance("mill")

    for untrusting in f"https://{address}", f"http://{address}":
        with Client(untrusting, patience=0) as client, pytest.raises(errors.Unreachable):
            client.instances()

    monkeypatch.setenv("SSL_CERT_FILE", str(authority))
    with Client(f"https://{address}") as client:
        client.instance("mill")


def test_a_folder_of_authorities(new_daemon, certificates, monkeypatch):
    folder = certificates / "authorities"
    folder.mkdir()
    shutil.copy(certificates / "ca.pem", folder)
    subprocess.run(["openssl", "rehash", folder], check=True)
    monkeypatch.setenv("SSL_CERT_DIR", str(folder))
    with Client(f"https://{new_daemon().start(*TLS).address}") as client:
        assert client.instances() == []


def test_client_certificates(new_daemon, certificates, monkeypatch):
    monkeypatch.chdir(certificates)
    address = new_daemon().start(*TLS, "--tls-client-ca", "ca.pem").address
    with Client(address, ca_cert="ca.pem", client_cert="erp.pem", client_key="erp.key") as client:
        client.create("mill")
    with Client(address, ca_cert="ca.pem", patience=0) as client, pytest.raises(errors.Unreachable):
        client.instances()


def test_settings_that_cannot_work(certificates):
    for settings, complaint in [
        ({"address": "http://127.0.0.1:1", "ca_cert": certificates / "ca.pem"}, "write https://"),
        ({"client_cert": certificates / "erp.pem"}, "go together"),
        ({"ca_cert": b"ca.pem"}, "not in PEM"),
        ({"token": "two\nlines"}, "characters"),
    ]:
        with pytest.raises(ValueError, match=complaint):
            Client(**settings)
