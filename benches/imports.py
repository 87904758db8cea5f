"""Durable imports over HTTP, on SQLite and PostgreSQL, beside plain inserts of the same bytes.

The baseline has one table with a primary key, one row for each record, and one synced commit for each request.
"""

import argparse
import json
import random
import sqlite3
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from harness import (
    DOCUMENTOS_IN_EXPEDIENTE,
    ENVIRONMENT,
    Client,
    eni_documento,
    eni_zip,
    expediente,
    identifier,
    listening,
    peak_mib,
    require,
    seconds,
    serve,
    wait_for_graph,
)
from postgres import Cluster, postgres

TABLE = "CREATE TABLE plain (id TEXT PRIMARY KEY, body TEXT NOT NULL)"


class Request(NamedTuple):
    body: bytes
    # The id and the text of each record in it.
    rows: list[tuple[str, str]]


def descriptions(documentos: int, batch: int) -> Iterator[Request]:
    """Expedientes of ten documentos each, in JSON and with no content."""
    for first in range(0, documentos, batch):
        numbers = range(first // DOCUMENTOS_IN_EXPEDIENTE, (first + batch) // DOCUMENTOS_IN_EXPEDIENTE)
        files = [expediente(number, 0) for number in numbers]
        units = [{**file, "children": []} for file in files] + [child for file in files for child in file["children"]]
        yield Request(json.dumps({"units": files}).encode(), [(unit["id"], json.dumps(unit)) for unit in units])


def eni(documentos: int, batch: int) -> Iterator[Request]:
    """ENI documentos, each with a content of its own of 4 kB, which the service keeps as blobs."""
    for first in range(0, documentos, batch):
        numbers = range(first, first + batch)
        contents = {identifier(number): random.Random(number).randbytes(2000).hex().encode() for number in numbers}
        rows = [(id_, eni_documento(id_, content).decode()) for id_, content in contents.items()]
        yield Request(eni_zip(contents), rows)


def plain_sqlite(folder: Path, requests: list[Request]) -> float:
    with closing(sqlite3.connect(folder / "plain.sqlite")) as database:
        database.executescript(f"PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; {TABLE}")

        def insert() -> None:
            for request in requests:
                with database:
                    database.executemany("INSERT INTO plain VALUES (?, ?)", request.rows)

        return seconds(insert)


def plain_postgres(cluster: Cluster, name: str, requests: list[Request]) -> float:
    cluster.create(name)
    run = partial(subprocess.run, cluster.psql(name), check=True, env=ENVIRONMENT)
    run(input=TABLE.encode())
    values = (", ".join(f"('{id_}', $text${text}$text$)" for id_, text in request.rows) for request in requests)
    script = "".join(f"INSERT INTO plain VALUES {rows};\n" for rows in values).encode()
    # Starting psql and connecting are no part of the inserts.
    return seconds(lambda: run(input=script)) - min(seconds(lambda: run(input=b"")) for _ in range(5))


def importing(folder: Path, requests: list[Request], senders: int, variables: dict[str, str]) -> tuple[float, str]:
    """Seconds until the last acknowledgement, and a note on the graph and on memory."""
    with listening(serve(folder / "data"), None, **variables) as (service, client):
        wait_for_graph(client)

        def send(share: int) -> None:
            own = Client(client.port)
            for request in requests[share::senders]:
                own.fetch("POST", "/v1/imports", request.body)

        with ThreadPoolExecutor(senders) as pool:
            taken = seconds(lambda: list(pool.map(send, range(senders))))
        note = f"the graph caught up {seconds(lambda: wait_for_graph(client)):.1f} s later"
        note += f"; {peak_mib(service.pid):.0f} MiB"
    # The service was killed, and a new one must have every record.
    with listening(serve(folder / "data"), None, **variables) as (_, client):
        stored = {item["id"] for item in client.items("/v1/records")}
    require(stored == {id_ for request in requests for id_, _ in request.rows}, "the store is not what was sent")
    return taken, note


def compare(
    cluster: Cluster | None, make: Callable[[int, int], Iterator[Request]], options: argparse.Namespace
) -> None:
    requests = list(make(options.documentos, options.batch))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        variables = {"DATABASE_URL": cluster.create(make.__name__)} if cluster else {}
        taken, note = importing(folder, requests, options.senders, variables)
        plain = (
            plain_postgres(cluster, f"plain_{make.__name__}", requests) if cluster else plain_sqlite(folder, requests)
        )
    print(
        f"{'PostgreSQL' if cluster else 'SQLite'}, {make.__name__}: {options.documentos / taken:,.0f} documentos/s;"
        f" plain inserts {options.documentos / plain:,.0f}; {taken / plain:.1f} times as long; {note}",
        flush=True,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--documentos", type=int, default=20_000)
    parser.add_argument("--batch", type=int, default=500, help="documentos in a request")
    parser.add_argument("--senders", type=int, default=2)
    arguments = parser.parse_args()
    if arguments.batch % DOCUMENTOS_IN_EXPEDIENTE or arguments.documentos % arguments.batch:
        parser.error("--batch must be a multiple of 10, and --documentos a multiple of --batch")
    for kind in (descriptions, eni):
        compare(None, kind, arguments)
    with postgres() as running:
        for kind in (descriptions, eni):
            compare(running, kind, arguments)
