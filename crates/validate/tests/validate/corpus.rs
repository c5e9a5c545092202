//! Real batches, from the corpus that `PIPELINE_CORPUS` names.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::batch::check;

/// Both were signed by the DVV, and later cut down: files were deleted, and in the second the issue
/// METS files were edited, all but one of the originals to a single page.
#[test]
#[ignore = "needs the corpus; scripts/test-corpus runs it"]
fn real_batches_lack_only_what_was_cut_from_them() {
    let corpus = std::env::var_os("PIPELINE_CORPUS").expect("PIPELINE_CORPUS names the corpus");
    let batches = PathBuf::from(corpus).join("batches");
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
