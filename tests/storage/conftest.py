import http.client
import os
import threading
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import s3_server


@pytest.fixture(scope="session")
def server(starting_s3_server):
    if not starting_s3_server:
        pytest.skip("needs SeaweedFS: put `weed` on the path, or name it in STUDWISE_TEST_WEED")
    starting_s3_server.wait()
    return starting_s3_server


@pytest.fixture
def s3(server, monkeypatch):
    """A new address in the server's bucket. This process and its children have the keys."""
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    for name, value in s3_server.environment(server.endpoint).items():
        monkeypatch.setenv(name, value)
    return f"s3://{s3_server.BUCKET}/{uuid.uuid4().hex}/study"


@pytest.fixture
def serve(monkeypatch):
    """Starts a web server on loopback, and gives its address."""
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    servers = []

    def serve(handler):
        servers.append(started := ThreadingHTTPServer(("127.0.0.1", 0), handler, False))
        started.request_queue_size = 128
        started.server_bind()
        started.server_activate()
        threading.Thread(target=started.serve_forever, args=[0.01], daemon=True).start()
        return f"http://127.0.0.1:{started.server_port}"

    yield serve
    for started in servers:
        started.shutdown()
        started.server_close()


@pytest.fixture
def proxy(s3, server, serve, monkeypatch):
    """Puts a function before the server. It gets the request, and a function that passes it on.

    Both functions return the status, the headers and the body.
    """

    def install(answer):
        class Handler(BaseHTTPRequestHandler):
            def respond(self):
                sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))

                def forward():
                    upstream = http.client.HTTPConnection("127.0.0.1", server.ports["s3.port"])
                    upstream.request(self.command, self.path, sent, dict(self.headers))
                    with upstream.getresponse() as reply:
                        return reply.status, dict(reply.headers), reply.read()

                status, headers, body = answer(self, forward)
                self.send_response_only(status)
                headers.pop("Transfer-Encoding", None)
                for name, value in ({"Content-Length": len(body)} | headers).items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body)

            do_GET = do_HEAD = do_PUT = do_POST = do_DELETE = respond

        monkeypatch.setenv("AWS_ENDPOINT_URL", serve(Handler))

    return install
