"""Checks a deposit manifest against its schema, and works its figures out again from the files."""

import hashlib
import json
import re
import subprocess
import sys
from pathlib import Path

from jsonschema import Draft202012Validator
from mets import detail, jp2_size, listed, same, text

folder = Path(sys.argv[1])
manifest = json.loads((folder / "manifest.json").read_text())
schema = json.loads((folder / manifest["$schema"]).read_text())
Draft202012Validator.check_schema(schema)
validator = Draft202012Validator(schema)
validator.validate(manifest)

objects = manifest["objects"] + manifest["supporting_objects"]
elements = [element for it in objects for element in it["elements"]]
on_disk = [path for path in (folder / "data").rglob("*") if path.is_file()]
same(sorted(folder / element["Data"] for element in elements), sorted(on_disk))
handles = [it["Handle"] for it in objects + elements]
same(len(set(handles)), len(handles))

SIGNATURES = {
    "image/tiff": b"II*\0",
    "image/jp2": b"\0\0\0\x0cjP",
    "application/pdf": b"%PDF",
    "application/xml": b"<?xml",
}
for element in elements:
    path = folder / element["Data"]
    content = path.read_bytes()
    same(element["Element_size"], len(content))
    same(element["Element_MD5_checksum"], hashlib.md5(content).hexdigest())
    assert content.startswith(SIGNATURES[element["Element_MIME_type"]])
    size = element.get("Element_horizontal_pixels"), element.get("Element_vertical_pixels")
    if path.suffix == ".jp2":
        same(size, jp2_size(path))
    if path.suffix == ".tif":
        tags = subprocess.run(["tiffinfo", path], capture_output=True, text=True).stdout
        figures = re.search(r"Width: (\d+) Image Length: (\d+)\s+Resolution: (\d+)", tags).groups()
        same((*size, element["Element_image_spatial_resolution"]), tuple(map(int, figures)))

for it in objects:
    uses = [element["Element_use"] for element in it["elements"]]
    same(it["Num_data_elements"], len(uses))
    same(it["Object_quantity_metadata_elements"], uses.count("metadata"))
    same(it["Object_quantity_content_elements"], len(uses) - uses.count("metadata"))
    assert set(it.get("Parent_object_info", [])) <= set(handles)

issues = listed(folder / "data", "issue")
same([it["Object_title"] for it in manifest["objects"]], [it.root.get("LABEL") for it in issues])
for it, mets in zip(manifest["objects"], issues, strict=True):
    own, pages = {element["Data"]: element for element in it["elements"]}, mets.divisions("page")
    for page in pages:
        record = mets.record(page)
        for element in (own["data/" + path] for path in mets.files(page).values()):
            place = int(text(record, "mods:start"))
            same(element["Element_relationship"], f"SEQ_{place:02}:{len(pages):02}")
            same(element.get("Page_value", ""), detail(record, "page number"))
            same(element.get("Element_part", ""), mets.section(page))

# The schema must be able to fail.
del next(it for it in elements if it["Data_type"] == "TIF")["Element_horizontal_pixels"]
assert not validator.is_valid(manifest)
