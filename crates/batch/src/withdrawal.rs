//! Takes a whole reel out of its batch. Its records stay true, so a later run can file it again.

use store::{FrameRecord, LockedReel, StoreError};

use crate::causes::FilingWarning;
use crate::membership::{self, recorded_homes};

/// Where a withdrawn reel's files go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    /// To `set-aside/withdrawn/`, under the paths that they had.
    SetAside,
    /// To `parts/`, for a reel that is about to be filed under another number.
    Parts,
}

/// Gives the number of files that it moved.
pub fn withdraw(
    reel: &LockedReel,
    mut records: Vec<FrameRecord>,
    destination: Destination,
    warnings: &mut Vec<FilingWarning>,
) -> Result<usize, StoreError> {
    membership::begin_leaving(reel, None, &recorded_homes(records.iter()), warnings)?;
    reel.park(records.iter().flat_map(FrameRecord::all_files))?;
    let mut moved = 0;
    for record in &mut records {
        record.superseded.iter_mut().for_each(|file| file.home = None);
        for file in record.files_mut() {
            let home = file.home.take().inspect(|_| moved += 1);
            let home = home.filter(|_| destination == Destination::SetAside);
            file.home = home.map(|home| reel.withdrawn_home(&home));
        }
        reel.save_frame(record)?;
        warnings.extend(FilingWarning::strays(&reel.deliver(record.files())?));
    }
    reel.sync_homes(records.iter().flat_map(FrameRecord::files))?;
    membership::finish_leaving(reel, None, warnings)?;
    Ok(moved)
}
