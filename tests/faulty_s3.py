"""An S3 server on loopback (moto's) that can be slow, refuse, hold a request back, or admit one prefix."""

import logging
import threading
import time
import urllib.request
from urllib.parse import parse_qs

from moto.server import create_backend_app
from werkzeug.serving import make_server

BUCKET = "plans"
NO_LOOK_UP = {
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_DEFAULT_REGION": "us-east-1",
    "AWS_ACCESS_KEY_ID": "testing",
    "AWS_SECRET_ACCESS_KEY": "testing",
}


class FaultyS3:
    """`before` sees each request's method and path first, and may block. `direct` URIs meet no fault."""

    def __init__(self):
        self.latency, self.busy, self.only_prefix = 0.0, False, None
        self.before = lambda method, path: None
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        self._moto, self._one_at_a_time = (
            create_backend_app("s3"),
            threading.Lock(),
        )
        self._servers = [
            make_server("127.0.0.1", 0, app, threaded=True) for app in (self._faulty, self._sound)
        ]
        for server in self._servers:
            threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        bucket = urllib.request.Request(f"http://127.0.0.1:{self._servers[1].port}/{BUCKET}", method="PUT")
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(bucket).close()

    def uri(self, folder, bucket=BUCKET, direct=False):
        port = self._servers[direct].port
        return f"s3://{bucket}/{folder}?endpoint_override=127.0.0.1:{port}&scheme=http&region=us-east-1"

    def close(self):
        for server in self._servers:
            server.shutdown()
            server.server_close()

    def _sound(self, request, respond):
        with self._one_at_a_time:  # moto fails if an object is replaced while it is read
            return list(self._moto(request, respond))

    def _faulty(self, request, respond):
        self.before(request["REQUEST_METHOD"], request["PATH_INFO"])
        time.sleep(self.latency)
        if self.busy:
            return _refuse(respond, "503 Slow Down", "SlowDown")
        key = request["PATH_INFO"].removeprefix(f"/{BUCKET}").lstrip("/")
        key = key or parse_qs(request["QUERY_STRING"]).get("prefix", [""])[0]
        if self.only_prefix and not key.startswith(self.only_prefix):
            return _refuse(respond, "403 Forbidden", "AccessDenied")
        return self._sound(request, respond)


def _refuse(respond, status, code):
    respond(status, [("Content-Type", "application/xml")])
    return [f"<Error><Code>{code}</Code><Message>{status}</Message></Error>".encode()]
