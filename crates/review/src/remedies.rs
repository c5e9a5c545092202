//! Next steps for an operator in the browser: views to open, and buttons to press.

use reel::{Cause, Remedy};

/// A cause, with its next step in the terms of the review page.
pub(crate) fn worded(cause: &impl Cause) -> String {
    cause.worded(remedy)
}

fn remedy(remedy: Remedy) -> String {
    let text = match remedy {
        Remedy::Run(reel) => return format!("Run reel {reel} to mend that."),
        Remedy::RunAgain => "Run the reel again.",
        Remedy::WriteCollation(_) => {
            "Confirm the issues that the review page proposes under Collate."
        }
        Remedy::CorrectPin | Remedy::RestatePin => "Check where that issue starts, under Collate.",
        Remedy::RestateCorrection => {
            "Look at those frames in the review page, and correct them again."
        }
        Remedy::UpdateNames => {
            "Nothing needs doing, unless you meant the files that have those names now."
        }
        Remedy::CorrectCounts => "Find the page that is wrong under Collate.",
        Remedy::SettleFlags => "Correct or dismiss them in the review page.",
        Remedy::CorrectPosition => "Give that page another position.",
        Remedy::DistinguishIssues => {
            "Correct its date or edition on one reel, or say that it continues from the other."
        }
        Remedy::Exclude => "Or exclude the frame in the review page.",
        Remedy::AcceptWithoutText { .. } => "That goes under this frame in corrections.toml.",
    };
    text.to_owned()
}
