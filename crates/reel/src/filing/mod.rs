//! Brings every file to its place, stamped for that place, in an order that any crash can follow:
//!
//! 1. The reel leaves `batch.xml`, and each METS whose files will change is removed.
//! 2. Files that must change or move are parked in `parts/`.
//! 3. Frame by frame, files are stamped, recorded, and only then moved to their homes.
//! 4. The METS are written, and the reel enters `batch.xml`.

mod layout;
mod stamp;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use page::Kind;
use rayon::prelude::*;
use settings::{IssueRow, Settings};

use self::layout::{Label, Layout, Planner};
use self::stamp::{DELIVERED, Snag, Stamper};
use crate::batch::{self, Batch};
use crate::disk;
use crate::folders::Folders;
use crate::frame::Frame;
use crate::halt::Halt;
use crate::placement::Placement;
use crate::progress::{Event, Observer, Phase};
use crate::record::{Entry, FrameRecord, Role, Stored};
use crate::store::Store;
use crate::work::Timings;

pub(crate) struct Clerk<'a> {
    pub(crate) folders: &'a Folders,
    pub(crate) store: &'a Store,
    pub(crate) settings: &'a Settings,
    pub(crate) rows: &'a [IssueRow],
    pub(crate) timings: &'a Timings,
    pub(crate) observer: Observer<'a>,
    pub(crate) interrupt: &'a AtomicBool,
}

/// How filing left a reel.
pub(crate) struct Filed {
    pub(crate) entry: Entry,
    /// The reel's METS files that are in the batch, with their checksums.
    pub(crate) mets: BTreeMap<String, String>,
    /// Newspaper pages in `unfiled/`.
    pub(crate) unfiled: usize,
    pub(crate) waits: Vec<String>,
}

/// What filing one frame came to.
#[derive(Default)]
struct Outcome {
    /// The folders that gained a file.
    folders: BTreeSet<PathBuf>,
    warnings: Vec<String>,
    snagged: bool,
}

