//! What a frame holds, as plain data.

mod decide;
mod edge;
mod exposure;
mod gutter;
mod kind;
mod layout;
mod likeness;
mod neighbours;
mod outline;
mod overlay;
mod paper;
mod pyramid;
mod raster;
mod reading;
mod sheet;
mod skew;
mod surround;
mod survey;
mod twins;

pub use decide::analyse;
pub use likeness::{Likeness, likeness};
pub use neighbours::{Advice, advise, find_odd_frames};
pub use overlay::overlay;
pub use twins::find_twins;

use page::{Flag, Kind, Quad, Resolution, Rotation};
use serde::{Deserialize, Serialize};

/// Whether a frame is cut into two pages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Split {
    /// Where the analysis finds a gutter.
    #[default]
    Auto,
    /// Every frame of pages.
    Always,
    /// No frame.
    Never,
}

/// What is known beforehand. Whatever is given is obeyed, and raises no flag.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hints {
    /// In the file's own axes. It may be a guess.
    pub resolution: Resolution,
    /// Whether print is light on dark.
    pub negative: Option<bool>,
    /// The turn that sets the frame upright.
    pub rotation: Option<Rotation>,
    /// Flip left to right, after the turn.
    pub mirrored: bool,
    /// Whether to cut the frame in two.
    pub split: Split,
    /// What the frame shows.
    pub kind: Option<Kind>,
    /// As filmed. Evidence only, as the scanner may have split the frames already.
    pub pages_per_frame: Option<u8>,
    /// If not empty, its length settles the split, and each entry may give a page's corners.
    pub pages: Vec<Option<Quad>>,
}

impl Hints {
    /// Leaves every decision to the analysis.
    pub fn new(resolution: Resolution) -> Self {
        Self {
            resolution,
            negative: None,
            rotation: None,
            mirrored: false,
            split: Split::Auto,
            kind: None,
            pages_per_frame: None,
            pages: Vec::new(),
        }
    }
}

/// All that was found on one frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Analysis {
    /// The frame's columns.
    pub width: u32,
    /// The frame's rows.
    pub height: u32,
    /// What the frame shows.
    pub kind: Kind,
    /// Whether print is light on dark.
    pub negative: bool,
    /// The turn that sets the frame upright.
    pub rotation: Rotation,
    /// Flip left to right, after the turn.
    pub mirrored: bool,
    /// In the file's own axes.
    pub resolution: Resolution,
    /// What is in doubt.
    pub flags: Vec<Flag>,
    /// Left page first; one for a target; none for blank film.
    pub pages: Vec<Page>,
    /// What the frame settles by itself. The rest, its neighbours may.
    #[serde(default)]
    pub certainty: Certainty,
}

/// Which decisions about a frame are beyond doubt, from its print or from a hint.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Certainty {
    /// Negative or positive.
    pub polarity: bool,
    /// Which way is up.
    pub rotation: bool,
    /// Whether lines of print run down the file, if that much is plain.
    pub sideways: Option<bool>,
    /// The turn that the print suggests, if it does, beyond doubt or not.
    pub likely_rotation: Option<Rotation>,
    /// The number of pages. Only a hint settles it.
    pub count: bool,
}

/// One sheet on a frame.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Page {
    /// The paper's corners, in the file's own pixels.
    pub corners: Quad,
    /// The clockwise lean of the print, once the frame is upright.
    pub skew_degrees: f64,
    /// The side that touches the facing page.
    pub gutter: Option<Side>,
}

/// A side of the upright page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Side {
    /// Where lines of Latin print begin.
    Left,
    /// Where they end.
    Right,
}
