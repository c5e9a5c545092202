//! Every page in film order, under the issue that it was filed in.

use jiff::civil::Date;
use page::Kind;
use reel::{FrameView, PageView, View, count};

use super::html::{Text, section};
use super::picture;

/// Pages that went to one folder, with the targets and blank film among them.
#[derive(Default)]
struct Group<'a> {
    folder: Option<&'a str>,
    pages: usize,
    tiles: String,
}

pub(super) fn contact_sheet(view: &View) -> String {
    let mut groups = vec![Group::default()];
    for frame in &view.frames {
        let pages = frame.pages.iter().enumerate().map(Some);
        for page in pages.chain(frame.pages.is_empty().then_some(None)) {
            let folder = page.filter(|(_, it)| it.kind == Some(Kind::Page)).map(|it| folder(it.1));
            if folder.is_some() && groups.last().is_some_and(|group| group.folder != folder) {
                groups.push(Group { folder, ..Group::default() });
            }
            if let Some(group) = groups.last_mut() {
                group.pages += usize::from(folder.is_some());
                group.tiles += &tile(view, frame, page);
            }
        }
    }
    let groups = groups.iter().filter(|group| !group.tiles.is_empty()).map(|group| {
        let pages = group.folder.map(|_| count(group.pages, "page")).unwrap_or_default();
        let heading = group.folder.map_or("The start of the reel".to_owned(), issue_name);
        format!(
            "<article><h3>{heading} <small>{pages}</small></h3><div>{}</div></article>\n",
            group.tiles
        )
    });
    section("pages", "Pages by issue", "sheet", groups)
}

/// Empty until the page has a place.
fn folder(page: &PageView) -> &str {
    page.home().and_then(|home| home.rsplit_once('/')).map_or("", |(folder, _)| folder)
}

/// An issue's folder is named by its date and its edition.
fn issue_name(folder: &str) -> String {
    let name = folder.rsplit('/').next().and_then(|name| name.split_at_checked(8));
    let issue = name.and_then(|(date, edition)| {
        Some((Date::strptime("%Y%m%d", date).ok()?, edition.parse::<u32>().ok()?))
    });
    match issue.map(|(date, edition)| (date.strftime("%A %-d %B %Y"), edition)) {
        Some((date, 1)) => date.to_string(),
        Some((date, edition)) => format!("{date}, edition {edition}"),
        None => "Not yet filed".to_owned(),
    }
}

fn tile(view: &View, frame: &FrameView, page: Option<(usize, &PageView)>) -> String {
    let is_excluded = |index: usize| {
        let correction = frame.correction();
        correction.exclude || correction.pages.get(index).is_some_and(|page| page.exclude)
    };
    let (class, note) = match page.map(|(index, page)| (page.kind, is_excluded(index))) {
        Some((Some(Kind::Page), _)) => ("page", ""),
        Some((Some(Kind::Target), _)) => ("target", "target"),
        Some((_, true)) => ("left-out", "excluded"),
        _ => ("left-out", "blank film"),
    };
    format!(
        "<figure class=\"{class}\">{}<figcaption>{} <i>{note}</i></figcaption></figure>\n",
        picture::tile(view, frame, page.map(|(index, _)| index)),
        Text(page.map_or(&frame.name, |(_, page)| &page.name))
    )
}
