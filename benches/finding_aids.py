"""A folder of finding aids to RiC-O, beside RiC-O Converter's stylesheet on Saxon and a bare parse by xmllint."""

import argparse
import shutil
import tempfile
from functools import partial
from pathlib import Path

from harness import PASARELA, Cost, measured, require, typical

# In a checkout of ArchivesNationalesFR/rico-converter.
STYLESHEET = "ricoconverter/ricoconverter-convert/src/main/resources/xslt_ead/main.xslt"
SAMPLES = "ricoconverter/ricoconverter-release/src/main/resources/input-ead"


def copies_of(samples: list[Path], copies: int, folder: Path) -> list[Path]:
    """Their DTD goes beside the folder, where neither converter takes it for a finding aid."""
    folder.mkdir()
    shutil.copy(samples[0].with_name("ead.dtd"), folder.parent)
    for sample in samples:
        text = sample.read_bytes().replace(b'"ead.dtd"', b'"../ead.dtd"', 1)
        for copy in range(copies):
            (folder / f"{sample.stem}-{copy}.xml").write_bytes(text)
    return sorted(folder.iterdir())


def converting(command: list[str | Path], output: Path, count: int) -> Cost:
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir()
    cost = measured(*command)
    written = sum(b"rico:Record" in path.read_bytes() for path in output.iterdir())
    require(written == count, f"{command[0]} wrote RiC-O for {written} of {count} finding aids")
    return cost


def compare(folder: Path, samples: list[Path], options: argparse.Namespace) -> None:
    source, output = folder / "ead", folder / "rico"
    files = copies_of(samples, options.copies, source)
    print(f"{len(files)} finding aids, {sum(path.stat().st_size for path in files) / 1e6:.1f} MB")

    def run(name: str, *command: str | Path) -> Cost:
        cost = typical(partial(converting, list(command), output, len(files)), options.times)
        print(f"{name}: {cost}; {sum(path.stat().st_size for path in output.iterdir()) / 1e6:.1f} MB written")
        return cost

    parsing = typical(partial(measured, "xmllint", "--noout", "--nonet", *files), options.times)
    print(f"xmllint --noout: {parsing}")
    saxon = ["java", "-cp", options.saxon, "net.sf.saxon.Transform", f"-xsl:{options.converter / STYLESHEET}"]
    theirs = run("RiC-O Converter, in one JVM", *saxon, f"-s:{source}", f"-o:{output}")
    # The converter writes RDF/XML.
    for to in ["rico", "rico-xml"]:
        ours = run(f"pasarela --to {to}", PASARELA, "convert", source, "--each", "--to", to, "-o", output)
        print(
            f"  the converter takes {theirs.cpu / ours.cpu:.1f} times the CPU, {theirs.wall / ours.wall:.1f} the time"
        )
        print(f"  it takes {ours.cpu / parsing.cpu:.1f} times xmllint's CPU, {ours.wall / parsing.wall:.1f} its time")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("converter", type=Path, help="a checkout of RiC-O Converter, whose own samples are the input")
    parser.add_argument("--saxon", default="/usr/share/java/Saxon-HE.jar", help="the class path of Saxon-HE")
    parser.add_argument("--copies", type=int, default=20, help="of each sample")
    parser.add_argument("--samples", type=int, help="take only the first so many")
    parser.add_argument("--times", type=int, default=3)
    arguments = parser.parse_args()
    found = sorted((arguments.converter / SAMPLES).glob("*.xml"))[: arguments.samples]
    if not found:
        parser.error(f"there is no finding aid in {arguments.converter / SAMPLES}")
    with tempfile.TemporaryDirectory() as scratch:
        compare(Path(scratch), found, arguments)
