"""Reads a batch's METS files, sharing no code with the program."""

from pathlib import Path
from xml.etree import ElementTree

NS = {
    "ndnp": "http://www.loc.gov/ndnp",
    "mets": "http://www.loc.gov/METS/",
    "mods": "http://www.loc.gov/mods/v3",
}


def same(found, wanted):
    assert found == wanted, f"found {found!r}, wanted {wanted!r}"


def text(node, path):
    return node.findtext(".//" + path, "", NS)


def detail(record, kind, child="number"):
    return text(record, f"mods:detail[@type='{kind}']/mods:{child}")


def identifier(record, kind):
    return text(record, f"mods:identifier[@type='{kind}']")


def presence(record):
    """The indicator and its comment."""
    note = record.find(".//mods:note[@type='noteAboutReproduction']", NS)
    return note.text, note.get("displayLabel", "")


class Mets:
    def __init__(self, batch, name):
        self.name, self.root = name, ElementTree.parse(batch / name).getroot()

    def divisions(self, kind):
        return self.root.findall(f".//mets:div[@TYPE='np:{kind}']", NS)

    def record(self, division):
        return self.root.find(f"mets:dmdSec[@ID='{division.get('DMDID')}']", NS)

    def issue(self):
        return self.record(self.divisions("issue")[0])

    def section(self, page):
        around = [it for it in self.divisions("section") if page in list(it)]
        return detail(self.record(around[0]), "section label") if around else ""

    def files(self, division):
        """Paths in the batch, by use."""
        found = {}
        for pointer in division.findall("mets:fptr", NS):
            file = self.root.find(f".//mets:file[@ID='{pointer.get('FILEID')}']", NS)
            href = file[0].get("{http://www.w3.org/1999/xlink}href")
            found[file.get("USE")] = (Path(self.name).parent / href).as_posix()
        return found


def listed(batch, kind):
    entries = ElementTree.parse(batch / "batch.xml").findall(f"ndnp:{kind}", NS)
    assert entries, f"no {kind}"
    return [Mets(batch, entry.text) for entry in entries]


def jp2_size(path):
    header = path.read_bytes().split(b"ihdr", 1)[1]
    return int.from_bytes(header[4:8], "big"), int.from_bytes(header[:4], "big")
