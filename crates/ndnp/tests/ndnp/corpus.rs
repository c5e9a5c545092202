//! Real batches and the Library's schemas, where `PIPELINE_CORPUS` points at them.

use std::collections::BTreeSet;

use crate::batch::check;
use crate::sample;
use crate::tools::{check_schema, corpus};

#[test]
fn the_sample_s_xml_follows_the_schemas() {
    let Some(schemas) = corpus("schemas") else { return };
    let files = sample::batch().files;
    for (_, xml) in files.iter().filter(|(path, _)| path.ends_with(".xml") && *path != sample::LIST)
    {
        let text = std::str::from_utf8(xml).unwrap();
        let schema =
            if text.contains("<alto ") { "alto/alto-2-0.xsd" } else { "mets/mets-1-12-1.xsd" };
        check_schema(&schemas.join(schema), xml);
        // METS lets anything through as a record, so each is checked alone.
        let records = text.split("<mods:mods>").skip(1).map(|rest| rest.split("</xmlData>").next());
        for record in records.flatten() {
            let record = format!("<mods:mods xmlns:mods=\"http://www.loc.gov/mods/v3\">{record}");
            check_schema(&schemas.join("mods/3.1/mods-3-1.xsd"), record.as_bytes());
        }
    }
}

/// Both were signed by the DVV, and later cut down: files were deleted, and in the second the issue
/// METS files were edited, all but one of the originals to a single page.
#[test]
fn real_batches_lack_only_what_was_cut_from_them() {
    let Some(batches) = corpus("batches") else { return };
    for (name, absent, edited, stale) in
        [("batch_mnhi_german_ver01", 29, 0, 0), ("batch_nbu_manyissues_ver01", 60, 9, 1)]
    {
        let folder = batches.join(name);
        let findings = check(&folder).findings;
        let files = |rule| -> BTreeSet<&str> {
            findings.iter().filter(|at| at.rule == rule).map(|at| at.file.as_str()).collect()
        };
        let rules = ["missing-file", "mets-unreferenced", "dvv-stale"];
        assert_eq!(findings.iter().find(|at| !rules.contains(&at.rule.as_str())), None);
        assert!(files("missing-file").iter().all(|file| !folder.join(file).exists()));
        assert_eq!(rules.map(|rule| files(rule).len()), [absent, edited, stale]);
    }
}
