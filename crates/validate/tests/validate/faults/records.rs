//! Faults in the layout, in `batch.xml` and in the METS files.

use sha1::{Digest, Sha1};

use super::{Fault, edit, swap, without};
use crate::batch::replace;
use crate::sample::Batch;
use crate::sample::{ALTO, EXTRA, ISSUE, JP2, LIST, MISSING, PAPER, PDF, REEL, TIFF};

const ISSUE_COPY: &str = "sn00000001/0028065419A/1916051201/1916051201_1.xml";
const LIST_COPY: &str = "batch_1.xml";

pub(super) fn all() -> Vec<Fault> {
    [layout(), list(), mets(), issue(), page(), reel(), dvv()].into_iter().flatten().collect()
}

fn moved(rule: &'static str, from: &'static str, to: &'static str) -> Fault {
    Fault::new(rule, to, move |batch| {
        let bytes = batch.files.remove(from).unwrap();
        batch.put(to, bytes);
        if from == MISSING {
            replace(batch.files.get_mut(LIST).unwrap(), from, to);
        }
    })
}

fn layout() -> Vec<Fault> {
    let deleted =
        |file| Fault::new("missing-file", file, move |batch| drop(batch.files.remove(file)));
    let stray = |file| Fault::new("stray-file", file, move |batch| batch.put(file, "x"));
    let mut faults = Vec::from([TIFF, JP2, PDF, ALTO, ISSUE, REEL].map(deleted));
    faults.extend(["run.log", "sn00000001/0028065419A/0009.tif", "a/b/0003_1.xml"].map(stray));
    faults.extend([
        moved("letter-case", TIFF, "sn00000001/0028065419A/1916051201/0003.TIF"),
        swap("outside-batch", ISSUE, "./0003.tif", "../../../../0003.tif"),
        swap("outside-batch", ISSUE, "./0003.tif", "/0003.tif"),
        swap("outside-batch", ISSUE, "./0003.tif", "C:\\0003.tif"),
        swap("outside-batch", LIST, ">sn00000001/", ">../sn00000001/"),
        swap("file-name", ISSUE, "./0003.pdf", "./0004.pdf"),
        swap("file-name", ISSUE, "./0003.pdf", "./0003.jp2"),
        swap("file-name", EXTRA, "./0006.tif", "../0002.tif"),
        moved("folder-layout", MISSING, "sn00000001/0028065419A/1916052001/1916052001.xml"),
        edit("folder-layout", EXTRA, |mets| replace(mets, ">0028065419A<", ">00280654200<")),
        swap("folder-layout", REEL, "LABEL=\"0028065419A", "LABEL=\"0028065419B"),
        swap("xml-damaged", ISSUE, "&amp;", "&"),
        swap("xml-damaged", LIST, "</batch>", ""),
        edit("xml-damaged", ALTO, |alto| alto.insert(200, 0xE9)),
        swap("xml-doctype", REEL, "<mets ", "<!DOCTYPE mets><mets "),
    ]);
    faults
}

fn list() -> Vec<Fault> {
    let twice = |rule, start: &'static str| {
        edit(rule, LIST, move |list| {
            let text = String::from_utf8(list.clone()).unwrap();
            let line = text.lines().find(|line| line.contains(start)).unwrap();
            replace(list, line, &line.repeat(2));
        })
    };
    vec![
        swap("batch-list", LIST, "www.loc.gov/ndnp", "www.loc.gov/other"),
        swap("batch-list", LIST, "\"1\">sn", "\"1\"> sn"),
        swap("batch-list", LIST, "1916-05-12", "5/12/1916"),
        swap("batch-list", LIST, "lccn=\"sn", "lccn=\"SN "),
        swap("batch-list", LIST, "<issue ", "<reel reelNumber=\"1\">a.xml</reel><issue "),
        swap("batch-list", LIST, "<issue ", "<page/><issue "),
        edit("batch-list", LIST, |list| *list = b"<batch xmlns='http://www.loc.gov/ndnp'/>".into()),
        swap("batch-name", LIST, "xx_alpha", "xx_Alpha"),
        swap("batch-name", LIST, "xx_alpha", "xx_20080529_alpha"),
        swap("batch-award", LIST, "awardee=\"xx\"", ""),
        swap("batch-award", LIST, "2024", "24"),
        swap("batch-mismatch", LIST, "1916-05-19", "1916-05-20"),
        swap("batch-mismatch", LIST, "editionOrder=\"2", "editionOrder=\"3"),
        swap("batch-mismatch", LIST, "reelNumber=\"0028065419A", "reelNumber=\"1"),
        twice("repeated-issue", "<issue "),
        swap("repeated-issue", EXTRA, "<mods:number>2<", "<mods:number>1<"),
        twice("repeated-reel", "<reel "),
        swap("repeated-sequence", EXTRA, "number\">6<", "number\">3<"),
        swap("repeated-file", ISSUE, "./0004.tif", "./0003.tif"),
        without("unlisted-reel", LIST, "<reel "),
    ]
}

