"""The manual's nginx block, running on loopback."""

import os
import shutil
import socket
import subprocess
from contextlib import contextmanager

from harness import code_blocks, wait_until

PROGRAM = shutil.which("nginx") or "/usr/sbin/nginx"

# What matters of Debian's nginx.conf, with every file in the test's folder.
MAIN_FILE = """
daemon off;
worker_processes 1;
pid nginx.pid;
error_log stderr warn;
events {}
http {
    sendfile on;
    tcp_nopush on;
    gzip on;
    access_log off;
    client_body_temp_path body;
    fastcgi_temp_path fastcgi;
    proxy_temp_path proxy;
    scgi_temp_path scgi;
    uwsgi_temp_path uwsgi;
    include dueline.conf;
}
"""


@contextmanager
def nginx(folder, daemon_address, *changes):
    """Serves with the certificates in `folder`, and gives its URL. A change is a text and its replacement."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
        (block,) = code_blocks("proxies.md", "nginx")
        for theirs, ours in [
            ("127.0.0.1:7468", daemon_address),
            ("listen 443", f"listen 127.0.0.1:{port}"),
            ("plan.example", "localhost"),
            ("/etc/dueline", str(folder)),
            *changes,
        ]:
            assert theirs in block
            block = block.replace(theirs, ours)
        (folder / "dueline.conf").write_text(block)
        (folder / "nginx.conf").write_text(MAIN_FILE)
        # nginx takes over the sockets in this variable, so no other program can take the port meanwhile.
        listener.setblocking(False)
        environment = os.environ | {"NGINX": f"{listener.fileno()};"}
        command = [PROGRAM, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
        process = subprocess.Popen(command, env=environment, pass_fds=[listener.fileno()])
    try:
        wait_until(lambda: (folder / "nginx.pid").exists() or process.poll() is not None)
        assert process.poll() is None, "nginx did not start"
        yield f"https://localhost:{port}"
    finally:
        process.terminate()
        process.wait()
