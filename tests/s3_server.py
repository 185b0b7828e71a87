"""A real S3 server on loopback: SeaweedFS. The tests and the benchmark share it."""

import json
import os
import shutil
import socket
import subprocess
import time
import urllib.request
from contextlib import ExitStack
from pathlib import Path

KEY, SECRET, BUCKET = "studwise-test-key", "studwise-test-secret", "results"
READER_KEY = "studwise-reader-key"
_SERVICES = ("master", "volume", "filer", "s3")


def program():
    """The server's program, or None."""
    return os.environ.get("STUDWISE_TEST_WEED") or shutil.which("weed")


def free_ports(count):
    with ExitStack() as stack:
        sockets = [stack.enter_context(socket.socket()) for _ in range(count)]
        for bound in sockets:
            bound.bind(("127.0.0.1", 0))
        return [bound.getsockname()[1] for bound in sockets]


def environment(endpoint):
    """With these variables, a client asks no other address than ``endpoint``."""
    return {
        "AWS_ACCESS_KEY_ID": KEY,
        "AWS_SECRET_ACCESS_KEY": SECRET,
        "AWS_REGION": "us-east-1",
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_ALLOW_HTTP": "true",
        "AWS_EC2_METADATA_DISABLED": "true",
        # obstore itself does not read the variable above.
        "AWS_METADATA_ENDPOINT": endpoint,
        "NO_PROXY": "127.0.0.1",
    }


class Server:
    """After ``kill``, ``start`` brings it back with the same data and ports."""

    def __init__(self, folder):
        self.folder, self.process = Path(folder), None
        names = [f"{service}.port{kind}" for service in _SERVICES for kind in ("", ".grpc")]
        self.ports = dict(zip(names, free_ports(len(names)), strict=True))
        self.endpoint = f"http://127.0.0.1:{self.ports['s3.port']}"
        rights = {KEY: ["Admin", "Read", "List", "Write"], READER_KEY: ["Read", "List"]}
        identities = [
            {"name": key, "credentials": [{"accessKey": key, "secretKey": SECRET}], "actions": may}
            for key, may in rights.items()
        ]
        (self.folder / "keys.json").write_text(json.dumps({"identities": identities}))

    def start(self):
        options = self.ports | {
            "dir": self.folder,
            "ip": "127.0.0.1",
            "ip.bind": "127.0.0.1",
            "master.telemetry": "false",
            "master.peers": "none",
            "master.volumeSizeLimitMB": 1024,
            "volume.max": 100,
            "volume.minFreeSpace": 0,
            "filer.localSocket": "filer.sock",
            "s3": "true",
            "s3.config": "keys.json",
            "s3.localSocket": "s3.sock",
            "s3.port.iceberg": 0,
        }
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(
                [program(), "server", *(f"-{name}={value}" for name, value in options.items())],
                cwd=self.folder,
                env={"HOME": str(self.folder)},
                stdout=log,
                stderr=log,
            )

    def wait(self):
        """Until the bucket takes a file."""
        from obstore.exceptions import BaseError
        from obstore.store import S3Store

        store = S3Store(
            BUCKET,
            endpoint=self.endpoint,
            region="us-east-1",
            access_key_id=KEY,
            secret_access_key=SECRET,
            client_options={"allow_http": True},
            retry_config={"max_retries": 0},
        )
        new_bucket = f"http://127.0.0.1:{self.ports['filer.port']}/buckets/{BUCKET}/"
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + 90
        while True:
            try:
                if not (self.folder / "has-bucket").exists():
                    opener.open(urllib.request.Request(new_bucket, method="POST")).close()
                    (self.folder / "has-bucket").touch()
                # Once it has a volume, the server holds writes back until it is 15 s old.
                for _ in range(2):
                    store.put("ready", bytes(10_000))
                return
            except (OSError, BaseError):
                if self.process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError((self.folder / "log").read_text()[-3000:]) from None
                time.sleep(0.05)

    def kill(self):
        self.process.kill()
        self.process.wait()
        for service in _SERVICES:
            port = self.ports[f"{service}.port.grpc"]
            Path(f"/tmp/seaweedfs-{service}-grpc-{port}.sock").unlink(missing_ok=True)
