"""A throwaway PostgreSQL cluster on loopback."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness import ENVIRONMENT, free_port


class Cluster:
    def __init__(self, folder: Path) -> None:
        installed = Path("/usr/lib/postgresql").glob("*/bin")
        self.programs = max(installed, key=lambda path: float(path.parent.name))
        self.folder, self.port = folder, free_port()
        # PostgreSQL does not run as root.
        self.owner = "postgres" if os.geteuid() == 0 else None
        if self.owner:
            shutil.chown(folder, self.owner)

    def run(self, program: str, *arguments: str) -> None:
        command = [str(self.programs / program), "-D", "data", *arguments]
        subprocess.run(
            command, check=True, cwd=self.folder, user=self.owner, env=ENVIRONMENT, stdout=subprocess.DEVNULL
        )

    def start(self) -> None:
        self.run("pg_ctl", "start", "--wait", "--log", "log", "-o", f"-h 127.0.0.1 -p {self.port} -k {self.folder}")

    def stop(self, mode: str) -> None:
        """`immediate` is a crash: the next start recovers from the write-ahead log."""
        self.run("pg_ctl", "stop", "--wait", "--mode", mode)

    def psql(self, database: str) -> list[str]:
        return [str(self.programs / "psql"), "--no-psqlrc", "-qAt", "--set", "ON_ERROR_STOP=1", self.url(database)]

    def url(self, database: str) -> str:
        return f"postgres://pasarela@127.0.0.1:{self.port}/{database}"

    def create(self, database: str) -> str:
        """Gives the URL of a new database."""
        subprocess.run([*self.psql("postgres"), "-c", f"CREATE DATABASE {database}"], check=True, env=ENVIRONMENT)
        return self.url(database)


@contextmanager
def postgres() -> Iterator[Cluster]:
    with tempfile.TemporaryDirectory(prefix="pasarela-postgres-") as folder:
        cluster = Cluster(Path(folder))
        cluster.run("initdb", "--username", "pasarela", "--auth", "trust", "--encoding", "UTF8", "--locale", "C.UTF-8")
        try:
            cluster.start()
            yield cluster
        finally:
            if (cluster.folder / "data/postmaster.pid").exists():
                cluster.stop("immediate")
