"""Time and memory of the export of one serie as EAD, at several sizes."""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

from harness import (
    DOCUMENTOS_IN_EXPEDIENTE,
    components,
    expediente,
    listening,
    peak_mib,
    require,
    serve,
    unit,
    wait_for_graph,
)

UNITS_IN_EXPEDIENTE = DOCUMENTOS_IN_EXPEDIENTE + 1


def grow(data: Path, numbers: range) -> None:
    """Adds those expedientes to the serie, and lets the graph take them, so that it is idle during the export."""
    with listening(serve(data)) as (_, client):
        if numbers.start == 0:
            client.json("POST", "/v1/imports", {"units": [unit("serie", "serie", identifier="1", title="Serie")]})
        for first in range(0, len(numbers), 50):
            files = [expediente(number, 0) for number in numbers[first : first + 50]]
            client.json("POST", "/v1/imports?parent=serie", {"units": files})
        wait_for_graph(client)


def export(data: Path, to: str, units: int) -> tuple[float, float]:
    """Seconds and peak MiB, in a service that has done nothing else."""
    with listening(serve(data)) as (service, client), tempfile.TemporaryFile() as file:
        client.fetch("GET", "/healthz")
        idle, start = peak_mib(service.pid), time.perf_counter()
        reply = client.call("GET", f"/v1/records/serie?format={to}")
        first = time.perf_counter() - start
        require(reply.status == 200, f"the export was answered with {reply.status}")
        shutil.copyfileobj(reply, file, 1 << 20)
        wall, memory, size = time.perf_counter() - start, peak_mib(service.pid), file.tell()
        file.seek(0)
        found = components(file)
    require(found == units, f"the finding aid has {found} of {units} units")
    print(
        f"{units:,} units to {to}: {size / 2**20:.0f} MiB in {wall:.1f} s, {units / wall:,.0f} units/s,"
        f" first byte at {first:.2f} s; {memory:.0f} MiB of memory, {idle:.0f} when idle",
        flush=True,
    )
    return wall, memory


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, nargs="+", default=[50_000, 100_000, 500_000])
    parser.add_argument("--to", choices=["ead2002", "ead3"], default="ead2002")
    options = parser.parse_args()
    counts, figures = sorted(-(-units // UNITS_IN_EXPEDIENTE) for units in options.units), []
    with tempfile.TemporaryDirectory() as scratch:
        for stored, wanted in zip([0, *counts], counts, strict=False):
            grow(Path(scratch), range(stored, wanted))
            figures.append(export(Path(scratch), options.to, wanted * UNITS_IN_EXPEDIENTE))
    longer, larger = (last / first for first, last in zip(figures[0], figures[-1], strict=True))
    print(f"{counts[-1] / counts[0]:.1f} times the units take {longer:.1f} times as long and {larger:.2f} the memory")
