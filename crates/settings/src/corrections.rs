//! `corrections.toml`: the operator's decisions about single frames.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use page::{FlagName, Kind, Quad, Rotation};
use serde::Deserialize;
use serde::de::value::StrDeserializer;

use crate::limits;
use crate::problem::{Place, ProblemLog, quoted};
use crate::project::film::Medium;
use crate::spelling::advice;
use crate::toml::{Fields, Node, Table, Value};
use crate::value::{self, Parsed, or_auto};

pub(crate) const KINDS: &[(&str, Kind)] =
    &[("page", Kind::Page), ("target", Kind::Target), ("blank", Kind::Blank)];

/// What the operator has decided about a frame. None leaves a matter to the analysis.
#[derive(Clone, Debug, PartialEq)]
pub struct FrameCorrection {
    /// The lower-case SHA-256 of the file that was looked at.
    pub checksum: Option<String>,
    /// What it shows.
    pub kind: Option<Kind>,
    /// Whether it is left out of the batch.
    pub exclude: bool,
    /// The turn that sets it upright.
    pub rotation: Option<Rotation>,
    /// Whether its print is light on dark.
    pub negative: Option<bool>,
    /// Pixels to an inch of the paper.
    pub dpi: Option<f64>,
    /// `Print` for a page substituted from paper.
    pub source: Option<Medium>,
    /// Flags that have been looked at.
    pub dismissed: Vec<FlagName>,
    /// False accepts it without text.
    pub ocr: bool,
    /// Left first. Their number settles the split.
    pub pages: Vec<PageCorrection>,
}

impl Default for FrameCorrection {
    fn default() -> Self {
        Self {
            checksum: None,
            kind: None,
            exclude: false,
            rotation: None,
            negative: None,
            dpi: None,
            source: None,
            dismissed: Vec::new(),
            ocr: true,
            pages: Vec::new(),
        }
    }
}

/// What the operator has decided about one page of a frame.
#[derive(Clone, Debug, PartialEq)]
pub struct PageCorrection {
    /// The paper's corners, in the file's pixels.
    pub corners: Option<Quad>,
    /// Its place in its issue, from 1.
    pub position: Option<usize>,
    /// What it shows.
    pub kind: Option<Kind>,
    /// Whether it is left out of the batch.
    pub exclude: bool,
    /// Delivered with it, as in `Best copy available`.
    pub comment: Option<String>,
    /// False accepts it without text.
    pub ocr: bool,
}

impl Default for PageCorrection {
    fn default() -> Self {
        Self { corners: None, position: None, kind: None, exclude: false, comment: None, ocr: true }
    }
}

pub(crate) fn frame_name(typed: &str) -> String {
    typed.trim().replace('\\', "/")
}

pub(crate) fn read_all(
    table: &Table,
    path: &Path,
    log: &ProblemLog,
) -> BTreeMap<String, FrameCorrection> {
    let mut corrections = BTreeMap::new();
    Fields::read(table, &Place::file(path), true, log, |fields| {
        for (name, node) in fields.entries("frames") {
            let key = format!("frames.\"{name}\"");
            if let Some(whole) = unquoted_name(name, node) {
                let message = format!("a frame's name needs quotes. Write [frames.\"{whole}\"].");
                log.error(&node.place, &format!("frames.{whole}"), message);
            } else if corrections
                .insert(frame_name(name), fields.enter(&key, Some(node), read_frame))
                .is_some()
            {
                log.error(&node.place, &key, "this frame has two tables. Join them into one.");
            }
        }
    });
    corrections
}

/// TOML takes `[frames.0004.tif]` for a table `tif` within `0004`.
fn unquoted_name(name: &str, node: &Node) -> Option<String> {
    let Value::Table(table) = &node.value else { return None };
    let (ending, _) =
        table.iter().find(|(key, node)| matches!(node.value, Value::Table(_)) && key.len() <= 4)?;
    (!name.contains('.')).then(|| format!("{name}.{ending}"))
}

