"""Checks exported tables against the METS of their batch."""

import csv
import re
import sys
from pathlib import Path

import pymarc
from mets import NS, detail, identifier, listed, presence, same, text

folder, batch = map(Path, sys.argv[1:])
issues, reels = listed(batch, "issue"), listed(batch, "reel")


def table(name):
    content = (folder / name).read_text("utf-8-sig")
    for delimiter in ",;":
        for row in csv.reader(content.splitlines(), delimiter=delimiter):
            assert not any(cell.startswith(tuple("=+-@\t\r")) for cell in row), row
    rows = csv.DictReader(content.splitlines())
    return [{key: re.sub(r"(^|;)'", r"\1", cell) for key, cell in row.items()} for row in rows]


def holds(name, wanted):
    rows = table(name)
    same(len(rows), len(wanted))
    for row, facts in zip(rows, wanted, strict=True):
        same({key: row[key] for key in facts}, facts)


def key_of(mets):
    issue = mets.issue()
    return {
        "lccn": identifier(issue, "lccn"),
        "date": text(issue, "mods:dateIssued"),
        "edition_order": detail(issue, "edition"),
    }


def issue_row(mets):
    issue = mets.issue()
    indicator, comment = presence(issue)
    misprints = issue.findall(".//mods:dateIssued[@qualifier]", NS)
    return key_of(mets) | {
        "reel_number": mets.name.split("/")[1].removeprefix("print"),
        "issue_present_indicator": "1" if indicator == "Present" else "0",
        "issue_present_comment": comment,
        "date_as_labeled": " | ".join(date.text for date in misprints),
        "volume_number": detail(issue, "volume"),
        "issue_number": detail(issue, "issue"),
        "edition_label": detail(issue, "edition", "caption"),
        "presence": indicator,
        "mets_file": mets.name,
    }


def page_row(mets, page):
    record, files = mets.record(page), mets.files(page)
    return key_of(mets) | {
        "reel_number": identifier(record, "reel number"),
        "page_present_indicator": "1" if files else "2",
        "record_sequence_number": text(record, "mods:start"),
        "section_label": mets.section(page),
        "page_number": detail(record, "page number"),
        "file_name": files.get("master", "").removesuffix(".tif"),
        "reel_sequence_number": identifier(record, "reel sequence number"),
        "physical_description": record.find(".//mods:form", NS).get("type"),
        "presence": presence(record)[0],
        "page_present_comment": presence(record)[1],
    }


def target_row(mets, target):
    return {
        "reel_number": mets.root.get("LABEL"),
        "page_present_indicator": "9",
        "file_name": mets.files(target)["master"].removesuffix(".tif"),
    }


def reel_row(mets):
    row, readings = {"reel_number": mets.root.get("LABEL")}, 0
    for fact in mets.root.find(".//ndnp:reelTechMD", NS)[1:]:
        name = re.sub("[A-Z]", lambda it: "_" + it[0].lower(), fact.tag.split("}")[1])
        name = name.removesuffix("_flag").replace("date_microfilm", "date")
        if name.startswith("density_reading"):
            name, readings = name.replace("reading", f"reading_{readings % 10 + 1}"), readings + 1
        row[name] = {"true": "1", "false": "0"}.get(fact.text, fact.text)
    return row


def title_row(lccn):
    own = [mets for mets in issues if key_of(mets)["lccn"] == lccn and mets.divisions("page")]
    dates = [key_of(mets)["date"] for mets in own]
    owner = text(own[0].root, "mods:physicalLocation")
    return {
        "lccn": lccn,
        "start_date": min(dates),
        "end_date": max(dates),
        "repository_code": owner,
    }


lccns = sorted({key_of(mets)["lccn"] for mets in issues})
holds("titles.csv", [title_row(lccn) for lccn in lccns])
names = {row["lccn"]: row["title"] for row in table("titles.csv")}
assert all(mets.root.get("LABEL").startswith(names[key_of(mets)["lccn"]]) for mets in issues)
holds("issues.csv", [issue_row(mets) for mets in issues])
pages = [page_row(mets, page) for mets in issues for page in mets.divisions("page")]
targets = [target_row(mets, target) for mets in reels for target in mets.divisions("target")]
holds("pages.csv", pages + targets)
holds("reels.csv", [reel_row(mets) for mets in reels])

tables = ["titles.csv", "coverage.csv", "issues.csv", "pages.csv", "reels.csv"]
described = [(row["table"], row["field"]) for row in table("fields.csv") if row["description"]]
same(described, [(name, field) for name in tables for field in table(name)[0]])
for lccn in lccns:
    (record,) = pymarc.parse_xml_to_array(str(folder / "marc" / f"{lccn}.xml"), strict=True)
    assert record["245"]["a"].startswith(names[lccn])