fn mets() -> Vec<Fault> {
    vec![
        swap("mets-profile", ISSUE, "issue:v1.5", "issue:v1.4"),
        swap("mets-profile", REEL, "mets:microfilmReel", "mets:reel"),
        swap("mets-profile", ISSUE, "www.loc.gov/METS/", "www.loc.gov/other/"),
        swap("mets-label", ISSUE, ", 1916-05-12", ", 1916-05-13"),
        swap("mets-label", REEL, "LABEL=\"0028065419A\"", ""),
        swap("mets-header", ISSUE, "2024-05-01T", "2024-13-01T"),
        without("mets-header", REEL, "<agent "),
        swap("mets-structure", ISSUE, "</structMap>", "</structMap><amdSec/>"),
        swap("mets-structure", ISSUE, "np:page", "np:leaf"),
        swap("mets-structure", REEL, "</structMap>", "<div TYPE=\"np:reel\"/></structMap>"),
        swap("mets-structure", REEL, "np:techtargetreel", "np:strip"),
        swap("mets-structure", REEL, "<fptr ", "<div TYPE=\"np:target\"/><fptr "),
        swap("mets-ids", ISSUE, "ID=\"pageFileGrp3", "ID=\"pageFileGrp1"),
        swap("mets-ids", ISSUE, "FILEID=\"ocrFile1", "FILEID=\"ocrFile9"),
        swap("mets-unreferenced", ISSUE, "<fileSec>", "<dmdSec ID=\"spare\"/><fileSec>"),
        swap("mets-unreferenced", REEL, "</amdSec>", "<techMD ID=\"spare\"/></amdSec>"),
        swap("mods-record", ISSUE, "Page metadata", "Page"),
        swap("mods-record", REEL, "\"Target metadata", "\"Target"),
        swap("mods-record", REEL, "Tech Target metadata", "Target metadata"),
        swap("mods-record", REEL, "DMDID=\"targetModsBib1\"", ""),
        without("mods-record", REEL, "<mods:mods>"),
        without("four-files", ISSUE, "<fptr FILEID=\"ocrFile1"),
        without("four-files", REEL, "<fptr FILEID=\"masterFile1"),
        without("four-files", REEL, "<fptr FILEID=\"serviceFile2"),
        swap("four-files", REEL, "USE=\"derivative", "USE=\"other"),
    ]
}

fn issue() -> Vec<Fault> {
    vec![
        swap("issue-lccn", ISSUE, ">sn00000001<", ">sn 00-1<"),
        swap("issue-date", ISSUE, ">1916-05-12<", ">1916-02-30<"),
        swap("issue-date", ISSUE, ">1916-05-12<", "> 1916-05-12<"),
        swap("issue-date", ISSUE, " qualifier=\"questionable\"", ""),
        swap("issue-edition", EXTRA, "<mods:number>2<", "<mods:number>0<"),
        swap("issue-presence", ISSUE, ">Present<", ">Not digitized, published<"),
        swap("issue-presence", MISSING, "Not digitized, not published", "Present"),
        swap("issue-presence", MISSING, "Not digitized, not published", "Missing"),
        swap("section-label", ISSUE, "Farm &amp; Home", ""),
    ]
}

fn page() -> Vec<Fault> {
    let on_paper = "<mods:identifier type=\"reel number\">1</mods:identifier><mods:location>";
    vec![
        without("page-record", ISSUE, "<mods:relatedItem type=\"original"),
        without("page-record", ISSUE, "<mods:note type=\"agency"),
        without("page-record", ISSUE, "<mods:extent "),
        swap("page-record", ISSUE, "</mods:extent>", "</mods:extent><mods:text/>"),
        swap(
            "page-record",
            ISSUE,
            "<mods:note type=\"agency",
            "<mods:genre/><mods:note type=\"agency",
        ),
        swap("page-sequence", ISSUE, "start>2<", "start>1<"),
        swap("page-sequence", ISSUE, "start>4<", "start>5<"),
        swap("page-sequence", ISSUE, "start>1<", "start>one<"),
        swap("page-number", ISSUE, ">I<", "><"),
        swap("page-presence", ISSUE, "Not digitized, published", "Present"),
        swap("page-presence", ISSUE, "Not digitized, published", "Lost"),
        swap("original-form", ISSUE, "\"microfilm\"", "\"film\""),
        without("original-form", ISSUE, "<mods:physicalDescription>"),
        swap("original-form", REEL, "type=\"microfilm\"", "type=\"print\""),
        without("original-location", ISSUE, "<mods:location>"),
        swap("original-location", ISSUE, ">uhi<", "><"),
        swap("original-location", REEL, "State Archive; Milford, UT", ""),
        without("reel-identifiers", ISSUE, "<mods:identifier type=\"reel number"),
        without("reel-identifiers", REEL, "<mods:identifier type=\"reel sequence"),
        swap("reel-identifiers", ISSUE, "number\">3<", "number\">0<"),
        swap("reel-identifiers", REEL, ">0028065419A<", ">1<"),
        swap("reel-identifiers", PAPER, "<mods:location>", on_paper),
        swap("agency-note", ISSUE, ">xx<", "><"),
        swap("agency-note", REEL, "Reproduction\" displayLabel", "Reproduction\" other"),
    ]
}

