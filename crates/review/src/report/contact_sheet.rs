//! Every page in film order, under the issue that it was filed in, and what is missing among them.

use jiff::civil::Date;
use page::{Kind, count};
use reel::{Failure, FrameView, PageView, ReelView};
use settings::IssueRow;

use super::picture::{self, Picture};

/// Pages that went to one folder, with the targets and blank film among them.
#[derive(Default)]
pub(super) struct Group {
    pub(super) heading: String,
    pub(super) tiles: Vec<Tile>,
    /// None at the start of the reel, and for an issue that is missing.
    folder: Option<String>,
    /// Its index in the collation.
    row: Option<usize>,
}

pub(super) struct Tile {
    pub(super) class: &'static str,
    pub(super) picture: Option<Picture>,
    /// Shown in the place of a picture.
    pub(super) placeholder: &'static str,
    pub(super) name: String,
    pub(super) note: String,
    is_page: bool,
}

impl Group {
    /// As in `7 pages, 1 missing`.
    pub(super) fn extent(&self) -> String {
        let pages = self.tiles.iter().filter(|tile| tile.is_page).count();
        let marked = ["missing", "failed"].into_iter().filter_map(|class| {
            let tiles = self.tiles.iter().filter(|tile| tile.class == class).count();
            (tiles > 0 && pages > 0).then(|| format!("{tiles} {class}"))
        });
        let pages = (pages > 0).then(|| count(pages, "page"));
        pages.into_iter().chain(marked).collect::<Vec<_>>().join(", ")
    }

    /// Puts each of the row's missing pages before the page that follows it.
    fn add_missing_pages(&mut self, row: &IssueRow) {
        for (position, comment) in row.missing_pages() {
            let counted = self.tiles.iter().enumerate();
            let mut counted = counted.filter(|(_, tile)| tile.is_page || tile.class == "missing");
            // How many positions an earlier reel holds is not known here.
            let next = counted.nth(position - 1).filter(|_| row.continues_from.is_none());
            let at = next.map_or(self.tiles.len(), |(at, _)| at);
            self.tiles.insert(at, Tile::missing(format!("Page {position}"), comment));
        }
    }
}

impl Tile {
    fn missing(name: String, comment: Option<&str>) -> Self {
        let note = comment.unwrap_or_default().to_owned();
        Self { class: "missing", picture: None, placeholder: "Missing", name, note, is_page: false }
    }
}

pub(super) fn contact_sheet(
    view: &ReelView,
    failures: &[Failure],
    rows: &[IssueRow],
) -> Vec<Group> {
    let mut groups = vec![Group { heading: "The start of the reel".into(), ..Group::default() }];
    for frame in &view.frames {
        let has_failed = failures.iter().any(|failure| failure.frame == frame.name);
        let pages = frame.pages.iter().enumerate().map(Some);
        for page in pages.chain(frame.pages.is_empty().then_some(None)) {
            let folder = page.filter(|(_, it)| it.kind == Some(Kind::Page)).map(|it| folder(it.1));
            if let Some(folder) = folder
                && groups.last().is_some_and(|group| group.folder.as_deref() != Some(folder))
            {
                groups.push(issue_group(folder, rows));
            }
            if let Some(group) = groups.last_mut() {
                group.tiles.push(tile(view, frame, page, has_failed));
            }
        }
    }
    for (index, row) in rows.iter().enumerate() {
        if let Some(group) = groups.iter_mut().find(|group| group.row == Some(index)) {
            group.add_missing_pages(row);
        } else if row.pages == 0 {
            let next = groups.iter().position(|group| group.row > Some(index));
            let tiles = vec![Tile::missing("The whole issue".into(), row.comment.as_deref())];
            let heading = issue_name(row.date, row.edition);
            let group = Group { heading, tiles, folder: None, row: Some(index) };
            groups.insert(next.unwrap_or(groups.len()), group);
        }
    }
    groups.retain(|group| !group.tiles.is_empty());
    groups
}

/// Empty until the page has a place.
fn folder(page: &PageView) -> &str {
    page.home().and_then(|home| home.rsplit_once('/')).map_or("", |(folder, _)| folder)
}

/// An issue's folder is named by its date and its edition, and lies under its title's.
fn issue_group(folder: &str, rows: &[IssueRow]) -> Group {
    let name = folder.rsplit('/').next().and_then(|name| name.split_at_checked(8));
    let issue = name.and_then(|(date, edition)| {
        Some((Date::strptime("%Y%m%d", date).ok()?, edition.parse::<u32>().ok()?))
    });
    let is_its = |row: &IssueRow| {
        issue == Some((row.date, row.edition)) && folder.split('/').any(|part| part == row.lccn)
    };
    Group {
        heading: issue.map_or("Not yet filed".into(), |(date, edition)| issue_name(date, edition)),
        tiles: Vec::new(),
        folder: Some(folder.to_owned()),
        row: rows.iter().position(is_its),
    }
}

fn issue_name(date: Date, edition: u32) -> String {
    let date = date.strftime("%A %-d %B %Y");
    if edition == 1 { date.to_string() } else { format!("{date}, edition {edition}") }
}

fn tile(
    view: &ReelView,
    frame: &FrameView,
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
        is_page: kind == Some(Kind::Page),
    }
}
