"""A stand-in for the Messages API on loopback."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

KEY = "key-for-the-mock"


def message(text, stop_reason="end_turn"):
    content = [{"type": "thinking", "thinking": "Hm.", "signature": ""}, {"type": "text", "text": text}]
    usage = {"input_tokens": 100, "output_tokens": 7}
    body = {"id": "m", "type": "message", "role": "assistant", "model": "m", "content": content}
    return 200, body | {"stop_reason": stop_reason, "usage": usage}


def failure(status, text, kind="api_error"):
    return status, {"type": "error", "error": {"type": kind, "message": text}}


def _events(body):
    if body["type"] == "error":
        return f"event: error\ndata: {json.dumps(body)}\n\n"
    events = [
        {"type": "message_start", "message": body | {"content": [], "stop_reason": None}},
        {"type": "content_block_start", "index": 0, "content_block": {"type": "text", "text": ""}},
        {"type": "content_block_delta", "index": 0, "delta": body["content"][-1] | {"type": "text_delta"}},
        {"type": "content_block_stop", "index": 0},
        {"type": "message_delta", "delta": {"stop_reason": body["stop_reason"]}, "usage": body["usage"]},
        {"type": "message_stop"},
    ]
    return "".join(f"event: {each['type']}\ndata: {json.dumps(each)}\n\n" for each in events)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        asked = json.loads(self.rfile.read(int(self.headers["content-length"])))
        key = self.headers["x-api-key"] or self.headers["authorization"].removeprefix("Bearer ")
        self.server.requests.append(asked | {"path": self.path, "key": key})
        replies = self.server.replies
        status, body = replies.pop(0) if len(replies) > 1 else replies[0]
        is_streamed = asked.get("stream") and status == 200
        data = (_events(body) if is_streamed else json.dumps(body)).encode()
        self.send_response(status)
        self.send_header("content-type", "text/event-stream" if is_streamed else "application/json")
        self.send_header("content-length", str(len(data)))
        self.send_header("retry-after-ms", "1")
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    """The server gives its `replies` in turn, and the last one again. It keeps its `requests`."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url, server.requests, server.replies = f"http://127.0.0.1:{server.server_port}", [], []
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