fn reel() -> Vec<Fault> {
    let six = |mets: &mut Vec<u8>| {
        let target = "<div TYPE=\"np:target\" ";
        replace(mets, target, &(format!("{target}/>").repeat(5) + target));
    };
    vec![
        without("technical-targets", REEL, "<div TYPE=\"np:target"),
        edit("technical-targets", REEL, six),
        swap("technical-target-title", REEL, "PMT1", "PMT2"),
        swap("target-record", REEL, "</mods:titleInfo>", "</mods:titleInfo><mods:genre/>"),
        without("target-record", REEL, "<mods:relatedItem "),
        without("target-record", REEL, "<mods:note "),
        swap("reel-metadata", REEL, " ADMID=\"reelTechMD\"", ""),
        swap("reel-metadata", REEL, "MDTYPE=\"OTHER", "MDTYPE=\"MODS"),
        swap("reel-metadata", REEL, "for microfilm reel", "for a reel"),
        swap("reel-metadata", REEL, "<ndnp:position>", "<ndnp:comments/><ndnp:position>"),
        without("reel-metadata", REEL, "<ndnp:reelTechMD>"),
        without("reel-fact-missing", REEL, "<ndnp:position>"),
        swap("reel-fact-value", REEL, ">2b<", ">3c<"),
        swap("reel-fact-value", REEL, ">true<", ">yes<"),
        swap("reel-fact-value", REEL, ">0.91<", ">0,91<"),
        swap("reel-fact-value", REEL, ">1917-01-05<", ">1817-01-05<"),
    ]
}

/// Leaves copies as the DVV does, with a checksum for one master.
pub(super) fn sign(batch: &mut Batch) {
    let master = &batch.files[TIFF];
    let digest: String = Sha1::digest(master).iter().map(|byte| format!("{byte:02x}")).collect();
    let section = format!(
        "<amdSec><techMD ID=\"premis\"><object xmlns=\"http://www.loc.gov/standards/premis\">\
         <messageDigestAlgorithm>SHA-1</messageDigestAlgorithm><messageDigest>{digest}\
         </messageDigest><size>{}</size></object></techMD><techMD ID=\"mix\">\
         <BitsPerSample xmlns=\"http://www.loc.gov/mix/\">8</BitsPerSample></techMD></amdSec><fileSec>",
        master.len()
    );
    let list = String::from_utf8(batch.files[LIST].clone()).unwrap();
    for path in list.split(['<', '>']).filter(|text| text.ends_with(".xml")) {
        batch.put(&path.replace(".xml", "_1.xml"), batch.files[path].clone());
    }
    batch.put(LIST_COPY, list.replace(".xml", "_1.xml"));
    let copy = batch.files.get_mut(ISSUE_COPY).unwrap();
    replace(copy, "<fileSec>", &section);
    replace(copy, "USE=\"master\"", "USE=\"master\" ADMID=\"mix premis\"");
}

fn dvv() -> Vec<Fault> {
    let faults = [
        edit("dvv-checksum", TIFF, |master| master[100] ^= 1),
        edit("dvv-checksum", TIFF, |master| master.push(0)),
        swap("dvv-stale", ISSUE, ">13<", ">14<").named(ISSUE_COPY),
        without("dvv-stale", LIST_COPY, "<issue "),
        swap("dvv-bits", ISSUE_COPY, "mix/\">8<", "mix/\">16<"),
        swap("mets-unreferenced", ISSUE_COPY, "mix premis", "premis"),
        Fault::new("missing-file", ISSUE_COPY, |batch| drop(batch.files.remove(ISSUE_COPY))),
    ];
    let after_signing = |Fault { rule, file, plant }| {
        Fault::new(rule, &file, move |batch| {
            sign(batch);
            plant(batch);
        })
    };
    faults.map(after_signing).into()
}