impl Clerk<'_> {
    /// Gives none if stamping found work to do again, or failed a frame.
    pub(crate) fn file(
        &self,
        frames: &mut [Frame],
        retired: &[FrameRecord],
        placement: &Placement,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Filed>, Halt> {
        let (folders, settings, rows) = (self.folders, self.settings, self.rows);
        batch::withdraw(folders, &settings.batch.name, warnings)?;
        let mut batch = Batch::open(folders, &settings.batch.name)?;
        let layout =
            Planner { folders, settings, frames, rows, placement }.lay_out(batch.claim(rows));
        let unsettled: Vec<Vec<(usize, Role)>> = (frames.par_iter().enumerate())
            .map(|(index, frame)| self.unsettled(&layout, index, frame))
            .collect();
        let busy = |index: usize, frame: &Frame| {
            !unsettled[index].is_empty() || frame.record.iter().any(|it| !it.superseded.is_empty())
        };
        let steps = frames.iter().enumerate().filter(|&(index, frame)| busy(index, frame)).count();

        if steps > 0 || !retired.is_empty() {
            let leaving = leaving(frames, &unsettled, retired);
            batch.make_way(&layout.entry, &touched_mets(&layout, &unsettled), warnings)?;
            self.park(&leaving)?;
            batch.stake_claims(&layout.entry)?;
            drop(batch);
            for record in retired {
                disk::remove_file(&FrameRecord::path(folders, &record.name))?;
                disk::sync_folder(&folders.frame_records())?;
            }

            (self.observer)(Event::Began { phase: Phase::Filing, steps });
            let outcomes = (frames.par_iter_mut().enumerate().with_max_len(1))
                .filter(|(index, frame)| busy(*index, frame))
                .map(|(index, frame)| self.file_frame(&layout, index, frame, &unsettled[index]))
                .collect::<Result<Vec<Outcome>, Halt>>()?;
            let homes: BTreeSet<&PathBuf> = outcomes.iter().flat_map(|it| &it.folders).collect();
            homes.into_iter().try_for_each(|folder| disk::sync_folder(folder))?;
            warnings.extend(outcomes.iter().flat_map(|it| it.warnings.clone()));
            if outcomes.iter().any(|outcome| outcome.snagged) {
                return Ok(None);
            }
            batch = Batch::open(folders, &settings.batch.name)?;
        }
        let mets = batch.enter(layout.entry.clone(), warnings)?;
        drop(batch);
        batch::forget(folders, &settings.batch.name, warnings)?;

        let waiting = |frame, page| layout.labels[&(frame, page)].mets.is_none();
        let pages = placement.images.iter().filter(|image| image.kind == Kind::Page);
        let unfiled = pages.filter(|image| waiting(image.frame, image.page)).count();
        Ok(Some(Filed { entry: layout.entry, mets, unfiled, waits: layout.waits }))
    }

    fn stamper<'a>(&'a self, label: &'a Label, frame: &'a Frame, page: usize) -> Stamper<'a> {
        let (folders, settings, wants_text) = (self.folders, self.settings, frame.wants_text(page));
        Stamper { folders, settings, label, page: &frame.pages()[page], wants_text }
    }

    /// The files of a frame that are not where, or not what, they should be.
    fn unsettled(&self, layout: &Layout, index: usize, frame: &Frame) -> Vec<(usize, Role)> {
        let mut files = Vec::new();
        for (page, record) in frame.pages().iter().enumerate() {
            let stamper = layout.labels.get(&(index, page)).map(|it| self.stamper(it, frame, page));
            for (role, _) in DELIVERED {
                let file = record.files.get(&role);
                let settled = match stamper.as_ref().and_then(|it| it.wish(role)) {
                    None => file.is_none_or(|file| file.home.is_none()),
                    Some(wish) => file.is_some_and(|file| {
                        file.home == Some(wish.home)
                            && file.stamp == Some(wish.stamp)
                            && !self.store.is_parked(file)
                    }),
                };
                if !settled {
                    files.push((page, role));
                }
            }
        }
        files
    }

    fn park(&self, files: &[&Stored]) -> Result<(), Halt> {
        let left: Result<BTreeSet<_>, Halt> = files.iter().map(|it| self.store.park(it)).collect();
        self.store.sync()?;
        for folder in left?.into_iter().flatten().filter(|folder| folder.is_dir()) {
            disk::sync_folder(&folder)?;
            disk::prune(&folder, &self.folders.output);
        }
        Ok(())
    }

    fn file_frame(
        &self,
        layout: &Layout,
        index: usize,
        frame: &mut Frame,
        unsettled: &[(usize, Role)],
    ) -> Result<Outcome, Halt> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Err(Halt::Interrupted);
        }
        let mut outcome = Outcome::default();
        let Some(mut record) = frame.record.clone() else { return Ok(outcome) };
        let mut outdated = std::mem::take(&mut record.superseded);
        for roles in unsettled.chunk_by(|a, b| a.0 == b.0) {
            let page = roles[0].0;
            let files = &mut record.pages[page].files;
            let stamper = layout.labels.get(&(index, page)).map(|it| self.stamper(it, frame, page));
            let roles: Vec<Role> = roles.iter().map(|&(_, role)| role).collect();
            // They are parked, and their old homes may be other pages' by now.
            files
                .iter_mut()
                .filter(|(it, _)| roles.contains(it))
                .for_each(|(_, it)| it.home = None);
            let Some(stamper) = stamper else { continue };
            let name = frame.page_name(page);
            let Err(snag) = self.stamp_page(&stamper, &name, &roles, files, &mut outdated) else {
                continue;
            };
            outcome.snagged = true;
            match snag {
                Snag::Halt(halt) => return Err(halt),
                Snag::Refused(error) => frame.failure = Some(format!("{name}: {error}")),
                Snag::Damaged(role) => {
                    let place = files.remove(&role).map(|it| self.store.set_aside(&it));
                    outcome.warnings.extend(place.transpose()?.flatten().map(|place| {
                        format!(
                            "{name}: a file was damaged on the disk, and is now {}.",
                            place.display()
                        )
                    }));
                }
            }
        }
        self.store.sync()?;
        record.save(self.folders)?;
        for file in record.files().filter(|file| file.home.is_some() && self.store.is_parked(file))
        {
            outcome.warnings.extend(self.store.deliver(file)?.map(|place| {
                format!(
                    "A file that pipeline did not write stood in a page's place. It is now {}.",
                    place.display()
                )
            }));
            outcome.folders.insert(disk::parent(&self.store.locate(file)).to_owned());
        }
        outdated.iter().try_for_each(|file| self.store.discard(file))?;
        frame.record = Some(record);
        (self.observer)(Event::Stepped { pages: frame.delivered().count() });
        Ok(outcome)
    }

    /// Gives each of `roles` its home, and first a new stamp if its old one is wrong.
    fn stamp_page(
        &self,
        stamper: &Stamper,
        name: &str,
        roles: &[Role],
        files: &mut BTreeMap<Role, Stored>,
        outdated: &mut Vec<Stored>,
    ) -> Result<(), Snag> {
        let needs_text = roles.iter().any(|role| matches!(role, Role::Pdf | Role::Alto));
        let text = if needs_text { stamper.text(self.store)? } else { None };
        for &role in roles {
            let Some(wish) = stamper.wish(role) else { continue };
            let (stamp, home) = (Some(wish.stamp), Some(wish.home));
            let file = match files.get(&role) {
                Some(file) if file.stamp == stamp => file.clone(),
                _ => self
                    .timings
                    .time("stamp", name, || stamper.stamp(self.store, role, text.as_ref()))?,
            };
            let parked = file.parked.clone();
            let old = files.insert(role, Stored { stamp, home, ..file });
            outdated.extend(old.filter(|old| old.parked != parked));
        }
        Ok(())
    }
}

fn leaving<'a>(
    frames: &'a [Frame],
    unsettled: &[Vec<(usize, Role)>],
    retired: &'a [FrameRecord],
) -> Vec<&'a Stored> {
    let mut files: Vec<&Stored> = retired.iter().flat_map(FrameRecord::all_files).collect();
    for (frame, unsettled) in frames.iter().zip(unsettled) {
        files.extend(frame.record.iter().flat_map(|record| &record.superseded));
        files.extend(
            unsettled.iter().filter_map(|(page, role)| frame.pages()[*page].files.get(role)),
        );
    }
    files
}

/// The METS files that will name a changed file.
fn touched_mets<'a>(layout: &'a Layout, unsettled: &[Vec<(usize, Role)>]) -> BTreeSet<&'a str> {
    let is_touched =
        |&(frame, page): &(usize, usize)| unsettled[frame].iter().any(|it| it.0 == page);
    let touched = layout.labels.iter().filter(|(place, _)| is_touched(place));
    touched.filter_map(|(_, label)| label.mets.as_deref()).collect()
}
