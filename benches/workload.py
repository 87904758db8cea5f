"""The writes that the fault drills disturb, and a ledger of which were acknowledged."""

import http.client
import itertools
import json
import random
import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass, field

from harness import Client, Json, eni_zip, expediente, identifier

SERIE = "1.1.9"
DESTINATIONS = ["archiva", "wanarc", "arxiu"]


def content(id_: str) -> bytes:
    """Text of up to 40 kB that follows from an identifier."""
    chance = random.Random(id_)
    return chance.randbytes(chance.randrange(100, 20_000)).hex("\n", 32).encode()


@dataclass
class Write:
    """One request. `ids` are the records that it creates, or else the expediente that it is about."""

    kind: str
    ids: list[str]
    path: str
    body: bytes = b""
    # The title of each record that is only described.
    titles: dict[str, str] = field(default_factory=dict)
    # None if there was no answer.
    status: int | None = None

    @property
    def is_acknowledged(self) -> bool:
        return self.status is not None and self.status < 300


def as_json(value: Json) -> bytes:
    return json.dumps(value).encode()


def descriptions(number: int) -> Iterator[Write]:
    file = expediente(number, 0)
    titles = {
        unit["id"]: next(said["value"] for said in unit["statements"] if said["element"] == "title")
        for unit in [file, *file["children"]]
    }
    yield Write("import of descriptions", list(titles), "/v1/imports", as_json({"units": [file]}), titles)


def documentos(number: int) -> Iterator[Write]:
    ids = [identifier(number, f"I{place}") for place in range(3)]
    yield Write("import of ENI", ids, "/v1/imports", eni_zip({id_: content(id_) for id_ in ids}))


def lifecycle(number: int) -> Iterator[Write]:
    file = identifier(number, "EXP_L")
    yield Write("open", [file], "/v1/expedientes", as_json({"series": SERIE, "title": "Ayuda", "identifier": file}))
    for id_ in (identifier(number, f"L{place}") for place in range(2)):
        yield Write("add", [id_], f"/v1/expedientes/{file}/documentos?final&title=Nota&identifier={id_}", content(id_))
    yield Write("close", [file], f"/v1/expedientes/{file}/close", b"{}")
    for destination in DESTINATIONS:
        yield Write(destination, [file], "/v1/transfers", as_json({"record": file, "destination": destination}))


class Ledger:
    """Every write that was tried. None is tried again, so the store shows what each one left."""

    def __init__(self) -> None:
        self.writes: list[Write] = []
        self.numbers = itertools.count(1)

    def send(self, port: int, write: Write) -> bool:
        client = Client(port, timeout=120)
        try:
            with closing(client.connection):
                reply = client.call("POST", write.path, write.body)
                write.status, write.body = reply.status, b""
                write.body = reply.read()[:500]
        except (OSError, http.client.HTTPException):
            write.body = b""
        self.writes.append(write)
        return write.is_acknowledged

    @contextmanager
    def load(self, ports: Sequence[int]) -> Iterator[threading.Event]:
        """Three writers at once, each request to any of the ports. The event stops them before their next request."""
        stop = threading.Event()

        def keep_writing(writer: int) -> None:
            while not stop.is_set():
                for write in [descriptions, documentos, lifecycle][writer](next(self.numbers)):
                    if stop.is_set() or not self.send(random.choice(ports), write):
                        break
                # Leaves time for the indexer and the outbox, which give way to requests.
                stop.wait(random.uniform(0, 0.1))

        with ThreadPoolExecutor(3) as pool:
            writers = [pool.submit(keep_writing, writer) for writer in range(3)]
            try:
                yield stop
            finally:
                stop.set()
        for writer in writers:
            writer.result()

    def acknowledged(self, since: int = 0) -> Counter[str]:
        return Counter(write.kind for write in self.writes[since:] if write.is_acknowledged)

    def failed(self, since: int = 0) -> list[Write]:
        return [write for write in self.writes[since:] if not write.is_acknowledged]
