//! The operator's files, read as people save them: settings, collation and corrections.
//!
//! A form that has one meaning is accepted, and one that has two is refused. Every loader gathers
//! all the problems of its files, each with its place and the next step.

mod collation;
mod corrections;
mod corrections_file;
mod files;
mod problem;
mod project;
mod saved;
mod spelling;
mod title;
mod toml;
mod value;

pub use collation::{
    Cells, Collation, CollationFile, IssueRow, Pin, Position, Presence, RowChange, load_collation,
    normal_volume,
};
pub use corrections::{FrameCorrection, PageCorrection, load_corrections};
pub use corrections_file::CorrectionsFile;
pub use files::{FORMER_WORKBOOK, REEL_FILES, check_reel_number};
pub use problem::{Loaded, Outcome, Problem};
pub use project::film::{Film, Readings, Source, paper_resolution};
pub use project::identity::{Batch, Deposit, Organization, Scanner};
pub use project::work::{Cluster, DateOrder, Encoder, Engine, Jp2, Ocr, Pages, Paths, Run, Split};
pub use project::{Project, Settings, Standalone, load_standalone};
pub use saved::Saved;
pub use title::{Coverage, Title};

/// What `init` writes. A reel's templates, copied unchanged, change nothing.
pub mod templates {
    /// Every setting, with a comment.
    pub const PIPELINE_TOML: &str = include_str!("../templates/pipeline.toml");
    /// The settings that usually differ from reel to reel.
    pub const REEL_TOML: &str = include_str!("../templates/reel.toml");
    /// The collation's header.
    pub const ISSUES_CSV: &str = include_str!("../templates/issues.csv");
    /// An example of each correction.
    pub const CORRECTIONS_TOML: &str = include_str!("../templates/corrections.toml");
}
