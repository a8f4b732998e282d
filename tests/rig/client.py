import itertools
import json
import socket
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from typing import Any, TypeVar

import paho.mqtt.client as mqtt

from rig.program import Json

T = TypeVar("T")


class Client:
    """What a gateway or a dashboard would be: it publishes, and keeps all that it hears."""

    def __init__(self, port: int, topics: str = "batsched/#", login: tuple[str, str] | None = None) -> None:
        self.heard: defaultdict[str, list[bytes]] = defaultdict(list)
        self.heard_at: dict[str, float] = {}
        self.results: list[Json] = []
        self._news = threading.Condition()
        self._numbers = itertools.count(time.time_ns())
        self._subscribed = False
        self._paho = mqtt.Client()
        self._paho.max_inflight_messages_set(1000)
        self._paho.on_message = self._on_message
        self._paho.on_subscribe = self._on_subscribe
        if login:
            self._paho.username_pw_set(*login)
        self._paho.connect("127.0.0.1", port)
        self._paho.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._paho.subscribe([(topic, 1) for topic in topics.split()])
        self._paho.loop_start()
        self.until(lambda: self._subscribed)

    def _on_subscribe(self, *_: Any) -> None:
        with self._news:
            self._subscribed = True
            self._news.notify_all()

    def _on_message(self, _client: Any, _data: Any, message: Any) -> None:
        with self._news:
            self.heard_at[message.topic] = time.monotonic()
            self.heard[message.topic].append(message.payload)
            if message.topic.endswith("/results"):
                self.results.append(json.loads(message.payload))
            self._news.notify_all()

    def close(self) -> None:
        self._paho.disconnect()
        self._paho.loop_stop()

    def until(self, condition: Callable[[], T | None], timeout: float = 60) -> T:
        with self._news:
            value = self._news.wait_for(condition, timeout)
        assert value, f"not heard within {timeout} s: {condition}"
        return value

    def latest(self, topic: str, condition: Callable[[Json], object] = lambda _: True) -> Json:
        """The topic's last message, once that meets the condition."""
        heard = self.heard[topic]
        return self.until(lambda: heard and heard[-1] and condition(last := json.loads(heard[-1])) and last)

    def publish(self, payload: Json, topic: str = "batsched/events", retain: bool = False, wait: bool = True) -> None:
        body = payload if isinstance(payload, bytes) else json.dumps(payload)
        sent = self._paho.publish(topic, body, qos=1, retain=retain)
        if wait:
            sent.wait_for_publish(60)

    def outcome(self, payload: Json, topic: str = "batsched/events") -> Json:
        """Publishes the payload as it is, and gives the next result."""
        before = len(self.results)
        self.publish(payload, topic, wait=False)
        return self.until(lambda: self.results[before:])[0]

    def send(self, *events: Json) -> list[Json]:
        """Publishes the events as one message, and gives their results."""
        numbered = [{"event_id": str(next(self._numbers))} | event for event in events]
        seen, found = len(self.results), {}
        self.publish(numbered, wait=False)

        def all_answered() -> bool:
            nonlocal seen
            for result in self.results[seen:]:
                found[result["event_id"]] = result
            seen = len(self.results)
            return all(event["event_id"] in found for event in reversed(numbered))

        self.until(all_answered)
        return [found[event["event_id"]] for event in numbered]

    def apply(self, *events: Json) -> None:
        for result in self.send(*events):
            assert result["status"] == "applied", result
