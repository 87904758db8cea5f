"""What the benchmarks share: a running service, invented records, and measures of time and memory."""

import base64
import hashlib
import http.client
import io
import json
import os
import resource
import socket
import statistics
import subprocess
import time
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple
from xml.parsers import expat

REPOSITORY = Path(__file__).resolve().parent.parent
PASARELA = os.environ.get("PASARELA", str(REPOSITORY / "target/release/pasarela"))
KEY = "the-key-of-the-benchmarks"
SERIES = 200
DOCUMENTOS_IN_EXPEDIENTE = 10
SEAL = REPOSITORY / "tests/signatures/seal-rsa.p12"
Json = dict[str, Any]

# No setting of the caller's may point a benchmark at a real database, bucket, feed or archive.
ENVIRONMENT = {
    name: value for name, value in os.environ.items() if not name.startswith(("PASARELA_", "DATABASE_", "AWS_", "PG"))
} | {"PASARELA_ADMIN_KEY": KEY, "PASARELA_LOG": "warn", "PASARELA_SEAL_PASSWORD": "prueba", "no_proxy": "127.0.0.1"}


class Client:
    """One connection, kept open."""

    def __init__(self, port: int, timeout: float = 3600) -> None:
        self.port = port
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=timeout)

    def call(self, method: str, path: str, body: bytes | None = None, **headers: str) -> http.client.HTTPResponse:
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        request = (method, path, body, {"Authorization": f"Bearer {KEY}"} | named)
        try:
            self.connection.request(*request)
            return self.connection.getresponse()
        except ConnectionError:
            # The server closes a connection that has been idle.
            self.connection.close()
            self.connection.request(*request)
            return self.connection.getresponse()

    def fetch(self, method: str, path: str, body: bytes | None = None, **headers: str) -> bytes:
        reply = self.call(method, path, body, **headers)
        content = reply.read()
        if reply.status >= 300:
            raise RuntimeError(f"{method} {path}: {reply.status} {content[:500]!r}")
        return content

    def json(self, method: str, path: str, body: Json | None = None) -> Any:
        return json.loads(self.fetch(method, path, None if body is None else json.dumps(body).encode()))

    def items(self, path: str) -> Iterator[Json]:
        """What is on every page of a list."""
        page = self.json("GET", f"{path}?limit=500")
        yield from page["items"]
        while "next" in page:
            page = self.json("GET", f"{path}?limit=500&cursor={page['next']}")
            yield from page["items"]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def listening(
    command: Callable[[str], list[str]], log: IO[bytes] | None = None, **variables: str
) -> Iterator[tuple[subprocess.Popen[bytes], Client]]:
    """Runs a server on a free loopback port, whose address the command is given."""
    port, environment = free_port(), ENVIRONMENT | variables
    with subprocess.Popen(
        command(f"127.0.0.1:{port}"), env=environment, stdout=subprocess.DEVNULL, stderr=log
    ) as process:
        try:
            while process.poll() is None:
                with socket.socket() as attempt:
                    if attempt.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.005)
            yield process, Client(port)
        finally:
            process.kill()


def serve(data: Path, *options: str | Path) -> Callable[[str], list[str]]:
    command = [PASARELA, "serve", "--data", str(data), "--sparql-seconds", "600", *map(str, options)]
    return lambda address: [*command, "--listen", address]


def seconds(work: Callable[[], object], times: int = 1) -> float:
    """The median of so many runs."""
    taken = []
    for _ in range(times):
        start = time.perf_counter()
        work()
        taken.append(time.perf_counter() - start)
    return statistics.median(taken)


def peak_mib(pid: int) -> float:
    """The most that a running process has held in memory."""
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


class Cost(NamedTuple):
    wall: float
    cpu: float
    mib: float

    def __str__(self) -> str:
        return f"{self.wall:.3f} s, {self.cpu:.3f} CPU s, {self.mib:.0f} MiB"


