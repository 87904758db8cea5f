"""What must hold of a store after any fault. Each check yields what is wrong."""

import base64
import io
import re
import subprocess
import time
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from harness import ENVIRONMENT, PASARELA, Client, current_answer
from workload import DESTINATIONS, Ledger, Write, content

PATIENCE = 600


def stored_ids(client: Client) -> set[str]:
    return {item["id"] for level in ["expedientes", "documentos"] for item in client.items(f"/v1/{level}")}


def is_whole(client: Client, write: Write, id_: str) -> bool:
    if write.kind == "open":
        return bool(client.json("GET", f"/v1/expedientes/{id_}")["title"] == "Ayuda")
    if write.titles:
        level = "expedientes" if id_ == write.ids[0] else "documentos"
        record = client.json("GET", f"/v1/{level}/{id_}")
        return record["title"] == write.titles[id_] and (id_ == write.ids[0] or record["parent"] == write.ids[0])
    reply = client.call("GET", f"/v1/documentos/{id_}/content")
    return reply.read() == content(id_)


def closed_file(client: Client, write: Write, added: list[str]) -> Iterator[str]:
    file = write.ids[0]
    if client.json("GET", f"/v1/expedientes/{file}")["state"] != "closed":
        if write.is_acknowledged:
            yield f"lost: the closing of {file}"
        return
    # The service gives no SIP whose index, huellas or signature do not hold.
    with zipfile.ZipFile(io.BytesIO(client.fetch("GET", f"/v1/records/{file}?format=archiva-sip"))) as sip:
        trees = [ElementTree.fromstring(sip.read(name)) for name in sip.namelist()]
    packed = [base64.b64decode(found.text or "") for tree in trees for found in tree.findall(".//{*}ValorBinario")]
    if sorted(packed) != sorted(map(content, added)):
        yield f"half-written: the SIP of {file} does not hold its documentos"


def records(client: Client, ledger: Ledger, before: set[str]) -> Iterator[str]:
    """An acknowledged write is there whole; any other is there whole or not at all."""
    stored = stored_ids(client)
    added: defaultdict[str, list[str]] = defaultdict(list)
    for write in ledger.writes:
        if write.status is not None and 300 <= write.status < 500:
            yield f"refused: {write.path}: {write.status} {write.body!r}"
        if write.kind == "close":
            yield from closed_file(client, write, added[write.ids[0]])
        elif write.kind not in DESTINATIONS:
            found = [id_ for id_ in write.ids if id_ in stored]
            if write.is_acknowledged and not found:
                yield f"lost: {write.kind} {write.ids[0]}"
            elif found and not (found == write.ids and all(is_whole(client, write, id_) for id_ in found)):
                yield f"half-written: {write.kind} {write.ids[0]}"
            if write.kind == "add":
                added[write.path.split("/")[3]] += found
    yield from (f"lost: {id_}" for id_ in before - stored)
    yield from (f"never sent: {id_}" for id_ in stored - before - {id_ for w in ledger.writes for id_ in w.ids})


def settle(client: Client) -> None:
    """Waits until no transfer is under way, or until none has ended for a long time."""
    least, since = None, time.monotonic()
    while time.monotonic() - since < PATIENCE:
        totals = client.json("GET", "/v1/transfers?limit=1")["totals"]
        left = sum(totals.get(state, 0) for state in ["queued", "sending", "waiting"])
        if left == 0:
            return
        if least is None or left < least:
            least, since = left, time.monotonic()
        time.sleep(0.2)


def answer_doubts(client: Client, sandbox: Client) -> int:
    """WANARC cannot be asked whether a request arrived, so this does what an archivist would. Gives for how many."""
    numbers = {arrival["expediente"]: arrival["solicitud"] for arrival in sandbox.json("GET", "/arrivals")["wanarc"]}
    doubts = [
        transfer
        for transfer in client.items("/v1/transfers")
        if (transfer["destination"], transfer["state"], transfer["in_doubt"]) == ("wanarc", "failed", True)
    ]
    for transfer in doubts:
        number = numbers.get(transfer["record"])
        answer = {"solicitud": str(number)} if number else {"not_received": True}
        client.json("POST", f"/v1/transfers/{transfer['id']}/retry", dict(answer))
    return len(doubts)