fn read_frame(fields: &mut Fields) -> FrameCorrection {
    let frame = FrameCorrection {
        checksum: fields.get("checksum", checksum),
        kind: fields.choice("kind", KINDS),
        exclude: fields.boolean("exclude").unwrap_or(false),
        rotation: fields.get("rotation", or_auto(value::rotation)).flatten(),
        negative: fields.boolean("negative"),
        dpi: fields.get("dpi", value::dpi),
        source: fields.choice("source", Medium::CHOICES),
        dismissed: fields.list("dismissed", &[',', ';', ' '], flag_name).unwrap_or_default(),
        ocr: fields.boolean("ocr").unwrap_or(true),
        pages: fields.tables("pages", limits::FRAME_PAGES, read_page),
    };
    if frame.pages.len() > 2 && frame.pages.iter().any(|page| page.corners.is_none()) {
        fields.error("pages", "no more than two pages are found in a frame. Remove a table, or give every page its corners.");
    }
    frame
}

fn read_page(fields: &mut Fields) -> PageCorrection {
    let corners = fields.node("corners").map(quad).transpose();
    PageCorrection {
        corners: corners.map_err(|message| fields.error("corners", message)).ok().flatten(),
        position: fields
            .get("position", |typed| value::whole(typed, 1..=limits::PAGES))
            .map(|position| position as usize),
        kind: fields.choice("kind", KINDS),
        exclude: fields.boolean("exclude").unwrap_or(false),
        comment: fields.text("comment"),
        ocr: fields.boolean("ocr").unwrap_or(true),
    }
}

fn checksum(typed: &str) -> Parsed<String> {
    if typed.len() == 64 && typed.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Ok(typed.to_ascii_lowercase());
    }
    Err(format!(
        "{} is not a SHA-256 checksum. Remove the line, and the correction applies to the frame as it is now.",
        quoted(typed)
    ))
}

fn list_of<T, const N: usize>(node: &Node, item: impl Fn(&Node) -> Option<T>) -> Option<[T; N]> {
    let Value::List(items) = &node.value else { return None };
    items.iter().map(item).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn quad(node: &Node) -> Parsed<Quad> {
    let pixel = |node: &Node| match &node.value {
        Value::Text(typed) => value::number(typed, -1e6..=1e6, &[]).ok(),
        _ => None,
    };
    let quad: Quad = list_of(node, |corner| list_of(corner, pixel))
        .ok_or("these are not four corners. Write each as [x, y], as in [[715, 290], [4580, 574], [4155, 6358], [290, 6074]].")?;
    let turns = [0, 1, 2, 3].map(|index| {
        let [a, b, c] = [0, 1, 2].map(|step| quad[(index + step) % 4]);
        (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0])
    });
    // On mirrored film they go round the other way.
    if turns.iter().all(|&turn| turn >= 1.0) || turns.iter().all(|&turn| turn <= -1.0) {
        return Ok(quad);
    }
    Err("these corners do not go round a page. Give the top-left, top-right, bottom-right and bottom-left, in that order.".into())
}

fn flag_name(typed: &str) -> Parsed<FlagName> {
    let name = typed.to_lowercase().replace(['_', ' '], "-");
    FlagName::deserialize(StrDeserializer::new(&name)).map_err(|FlagNames(names)| {
        format!("there is no flag {}. {}", quoted(typed), advice(typed, names))
    })
}

/// Catches the names that `FlagName` expects, so that no second list has to be kept in step.
#[derive(Debug)]
struct FlagNames(&'static [&'static str]);

impl serde::de::Error for FlagNames {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self(&[])
    }

    fn unknown_variant(_: &str, expected: &'static [&'static str]) -> Self {
        Self(expected)
    }
}

impl fmt::Display for FlagNames {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "not one of {}", self.0.join(", "))
    }
}

impl std::error::Error for FlagNames {}
