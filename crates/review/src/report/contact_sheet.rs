//! Every image in film order, under the issue that the preview gives it, and what is missing.

use std::collections::HashMap;

use page::{Kind, count};
use reel::{Failure, FrameView, PageView, Preview, ReelView};
use settings::IssueRow;

use super::picture::{self, Picture};

/// The pages of one issue, or of a stretch that is held back, with the targets and blank film among them.
#[derive(Default)]
pub(super) struct Group {
    pub(super) heading: String,
    pub(super) tiles: Vec<Tile>,
    /// Its index in the collation, if it is filed or missing.
    row: Option<usize>,
}

pub(super) struct Tile {
    pub(super) class: &'static str,
    pub(super) picture: Option<Picture>,
    /// Shown in the place of a picture.
    pub(super) placeholder: &'static str,
    pub(super) name: String,
    pub(super) note: String,
    /// The indexes of its frame and its page, if it is a newspaper page.
    page: Option<(usize, usize)>,
}

impl Group {
    /// As in `7 pages, 1 missing`.
    pub(super) fn extent(&self) -> String {
        let pages = self.tiles.iter().filter(|tile| tile.page.is_some()).count();
        let marked = ["missing", "failed"].into_iter().filter_map(|class| {
            let tiles = self.tiles.iter().filter(|tile| tile.class == class).count();
            (tiles > 0 && pages > 0).then(|| format!("{tiles} {class}"))
        });
        let pages = (pages > 0).then(|| count(pages, "page"));
        pages.into_iter().chain(marked).collect::<Vec<_>>().join(", ")
    }

    /// Puts each of the issue's missing pages before the page that follows it.
    fn add_missing_pages(&mut self, row: &IssueRow, place: &reel::IssuePlace) {
        let positions = place.positions.as_deref().unwrap_or_default();
        let gaps = positions.iter().enumerate().filter(|(_, (_, image))| image.is_none());
        for ((index, _), (position, comment)) in gaps.zip(row.missing_pages()) {
            let next = positions[index..].iter().find_map(|(_, image)| *image);
            let next = next.map(|image| (image.frame, image.page));
            let at = self.tiles.iter().position(|tile| next.is_some() && tile.page == next);
            let tile = Tile::missing(format!("Page {position}"), comment);
            self.tiles.insert(at.unwrap_or(self.tiles.len()), tile);
        }
    }
}

impl Tile {
    fn missing(name: String, comment: Option<&str>) -> Self {
        let note = comment.unwrap_or_default().to_owned();
        Self { class: "missing", picture: None, placeholder: "Missing", name, note, page: None }
    }
}

pub(super) fn contact_sheet(
    view: &ReelView,
    failures: &[Failure],
    rows: &[IssueRow],
    preview: &Preview,
) -> Vec<Group> {
    let filed = preview.issues.iter().enumerate().filter(|(_, it)| it.positions.is_some());
    let rows_of_pages: HashMap<(usize, usize), usize> = filed
        .flat_map(|(row, it)| {
            preview.pages[it.pages.clone()].iter().map(move |it| ((it.frame, it.page), row))
        })
        .collect();
    let mut groups = vec![Group { heading: "The start of the reel".into(), ..Group::default() }];
    for (index, frame) in view.frames.iter().enumerate() {
        let has_failed = failures.iter().any(|failure| failure.frame == frame.name);
        let pages = frame.pages.iter().enumerate().map(Some);
        for page in pages.chain(frame.pages.is_empty().then_some(None)) {
            let tile = tile(view, (index, frame), page, has_failed);
            if let Some(row) = tile.page.map(|page| rows_of_pages.get(&page).copied())
                && (groups.len() == 1 || groups.last().is_some_and(|group| group.row != row))
            {
                let heading = row.map_or("Not yet filed".into(), |row| issue_name(&rows[row]));
                groups.push(Group { heading, tiles: Vec::new(), row });
            }
            if let Some(group) = groups.last_mut() {
                group.tiles.push(tile);
            }
        }
    }
    for (index, (row, place)) in rows.iter().zip(&preview.issues).enumerate() {
        if let Some(group) = groups.iter_mut().find(|group| group.row == Some(index)) {
            group.add_missing_pages(row, place);
        } else if row.pages == 0 {
            let next = groups.iter().position(|group| group.row > Some(index));
            let tiles = vec![Tile::missing("The whole issue".into(), row.comment.as_deref())];
            let group = Group { heading: issue_name(row), tiles, row: Some(index) };
            groups.insert(next.unwrap_or(groups.len()), group);
        }
    }
    groups.retain(|group| !group.tiles.is_empty());
    groups
}

fn issue_name(&IssueRow { date, edition, .. }: &IssueRow) -> String {
    let date = date.strftime("%A %-d %B %Y");
    if edition == 1 { date.to_string() } else { format!("{date}, edition {edition}") }
}

fn tile(
    view: &ReelView,
    (index, frame): (usize, &FrameView),
    page: Option<(usize, &PageView)>,
    has_failed: bool,
) -> Tile {
    let correction = frame.correction();
    let own = page.and_then(|(index, _)| correction.pages.get(index));
    let kind = page.and_then(|(_, page)| page.kind);
    let (class, note) = match kind {
        _ if has_failed => ("failed", "failed"),
        Some(Kind::Page) => ("page", ""),
        Some(Kind::Target) => ("target", "target"),
        _ if correction.exclude || own.is_some_and(|page| page.exclude) => ("left-out", "excluded"),
        _ if frame.analysis.is_none() && !frame.is_left_out() => ("left-out", "not yet run"),
        _ => ("left-out", "blank film"),
    };
    Tile {
        class,
        picture: picture::tile(view, frame, page.map(|(index, _)| index)),
        placeholder: "No picture",
        name: page.map_or(&frame.name, |(_, page)| &page.name).clone(),
        note: note.to_owned(),
        page: page.filter(|_| kind == Some(Kind::Page)).map(|(page, _)| (index, page)),
    }
}
