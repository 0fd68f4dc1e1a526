"""Enough of S3 on loopback to hold a sweep, with a count of its requests and ways to fail."""

import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit
from xml.sax.saxutils import escape


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def log_message(self, *arguments):
        pass

    def answer(self, status, body=b""):
        body = (
            f"<Error><Code>{body}</Code><Message>{body}</Message></Error>".encode() if isinstance(body, str) else body
        )
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("ETag", '"0"')
        self.end_headers()
        self.wfile.write(body * (self.command != "HEAD"))

    def serve(self):
        store, url = self.server, urlsplit(self.path)
        bucket, _, key = unquote(url.path)[1:].partition("/")
        content = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        store.requests.append((self.command, key))
        if store.denies(self.command, key):
            return self.answer(403, "AccessDenied")
        if bucket != "bucket":
            return self.answer(404, "NoSuchBucket")
        if self.command == "PUT":
            time.sleep(store.claim_seconds * key.endswith("_manifest.json"))
            if self.headers.get("If-None-Match") and store.objects.setdefault(key, content) is not content:
                return self.answer(412, "PreconditionFailed")
            store.objects[key] = content
            return self.answer(200)
        if key:
            return self.answer(200, store.objects[key]) if key in store.objects else self.answer(404, "NoSuchKey")
        prefix = parse_qs(url.query).get("prefix", [""])[0]
        rows = [
            f"<Contents><Key>{escape(name)}</Key><Size>{len(body)}</Size></Contents>"
            for name, body in sorted(store.objects.items())
            if name.startswith(prefix)
        ]
        return self.answer(
            200, f"<ListBucketResult><KeyCount>{len(rows)}</KeyCount>{''.join(rows)}</ListBucketResult>".encode()
        )

    do_GET = do_HEAD = do_PUT = do_DELETE = serve


class MockS3(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.objects, self.requests, self.claim_seconds = {}, [], 0
        self.denies = lambda method, key: False
        self.environment = {
            "FSSPEC_S3_ENDPOINT_URL": f"http://127.0.0.1:{self.server_port}",
            "AWS_ACCESS_KEY_ID": "dummy-key",
            "AWS_SECRET_ACCESS_KEY": "dummy-secret",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_MAX_ATTEMPTS": "1",
            "NO_PROXY": "127.0.0.1",
        }
        threading.Thread(target=self.serve_forever, daemon=True).start()
