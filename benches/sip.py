"""Checked SIPs of large documents beside hashing and zipping, SIPs of many small ones, and one small conversion."""

import argparse
import random
import shutil
import subprocess
import tempfile
import zipfile
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from harness import ENVIRONMENT, PASARELA, REPOSITORY, SEAL, Cost, measured, require, seconds, typical

EXPEDIENTE = {"title": "Ayuda para el molino", "organ": "A01999901", "sia": "9990001"}
# What @rchivA asks for and ENI does not hold.
ADDITIONAL = {
    "IdentificadorRPA": "9990001",
    "IdentificadorSIA": "9990001",
    "NombreNatural": "Ayuda para el molino",
    "FechaFin": datetime.now(UTC).strftime("%Y-%m-%dT23:59:59"),
    "UnidadAdministrativa": "845",
    "CodigoClasificacion": "1.1",
    "SerieDocumental": "Expedientes de subvenciones",
    "FaseArchivo": "FA01",
    "PlazoTransferencia": "5",
}


def make_expediente(folder: Path, documents: int, size: int) -> Path:
    """The ENI files of a signed expediente. Its contents are random bytes, which compress no better than scans do."""
    files, packed, eni, chance = folder / "files", folder / "eni.zip", folder / "eni", random.Random(0)
    files.mkdir()
    for number in range(documents):
        (files / f"{number:06}.tiff").write_bytes(b"II*\0" + chance.randbytes(size - 4))
    (files / "metadata.csv").write_text(f"file;{';'.join(EXPEDIENTE)}\n;{';'.join(EXPEDIENTE.values())}\n")
    measured(PASARELA, "build", files, "--seal", SEAL, "--to", "eni", "-o", packed)
    shutil.unpack_archive(packed, eni)
    shutil.rmtree(files)
    packed.unlink()
    return eni


def to_sip(eni: Path, sip: Path) -> list[str | Path]:
    values = [f"--set={name}={value}" for name, value in ADDITIONAL.items()]
    return [PASARELA, "convert", eni, "--to", "archiva-sip", *values, "-o", sip]


def packing(eni: Path, sip: Path, times: int) -> Cost:
    cost = typical(lambda: measured(*to_sip(eni, sip)), times)
    with zipfile.ZipFile(sip) as packed:
        is_whole = packed.testzip() is None and len(packed.namelist()) == len(list(eni.iterdir()))
    require(is_whole, "the SIP is damaged, or lacks files")
    return cost


def require_checks(eni: Path, sip: Path) -> None:
    """The command that was timed must refuse a content in which one character has changed."""
    with max(eni.iterdir(), key=lambda path: path.stat().st_size).open("r+b") as file:
        middle = file.seek(0, 2) // 2
        file.seek(middle)
        window = file.read(100)
        place = next(place for place, byte in enumerate(window) if chr(byte).isalpha())
        file.seek(middle + place)
        file.write(window[place : place + 1].swapcase())
    done = subprocess.run(to_sip(eni, sip), check=False, env=ENVIRONMENT, capture_output=True, text=True)
    require(done.returncode == 1 and "huella" in done.stderr, f"a changed content was not refused: {done.stderr}")


def large(folder: Path, eni: Path, times: int) -> None:
    files, sip, zipped = sorted(eni.iterdir()), folder / "sip.zip", folder / "peer.zip"
    size = sum(path.stat().st_size for path in files)
    ours = packing(eni, sip, times)
    hashing = seconds(lambda: (measured("md5sum", *files), measured("openssl", "sha512", *files)), times)
    zipping = measured("zip", "--quiet", "--junk-paths", zipped, *files)
    print(f"SIP of {len(files)} ENI files, {size / 2**20:.0f} MiB: {ours}; {sip.stat().st_size / size:.1%} of the size")
    print(f"  md5sum, then openssl sha512: {hashing:.3f} s; the SIP takes {ours.wall / hashing:.2f} times that")
    print(
        f"  zip: {zipping}; {zipped.stat().st_size / size:.1%} of the size;"
        f" the SIP takes {ours.wall / zipping.wall:.2f} times that"
    )


def many(counts: list[int], times: int) -> None:
    costs = []
    for count in counts:
        with tempfile.TemporaryDirectory() as folder:
            costs.append(packing(make_expediente(Path(folder), count, 4000), Path(folder, "sip.zip"), times))
        print(f"SIP of {count:,} documents of 4 kB: {costs[-1]}")
    print(f"  {counts[1] / counts[0]:g} times the documents take {costs[1].wall / costs[0].wall:.1f} times as long")


def small(times: int) -> None:
    for to in ["archiva-sip", "ead3", "rico"]:
        cost = typical(partial(measured, PASARELA, "convert", REPOSITORY / "seed/subvencion", "--to", to), times)
        print(f"seed/subvencion to {to}, whole process: {cost.wall * 1000:.1f} ms, {cost.mib:.0f} MiB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=100, help="of each of the three large documents")
    parser.add_argument("--eni", type=Path, help="a folder of ENI files from another tool, to time as well")
    parser.add_argument("--documents", type=int, nargs=2, default=[1000, 10_000])
    parser.add_argument("--times", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        made = make_expediente(Path(scratch), 3, options.megabytes * 10**6)
        large(Path(scratch), made, options.times)
        require_checks(made, Path(scratch, "refused.zip"))
    if options.eni:
        with tempfile.TemporaryDirectory() as scratch:
            large(Path(scratch), options.eni, options.times)
    many(options.documents, options.times)
    small(10 * options.times)
