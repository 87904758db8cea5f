"""Fault drills. Exits with 1 if anything acknowledged is lost, anything is half-written, or a transfer is sent twice.

Imports, closes and transfers to `pasarela sandbox` go on while each fault strikes. kill -9 leaves the page cache in
place, so none of this shows what a power cut would do.
"""

import argparse
import errno
import json
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import audit
from harness import PASARELA, SEAL, Client, listening, serve
from postgres import postgres
from workload import DESTINATIONS, SERIE, Ledger, as_json

Process = subprocess.Popen[bytes]
# The kinds of write that show each of the three writers to have got to its end.
LAST_STEPS = {"import of descriptions", "import of ENI", DESTINATIONS[-1]}


def wait_until(holds: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + 120
    while not holds():
        if time.monotonic() > deadline:
            raise RuntimeError(f"waited in vain for {what}")
        time.sleep(0.005)


class Site:
    """A store with the demo's records, the archives that it sends to, and what it has been asked to write."""

    def __init__(self, folder: Path, sandbox: Client, database_url: str | None = None) -> None:
        self.folder, self.data, self.sandbox, self.ledger = folder, folder / "data", sandbox, Ledger()
        self.variables = {"SANDBOX_PASSWORD": "sandbox", "TMPDIR": str(folder)}
        if database_url:
            self.variables["DATABASE_URL"] = database_url
        url = f"http://127.0.0.1:{sandbox.port}"
        common = {"user": "sandbox", "password_from": "SANDBOX_PASSWORD", "attempts": 1000}
        common |= {"timeout_seconds": 3, "pause_milliseconds": 20}
        destinations = {
            "archiva": {"protocol": "archiva", "url": f"{url}/archiva", "archive": "A01999900", **common},
            "wanarc": {"protocol": "wanarc", "url": f"{url}/wanarc", "ingreso": 7, **common},
            "arxiu": {"protocol": "arxiu", "url": f"{url}/esb", **common},
        }
        (folder / "destinations.yaml").write_text(json.dumps(destinations))
        with self.serving("--demo") as (_, client):
            serie = {"title": "Simulacros", "parent": "1.1", "level": "subserie", "metadata": {"caibSeries": "S0009"}}
            client.json("PUT", f"/v1/series/{SERIE}", serie)
            self.before = audit.stored_ids(client)

    @contextmanager
    def serving(self, *options: str, data: Path | None = None) -> Iterator[tuple[Process, Client]]:
        """It ends with kill -9. A replica has its own `data`, for its graph, and shares the blobs."""
        shared = ["--blobs", str(self.data / "blobs"), "--destinations", str(self.folder / "destinations.yaml")]
        command = serve(data or self.data, "--seal", SEAL, *shared, *options)

        def surviving(address: str) -> list[str]:
            # With SIGXFSZ ignored, a write past RLIMIT_FSIZE fails as one to a full disk does.
            return ["sh", "-c", 'trap "" XFSZ; exec "$@"', "sh", *command(address)]

        with (self.folder / "log").open("ab") as log, listening(surviving, log, **self.variables) as (process, client):
            client.fetch("GET", "/healthz")
            yield process, client
            if process.poll() not in (None, -9):
                raise RuntimeError(f"the service exited with {process.returncode}")

    def wait_for_writes(self) -> None:
        since = len(self.ledger.writes)
        wait_until(lambda: LAST_STEPS <= self.ledger.acknowledged(since).keys(), "every kind of write to succeed")

    def wait_for_failures(self, count: int) -> None:
        since = len(self.ledger.writes)
        wait_until(lambda: len(self.ledger.failed(since)) >= count, "writes to fail")

    def check(self, client: Client) -> Iterator[str]:
        done = self.ledger.acknowledged()
        kinds = ", ".join(f"{kind} {count}" for kind, count in sorted(done.items()))
        print(f"  {done.total()} writes acknowledged ({kinds}); {len(self.ledger.failed())} cut off or failed")
        yield from audit.transfers(client, self.sandbox, self.ledger)
        yield from audit.records(client, self.ledger, self.before)
        yield from audit.graph(client)

    def check_blobs(self) -> Iterator[str]:
        return audit.blobs(self.data, self.variables)


def kill_under_load(site: Site, process: Process, ports: list[int], longest: float) -> None:
    with site.ledger.load(ports) as stop:
        time.sleep(random.uniform(0, longest))
        stop.set()
        process.kill()


def kills(folder: Path, sandbox: Client, rounds: int) -> Iterator[str]:
    """kill -9 at a random moment, on SQLite."""
    site = Site(folder, sandbox)
    with site.serving() as (_, client), site.ledger.load([client.port]):
        start = time.monotonic()
        site.wait_for_writes()
        # Long enough for a whole lifecycle, however fast the machine and the build are.
        longest = max(1.0, 2 * (time.monotonic() - start))
    for _ in range(rounds):
        with site.serving() as (process, client):
            kill_under_load(site, process, [client.port], longest)
    with site.serving() as (_, client):
        yield from site.check(client)
    yield from site.check_blobs()


@contextmanager
def small_disk(folder: Path) -> Iterator[bool]:
    """Mounts a tmpfs there, if this user may."""
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=256m", "tmpfs", str(folder)]
    is_mounted = subprocess.run(mount, check=False, capture_output=True).returncode == 0
    try:
        yield is_mounted
    finally:
        if is_mounted:
            subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def filled(disk: Path, room: int) -> Iterator[None]:
    with (disk / "ballast").open("wb", buffering=0) as ballast:
        try:
            while True:
                ballast.write(bytes(1 << 20))
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise
        ballast.truncate(max(0, ballast.tell() - room))
    yield
    (disk / "ballast").unlink()


@contextmanager
def limited(process: Process, size: int) -> Iterator[None]:
    _, hard = before = resource.prlimit(process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (size, hard))
    yield
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, before)


