"""A visitor without a browser: it loads the page and speaks Bokeh's protocol, as the page's script does."""

import asyncio
import html
import json
import re
import time
from contextlib import asynccontextmanager, closing
from itertools import count

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect


def _objects(node):
    if isinstance(node, dict):
        if "id" in node and "attributes" in node:
            yield node
        node = list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from _objects(child)


def _map(values):
    return {"type": "map", "entries": list(values.items())}


class SocketVisitor:
    def __init__(self, socket):
        self._socket, self._numbers, self.models = socket, count(), []
        self.points, self.page = {}, ""

    async def _frame(self):
        frame = await self._socket.read_message()
        assert frame is not None, "The server closed the connection."
        return frame

    async def _receive(self):
        header, _, content = [json.loads(await self._frame()) for _ in range(3)]
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._frame()
        if header["msgtype"] == "PULL-DOC-REPLY":
            self.models = list(_objects(content))
        for event in content.get("events", ()) if self.points else ():
            if event["kind"] == "ColumnDataChanged" and event["model"]["id"] == self._id("name", "error_points"):
                self.points = dict(event["data"]["entries"])
            elif event.get("attr") == "content":
                self.page = event["new"]
        return header["msgtype"]

    async def _send(self, kind, content):
        for frame in ({"msgid": str(next(self._numbers)), "msgtype": kind}, {}, content):
            await self._socket.write_message(json.dumps(frame))

    def _find(self, attribute, value):
        return next(model for model in self.models if model["attributes"].get(attribute) == value)

    def _id(self, attribute, value):
        return self._find(attribute, value)["id"]

    async def pull(self):
        await self._receive()
        await self._send("PULL-DOC-REQ", {})
        while await self._receive() != "PULL-DOC-REPLY":
            pass
        self.points = dict(self._find("name", "error_points")["attributes"]["data"]["entries"])
        self.page = "".join(
            model["attributes"]["content"] for model in self.models if model["name"] == "bokeh.models.dom.Text"
        )
        await self._announce("document_ready")

    async def _announce(self, name, **values):
        event = {"type": "event", "name": name, "values": _map(values)}
        await self._send(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}
        )

    async def set(self, name, value):
        """Enter a value in the control of this name."""
        message = {"number": next(self._numbers), "name": name, "value": str(value)}
        await self._announce("data_event", model={"id": self._id("class_name", "Screen")}, data=_map(message))

    @property
    def query(self):
        return html.unescape(re.search(r'data-query="([^"]*)"', self.page)[1])

    async def until(self, condition, seconds=60):
        """Read messages until the points of the error plot meet the condition, and return how long that took."""
        began = time.perf_counter()
        async with asyncio.timeout(seconds):
            while not condition(self.points):
                await self._receive()
        return time.perf_counter() - began

    async def shows_terms(self, terms):
        return await self.until(lambda points: points["label"].count("Partial sums") == terms)


@asynccontextmanager
async def connected(url):
    with closing(AsyncHTTPClient(force_instance=True)) as client:  # a shared one would queue a crowd
        page = (await client.fetch(url, request_timeout=120)).body.decode()
    token = re.search(r'"token":\s*"([^"]+)"', page)[1]
    base = url.partition("?")[0]
    request = HTTPRequest(
        f"ws{base[4:].rstrip('/')}/ws", headers={"Origin": "/".join(base.split("/")[:3])}, request_timeout=120
    )
    socket = await websocket_connect(
        request, subprotocols=["bokeh", token], max_message_size=10**8, compression_options={}
    )
    try:
        visitor = SocketVisitor(socket)
        await visitor.pull()
        yield visitor
    finally:
        socket.close()
