"""The graph beside Oxigraph's own server on the same triples.

FOLDER keeps the two stores, and a second run with it only repeats the queries.
"""

import argparse
import shutil
import statistics
import subprocess
import time
from functools import partial
from pathlib import Path

from harness import PASARELA, REPOSITORY, Client, listening, measured, peak_mib, populate, seconds, serve

SPARQL = {"Content_Type": "application/sparql-query", "Accept": "text/tab-separated-values"}


def rows(client: Client, path: str, query: bytes) -> list[bytes]:
    return client.fetch("POST", path, query, **SPARQL).splitlines()


def prepare(folder: Path, documentos: int) -> None:
    with listening(serve(folder / "data")) as (service, client):
        populate(client, documentos)
        print(f"importing while indexing: {peak_mib(service.pid):.0f} MiB")
    shutil.rmtree(folder / "data/graph")
    wall, cpu, memory = measured(PASARELA, "reindex", "--data", folder / "data")
    size = (folder / "data/graph/staff.sqlite").stat().st_size / 2**30
    print(
        f"reindex: {documentos / wall:,.0f} documentos/s, {wall:.0f} s, {cpu:.0f} CPU s, {memory:.0f} MiB, {size:.1f} GiB"
    )
    with listening(serve(folder / "data")) as (_, client):
        load = ["oxigraph", "load", "--location", str(folder / "oxigraph"), "--format", "nt", "--lenient"]
        with subprocess.Popen(load, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as loader:
            assert loader.stdin
            shutil.copyfileobj(client.call("GET", "/dump"), loader.stdin, 1 << 20)
    subprocess.run(["oxigraph", "optimize", "--location", folder / "oxigraph"], check=True)


def compare(folder: Path) -> None:
    start = time.perf_counter()
    with listening(serve(folder / "data")) as (service, ours):
        rows(ours, "/sparql", b"ASK { ?unit a rico:Record }")
        print(f"from a start to the first answer: {time.perf_counter() - start:.2f} s")
        peer = ["oxigraph", "serve-read-only", "--location", str(folder / "oxigraph"), "--bind"]
        with listening(lambda address: [*peer, address]) as (oxigraph, theirs):
            ratios = []
            for path in sorted((REPOSITORY / "queries").glob("*.rq")):
                runs = [
                    partial(rows, ours, "/sparql", path.read_bytes()),
                    partial(rows, theirs, "/query", path.read_bytes()),
                ]
                answers = [run() for run in runs]
                assert answers[0] == answers[1], path.name
                own, other = (seconds(run, 5) for run in runs)
                ratios.append(own / other)
                print(
                    f"| {path.stem} | {len(answers[0]) - 1} | {own * 1000:.1f} | {other * 1000:.1f} | {own / other:.2f} |"
                )
            print(f"geometric mean of the ratios: {statistics.geometric_mean(ratios):.2f}")
            print(
                f"memory: {peak_mib(service.pid):.0f} MiB and 256 at most for a query; Oxigraph {peak_mib(oxigraph.pid):.0f}"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--documentos", type=int, default=1_000_000, help="a multiple of 500")
    options = parser.parse_args()
    if not (options.folder / "oxigraph").exists():
        prepare(options.folder, options.documentos)
    compare(options.folder)
