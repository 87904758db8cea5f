"""The latency of reads and searches in two stores of different sizes, on SQLite, one request at a time.

Each folder is one of graph.py's. One that has no store is filled first, and kept.
"""

import argparse
import math
import random
import time
from collections.abc import Iterator
from pathlib import Path

from harness import (
    DOCUMENTOS_IN_EXPEDIENTE,
    SERIES,
    Client,
    day,
    digest,
    expediente,
    identifier,
    listening,
    organ,
    peak_mib,
    populate,
    require,
    serve,
    wait_for_graph,
)

# Seconds after which a kind of request is not repeated, so that a slow one does not hold up the run.
BUDGET = 30


def requests(number: int) -> Iterator[tuple[str, str, str]]:
    """About the documento with that number: the kind of each request, its path, and a text that the answer must have."""
    file_number = number // DOCUMENTOS_IN_EXPEDIENTE
    serie, id_ = file_number // 50 % SERIES, identifier(number)
    file, month = expediente(file_number, serie)["id"], day(file_number)[:7]
    yield "documento", f"/v1/documentos/{id_}", id_
    yield "expediente", f"/v1/expedientes/{file}", id_
    yield "expediente as EAD3", f"/v1/records/{file}?format=ead3", id_
    yield "history", f"/v1/records/{id_}/history", "imported"
    yield "by CSV", f"/v1/documentos?csv={digest(f'c{number}')}", id_
    yield "by a rare word", f"/v1/records?q={id_.split('_')[-1]}", id_
    yield "by a common word", "/v1/documentos?q=resolucion", "Resolución"
    yield "by a common and a rare word", f"/v1/expedientes?q=molino+{file.split('_')[-1]}", file
    yield "by a word that is nowhere", f"/v1/records?q=nada{number}", '"items":[]'
    yield "by serie", f"/v1/expedientes?series=1.{serie + 1}", f'"serie-{serie}"'
    yield "by organ", f"/v1/documentos?organ={organ(serie)}", '"documento"'
    yield "by state", "/v1/expedientes?state=open", '"state":"open"'
    yield "by month", f"/v1/expedientes?from={month}&until={month}", f'"{month}'
    yield "by serie and word", f"/v1/documentos?series=1.{serie + 1}&q=informe", "Informe"


def percentile(taken: list[float], share: float) -> float:
    return sorted(taken)[math.ceil(share * len(taken)) - 1] * 1000


def require_size(client: Client, documentos: int) -> None:
    for number, status in [(documentos - 1, 200), (documentos, 404)]:
        reply = client.call("GET", f"/v1/documentos/{identifier(number)}")
        reply.read()
        require(reply.status == status, f"the store does not have {documentos:,} documentos")


def latencies(folder: Path, documentos: int, times: int) -> dict[str, list[float]]:
    if not (folder / "data").exists():
        with listening(serve(folder / "data")) as (_, client):
            populate(client, documentos)
            wait_for_graph(client)
    taken: dict[str, list[float]] = {}
    with listening(serve(folder / "data")) as (service, client):
        require_size(client, documentos)
        wait_for_graph(client)
        # The first two documentos have values of the demo.
        for number in random.Random(0).choices(range(2, documentos), k=times):
            for kind, path, expected in requests(number):
                if sum(taken.setdefault(kind, [])) < BUDGET:
                    start = time.perf_counter()
                    answer = client.fetch("GET", path)
                    taken[kind].append(time.perf_counter() - start)
                    require(expected.encode() in answer, f"{path} does not give {expected}: {answer[:300]!r}")
        size = sum(path.stat().st_size for path in (folder / "data").glob("pasarela.sqlite*"))
        print(
            f"{documentos:,} documentos: {size / 2**20:,.0f} MiB of tables, {peak_mib(service.pid):.0f} MiB of memory"
        )
    return taken


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs=2, metavar="FOLDER")
    parser.add_argument("--documentos", type=int, nargs=2, default=[100_000, 1_000_000], help="multiples of 500")
    parser.add_argument("--times", type=int, default=1000, help="requests of each kind")
    options = parser.parse_args()
    small, large = (latencies(options.folders[size], options.documentos[size], options.times) for size in (0, 1))
    print("| request | " + " | ".join(f"p50, p99 ms at {size:,}" for size in options.documentos) + " | p99 ratio |")
    print("|---|---|---|---|")
    for name in small:
        cells = [
            f"{percentile(taken, 0.5):.1f}, {percentile(taken, 0.99):.1f}"
            + (f" (only {len(taken)} requests)" if len(taken) < options.times else "")
            for taken in (small[name], large[name])
        ]
        print(f"| {name} | {' | '.join(cells)} | {percentile(large[name], 0.99) / percentile(small[name], 0.99):.2f} |")