def full_disk(folder: Path, sandbox: Client, rounds: int) -> Iterator[str]:
    """The disk fills and is freed. Reads go on meanwhile, and writes resume without a restart."""
    with small_disk(folder / "data") as is_mounted:
        print("  on a tmpfs" if is_mounted else "  by RLIMIT_FSIZE, since no tmpfs can be mounted")
        site = Site(folder, sandbox)
        with site.serving() as (process, client):
            with site.ledger.load([client.port]):
                site.wait_for_writes()
                for _ in range(min(20, max(1, rounds // 10))):
                    room = random.randrange(100_000)
                    with filled(site.data, room) if is_mounted else limited(process, room):
                        site.wait_for_failures(10)
                        client.fetch("GET", f"/v1/records/{min(site.before)}/history")
                    site.wait_for_writes()
            yield from site.check(client)
        yield from site.check_blobs()


def restarts(folder: Path, sandbox: Client, rounds: int) -> Iterator[str]:
    """PostgreSQL crashes or is shut down, by turns, and comes back. The service is not restarted."""
    with postgres() as cluster:
        site = Site(folder, sandbox, cluster.create("drill"))
        with site.serving() as (_, client):
            with site.ledger.load([client.port]):
                site.wait_for_writes()
                for number in range(max(2, rounds // 10)):
                    time.sleep(random.random())
                    cluster.stop("fast" if number % 2 else "immediate")
                    time.sleep(random.random())
                    cluster.start()
                    site.wait_for_writes()
            yield from site.check(client)
        yield from site.check_blobs()


def lost_updates(clients: list[Client], each: int) -> Iterator[str]:
    """Four callers add one to a counter, by If-Match, through both replicas."""
    opened = clients[0].json("POST", "/v1/expedientes", {"series": SERIE, "title": "0"})
    path = f"/v1/expedientes/{opened['id']}"

    def count(port: int) -> int:
        client, done, stale = Client(port), 0, 0
        while done < each:
            seen = client.json("GET", path)
            change = as_json({"title": str(int(seen["title"]) + 1)})
            reply = client.call("PATCH", path, change, If_Match=f'"{seen["version"]}"')
            body = reply.read()
            if reply.status not in (200, 412):
                raise RuntimeError(f"PATCH {path}: {reply.status} {body!r}")
            done, stale = done + (reply.status == 200), stale + (reply.status == 412)
        return stale

    ports = [client.port for client in clients] * 2
    with ThreadPoolExecutor(len(ports)) as callers:
        stale = sum(callers.map(count, ports))
    print(f"  {each * len(ports)} updates of one record; {stale} more were refused as stale")
    for client in clients:
        if (total := int(client.json("GET", path)["title"])) != each * len(ports):
            yield f"lost update: the counter is at {total} after {each * len(ports)} updates"
    clients[1].fetch("DELETE", path)


def replicas(folder: Path, sandbox: Client, rounds: int) -> Iterator[str]:
    """Two services on one PostgreSQL and one blob store, of which one is killed again and again."""
    with postgres() as cluster:
        site = Site(folder, sandbox, cluster.create("drill"))
        with site.serving() as (_, first):
            for _ in range(max(1, rounds // 10)):
                with site.serving(data=folder / "replica") as (process, second):
                    with site.ledger.load([first.port, second.port]):
                        site.wait_for_writes()
                    kill_under_load(site, process, [first.port, second.port], 1)
            with site.serving(data=folder / "replica") as (_, second):
                yield from lost_updates([first, second], max(5, rounds // 4))
                yield from site.check(first)
                yield from audit.records(second, site.ledger, site.before)
                yield from audit.graph(second)
                for path in ["/v1/records", "/v1/transfers"]:
                    if list(first.items(path)) != list(second.items(path)):
                        yield f"the replicas differ in {path}"
        yield from site.check_blobs()


DRILLS = {"kills": kills, "full-disk": full_disk, "restarts": restarts, "replicas": replicas}


def archives(address: str) -> list[str]:
    return [PASARELA, "sandbox", "--port", address.split(":")[1]]


def passes(name: str, rounds: int) -> bool:
    print(f"{name}: {DRILLS[name].__doc__}", flush=True)
    folder, start, faults = Path(tempfile.mkdtemp(prefix=f"pasarela-{name}-")), time.monotonic(), []
    with listening(archives, TMPDIR=str(folder)) as (_, sandbox):
        try:
            for fault in DRILLS[name](folder, sandbox, rounds):
                faults.append(fault)
                print(f"  FAULT {fault}")
        except (RuntimeError, OSError) as error:
            faults.append(str(error))
            print(f"  FAULT the drill could not go on: {error}")
    print(f"  {len(faults)} fault(s) in {time.monotonic() - start:.0f} s", flush=True)
    if faults:
        print(f"  the service's log is in {folder / 'log'}")
    else:
        shutil.rmtree(folder)
    return not faults


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=200, help="kills; the other drills strike a tenth as often")
    parser.add_argument("--only", choices=DRILLS, action="append", help="run this drill; it can be repeated")
    options = parser.parse_args()
    outcomes = [passes(name, options.rounds) for name in options.only or DRILLS]
    sys.exit(0 if all(outcomes) else 1)