def measured(*command: str | Path) -> Cost:
    """Seconds, CPU seconds and peak MiB of a command. GNU time starts it, or it would inherit this process's peak."""
    timed = ["/usr/bin/time", "--format", "%M", *command]
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run(timed, check=False, env=ENVIRONMENT, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    require(done.returncode == 0, f"{command[0]} failed: {done.stderr[-2000:].decode(errors='replace')}")
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Cost(wall, cpu, int(done.stderr.splitlines()[-1]) / 1024)


def typical(work: Callable[[], Cost], times: int) -> Cost:
    """The median times of so many runs, and their highest peak."""
    walls, cpus, peaks = zip(*(work() for _ in range(times)), strict=True)
    return Cost(statistics.median(walls), statistics.median(cpus), max(peaks))


def require(holds: object, otherwise: str) -> None:
    """A figure is worth nothing if the work was not done."""
    if not holds:
        raise RuntimeError(otherwise)


def current_answer(client: Client, query: str, accept: str = "text/csv", patience: float = 3600) -> list[bytes]:
    """The lines of the answer to a query, once the index has caught up."""
    deadline = time.monotonic() + patience
    while time.monotonic() < deadline:
        reply = client.call("POST", "/sparql", query.encode(), Content_Type="application/sparql-query", Accept=accept)
        body = reply.read()
        if reply.status == 200 and not reply.getheader("Pasarela-Lag"):
            return body.splitlines()
        require(reply.status in (200, 503), f"{query}: {reply.status} {body[:500]!r}")
        time.sleep(0.05)
    raise RuntimeError("the graph does not catch up")


def wait_for_graph(client: Client) -> None:
    current_answer(client, "ASK { ?s ?p ?o }")


def components(finding_aid: IO[bytes]) -> int:
    """How many `c` elements there are, in what must be well-formed XML."""
    names: Counter[str] = Counter()
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda name, _: names.update([name])
    parser.ParseFile(finding_aid)
    return names["c"]


def unit(id_: str, level: str, children: list[Json] | None = None, **values: str | None) -> Json:
    statements = [{"element": element, "value": value} for element, value in values.items() if value]
    return {"id": id_, "level": level, "statements": statements, "children": children or []}


def organ(serie: int) -> str:
    return f"A019999{serie % 40 + 1:02}"


def identifier(number: int, kind: str = "") -> str:
    return f"ES_A01999901_{2000 + number % 25}_{kind}{hashlib.md5(f'{kind}{number}'.encode()).hexdigest()[:26]}"


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def day(number: int) -> str:
    return f"{2000 + number % 25}-{number % 12 + 1:02}-{number % 28 + 1:02}T{number % 24:02}:{number % 59:02}:00+01:00"


def documento(number: int, serie: int) -> Json:
    is_copy = number % 200 == 7
    csv = "1f78aa607284cbf73a9473e5956420ef131e24f1ed5b211236cd64a4abfb83d7" if number == 1 else digest(f"c{number}")
    return unit(
        identifier(number),
        "documento",
        identifier=identifier(number),
        title=f"{['Solicitud', 'Informe', 'Resolución', 'Notificación'][number % 4]} {number}",
        organ=organ(serie),
        startDate=day(number),
        origin="administracion",
        elaboration="EE02" if is_copy else "EE01",
        sourceDocument=identifier(number - 1) if is_copy else None,
        documentType=f"TD{number % 19 + 1:02}",
        formatName=["PDF", "PDF", "XML", "ODT", "TIFF"][number % 5],
        huella=digest(str(number)),
        order=str(number % DOCUMENTOS_IN_EXPEDIENTE + 1),
        signatureType="TF01",
        csv=csv,
    )


def expediente(number: int, serie: int) -> Json:
    is_open, first = number % 47 == 1, number * DOCUMENTOS_IN_EXPEDIENTE
    id_ = identifier(number, "EXP_") if number else "ES_A01999901_2024_EXP_DEMO1"
    return unit(
        id_,
        "expediente",
        [documento(first + offset, serie) for offset in range(DOCUMENTOS_IN_EXPEDIENTE)],
        identifier=id_,
        title=f"Ayuda para el molino {number} de Villaejemplo",
        organ=organ(serie),
        procedure=f"999{serie + 1:04}",
        state="E01" if is_open else "E02",
        startDate=day(number),
        endDate=None if is_open else day(number + 1),
        interesado=f"{number % 30000:08}{'TRWAGMYFPDXBNJZSQVHLCKE'[number % 30000 % 23]}",
    )


def eni_documento(id_: str, content: bytes) -> bytes:
    """A documento of the seed with another identifier, CSV and content."""
    text = (REPOSITORY / "seed/subvencion/ES_A01999901_2024_DEMO1D1.xml").read_text()
    values = {
        "ValorBinario": base64.encodebytes(content).decode(),
        "NombreFormato": "TXT",
        "Identificador": id_,
        "ValorCSV": digest(id_),
    }
    for name, value in values.items():
        start = text.index(f":{name}>") + len(name) + 2
        text = text[:start] + value + text[text.index("<", start) :]
    return text.encode()


def eni_zip(contents: dict[str, bytes]) -> bytes:
    """ENI documentos, from the identifier and the content of each."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for id_, content in contents.items():
            archive.writestr(f"{id_}.xml", eni_documento(id_, content))
    return packed.getvalue()


def populate(client: Client, documentos: int) -> None:
    """A fondo of 200 series. One in 10 is restricted, and one in 20 is to be destroyed. There is no content."""
    series = [
        unit(
            f"serie-{serie}",
            "serie",
            identifier=f"1.{serie + 1}",
            title=f"Serie {serie}",
            organ=organ(serie),
            limitationCause=f"CL0{serie % 3 + 2}" if serie % 10 == 3 else None,
            disposition="ET" if serie % 20 == 5 else "CP",
            retentionPeriod="20 años" if serie % 20 == 5 else None,
        )
        for serie in range(SERIES)
    ]
    client.fetch("POST", "/v1/imports", json.dumps({"units": [unit("fondo", "fondo", series, title="Fondo")]}).encode())

    def send(first: int) -> None:
        serie = first // 50 % SERIES
        body = json.dumps({"units": [expediente(number, serie) for number in range(first, first + 50)]})
        Client(client.port).fetch("POST", f"/v1/imports?parent=serie-{serie}", body.encode())

    with ThreadPoolExecutor(2) as senders:
        list(senders.map(send, range(0, documentos // DOCUMENTOS_IN_EXPEDIENTE, 50)))
