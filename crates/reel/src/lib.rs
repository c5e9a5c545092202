//! Takes one reel from its frames to its place in a batch.
//!
//! [`prepare`] checks everything and changes nothing. [`Job::run`] then does the costly work
//! (`work`), gathers flags (`doubts`), gives each page its issue (`placement`), stamps and moves
//! the files (`filing`), and rebuilds the batch's XML (`batch`).

mod batch;
mod checksum;
mod clock;
mod disk;
mod doubts;
mod filing;
mod folders;
mod frame;
mod halt;
mod handover;
mod inspection;
mod job;
mod lock;
mod machine;
mod metadata;
mod own_files;
mod pictures;
mod placement;
mod prepare;
mod progress;
mod recipe;
mod record;
mod scans;
mod status;
mod store;
mod summary;
#[cfg(test)]
mod tests;
mod verify;
mod view;
mod work;

pub use clock::timestamp;
pub use disk::write_whole;
pub use halt::Halt;
pub use handover::{Handover, Withheld, hand_over};
pub use job::Job;
pub use machine::thread_pool;
pub use pictures::{small_picture, write_unsynced};
pub use prepare::{Options, Plan, Prepared, check_exemptions, prepare};
pub use progress::{Event, Observer, Phase};
pub use recipe::{encoder_for, hints_for, ocr_options_for};
pub use scans::frame_name;
pub use status::{list_reels, status};
pub use summary::{Failure, FrameFlag, State, Summary, WorkDone, byte_size, count, some_of};
pub use verify::{Verification, verify};
pub use view::{FrameView, PageView, ScanView, View};
pub use work::contained;

/// How the product names itself in the files that it writes.
const SOFTWARE: &str = concat!("pipeline ", env!("CARGO_PKG_VERSION"));
