"""Time and memory of converting @rchivA's migration tables, at two numbers of DOCUMENTOS rows."""

import argparse
import csv
import re
import shutil
import tempfile
import zipfile
from pathlib import Path

from harness import PASARELA, REPOSITORY, Cost, measured, require

TITLE = "Concesión de agua para la finca"
NUMBERED = re.compile(rf"{TITLE} (\d+)".encode())


def make_tables(folder: Path, rows: int) -> None:
    """The seed's archive, with DOCUMENTOS filled up to that many rows: ten to a box, in the seed's first ingreso."""
    shutil.copytree(REPOSITORY / "seed/archivo", folder)
    with (folder / "DOCUMENTOS.csv").open("r+", encoding="utf-8-sig", newline="") as file:
        seeded = list(csv.DictReader(file, delimiter=";"))
        writer = csv.DictWriter(file, list(seeded[0]), delimiter=";")
        for number in range(len(seeded) + 1, rows + 1):
            box, year = 100 + number // 10, 1985 + number % 9
            own = {"ID_DOCUMENTO": number, "D_DOCUMENTO": f"{TITLE} {number}", "F_INICIO": year, "F_FIN": year + 1}
            writer.writerow(seeded[0] | own | {"UNIDAD_INSTALACION": box, "SIGNATURA": f"{box}/{number % 10 + 1}"})


def titles(path: Path) -> set[bytes]:
    """The numbers in the titles of the added rows that are in a file, or in the DOCUMENTOS of a zip."""
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as tables:
            path = Path(tables.extract("DOCUMENTOS.csv", path.parent))
    with path.open("rb") as lines:
        return {number for line in lines for number in NUMBERED.findall(line)}


def convert(rows: int, formats: list[str]) -> dict[str, Cost]:
    costs = {}
    with tempfile.TemporaryDirectory() as scratch:
        tables = Path(scratch, "tables")
        make_tables(tables, rows)
        added = titles(tables / "DOCUMENTOS.csv")
        for to in formats:
            output = Path(scratch, "output.zip" if to == "archiva-tables" else "output")
            costs[to] = measured(PASARELA, "convert", tables, "--to", to, "-o", output)
            require(added and titles(output) == added, f"{to} does not have every row")
            print(f"{rows:,} rows to {to}: {costs[to]}; {rows / costs[to].wall:,.0f} rows/s", flush=True)
    return costs


if __name__ == "__main__":
    targets = ["ead2002", "rico", "archiva-tables"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs=2, default=[50_000, 500_000])
    parser.add_argument("--to", nargs="+", choices=targets, default=targets)
    options = parser.parse_args()
    few, many = (convert(rows, options.to) for rows in options.rows)
    for name in options.to:
        print(
            f"{name}: {options.rows[1] / options.rows[0]:g} times the rows take"
            f" {many[name].wall / few[name].wall:.1f} times as long and {many[name].mib / few[name].mib:.1f} the memory"
        )
