//! The Library's schemas, where `PIPELINE_CORPUS` points at them.

use crate::sample;
use crate::tools::{check_schema, corpus};

#[test]
#[ignore = "needs the corpus; scripts/test-corpus runs it"]
fn the_sample_s_xml_follows_the_schemas() {
    let schemas = corpus("schemas");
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

#[test]
#[ignore = "needs the corpus; scripts/test-corpus runs it"]
fn any_engine_s_text_follows_the_alto_schema() {
    let words = sample::wild_text(&mut fastrand::Rng::with_seed(18));
    check_schema(&corpus("schemas/alto/alto-2-0.xsd"), &crate::alto::write(&words, sample::DPI));
}
