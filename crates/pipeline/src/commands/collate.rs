//! `pipeline collate`

use collate::{DateCertainty as Certainty, Proposal};
use page::count;

use crate::args::{Collate, Common};
use crate::console;
use crate::exit::{Exit, Stop};
use crate::opened::Opened;

pub(crate) fn collate(common: &Common, args: &Collate) -> Result<Exit, Stop> {
    let Opened { reel, view, settings, pool } = Opened::reel(common, &args.reel)?;
    let proposal = pool.install(|| reel::collation::propose(&view, &settings));
    if proposal.issues.is_empty() {
        return Err(Stop::refused(format!(
            "Reel {reel} has no finished pages to read. Give `pipeline run --reel {reel}` first; it needs no collation."
        )));
    }
    let saved = args
        .write
        .then(|| reel::collation::save(&proposal, &view.folders.collation))
        .transpose()
        .map_err(Stop::refused)?;
    if common.json {
        console::print_json(&proposal)?;
    } else {
        console::print(proposal.to_csv())?;
    }
    proposal.notes.iter().for_each(|note| console::say("Warning", note));
    tell_findings(&reel, &proposal);
    console::tell(&match saved {
        Some(path) => format!(
            "Saved as {}. Next: check it, fill in any empty date, and give `pipeline run --reel {reel}`.",
            path.display()
        ),
        None => "Nothing is saved or used yet. Add --write to save it as the reel's issues.csv."
            .to_owned(),
    });
    Ok(Exit::Done)
}

fn tell_findings(reel: &str, proposal: &Proposal) {
    for (index, issue) in proposal.issues.iter().enumerate() {
        let row = index + 2;
        let is_plain = issue.certainty == Certainty::Read
            && issue.missing_before.is_empty()
            && issue.date_as_labeled.is_none()
            && !proposal.has_card_for(index);
        if !is_plain {
            console::say(
                &format!("Look at row {row}, {}", issue.first_frame),
                &issue.evidence.join(" "),
            );
        }
    }
    let [read, inferred, doubtful] = [Certainty::Read, Certainty::Inferred, Certainty::Doubtful]
        .map(|certainty| proposal.issues.iter().filter(|it| it.certainty == certainty).count());
    console::tell(&format!(
        "Reel {reel}: {} proposed. Dates: {read} read, {inferred} inferred, {doubtful} left empty.",
        count(proposal.issues.len(), "issue")
    ));
}