def transfers(client: Client, sandbox: Client, ledger: Ledger) -> Iterator[str]:
    """Every transfer that was queued has reached its archive once, and nothing else has."""
    settle(client)
    if doubts := answer_doubts(client, sandbox):
        print(f"  {doubts} WANARC request(s) were left in doubt, and were settled by asking the archive")
        settle(client)
    queued = {(transfer["destination"], transfer["record"]): transfer for transfer in client.items("/v1/transfers")}
    for write in ledger.writes:
        if write.kind in DESTINATIONS and write.is_acknowledged and (write.kind, write.ids[0]) not in queued:
            yield f"lost: the transfer of {write.ids[0]} to {write.kind}"
    arrived: Counter[tuple[str, str]] = Counter()
    for destination, arrivals in sandbox.json("GET", "/arrivals").items():
        for arrival in arrivals:
            # The Arxiu's name for a file has its title too.
            named = re.search(r"ES_\w+", arrival["expediente"])
            arrived[destination, named[0] if named else arrival["expediente"]] += 1
            if destination == "arxiu" and (arrival["state"], arrival["documents"]) != ("E02", 2):
                yield f"half-sent: {arrival}"
    for key in sorted(queued.keys() | arrived.keys()):
        if key not in queued:
            yield f"arrived without a transfer: {key}"
        elif queued[key]["state"] != "accepted":
            yield f"not delivered: {key} is {queued[key]['state']}: {queued[key]['reason']}"
        elif arrived[key] != 1:
            yield f"arrived {arrived[key]} times: {key}"


def graph(client: Client) -> Iterator[str]:
    """The index has the very triples of `/dump`, which is made from the tables."""
    dumped = defaultdict(set)
    for line in client.call("GET", "/dump"):
        # The query engine gives every kind of whole number as an xsd:integer.
        triple = line.rstrip(b"\n").replace(b"XMLSchema#int> .", b"XMLSchema#integer> .")
        dumped[line.split(b" ", 2)[1].decode()].add(triple)
    for predicate, triples in dumped.items():
        query = f"CONSTRUCT WHERE {{ ?s {predicate} ?o }}"
        indexed = set(current_answer(client, query, "application/n-triples", PATIENCE))
        if differing := indexed ^ triples:
            yield f"the graph and the tables differ in {len(differing)} triple(s), such as {min(differing)!r}"
    count = int(current_answer(client, "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")[1])
    if count != (expected := sum(map(len, dumped.values()))):
        yield f"the graph has {count} triples, and the tables give {expected}"


def blobs(data: Path, variables: dict[str, str]) -> Iterator[str]:
    """With the service stopped: after `collect`, the blobs on disk are those that the rows name, and are sound."""

    def run(*command: str) -> subprocess.CompletedProcess[str]:
        whole = [PASARELA, *command, "--data", str(data)]
        return subprocess.run(whole, check=False, env=ENVIRONMENT | variables, capture_output=True, text=True)

    collected, verified = run("collect", "--hours", "0"), run("verify")
    print(f"  {collected.stderr.strip()}; {verified.stderr.strip()}")
    if collected.returncode or verified.returncode:
        yield f"collect exited with {collected.returncode}, and verify with {verified.returncode}: {verified.stdout}"
        return
    files = [path.name for path in (data / "blobs").rglob("*") if path.is_file()]
    if len(files) != (held := int(verified.stderr.split()[0])):
        odd = [name for name in files if len(name) != 64][:3]
        yield f"orphans: {len(files)} files are left for {held} blobs; among them {odd}"
