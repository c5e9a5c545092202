//! What a batch says about its titles, issues, pages and reels, as plain data.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

/// An awardee, or the owner of a film.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Organization {
    /// As in `Library of Congress`.
    pub name: String,
    /// City and state, as in `Washington, DC`.
    pub location: String,
    /// Its MARC organization code.
    pub code: String,
}

impl Organization {
    /// `Name; City, ST`.
    pub fn label(&self) -> String {
        match self.location.trim() {
            "" => self.name.clone(),
            location => format!("{}; {location}", self.name),
        }
    }
}

/// A newspaper.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Title {
    /// Normalised, as in `sn83045462`.
    pub lccn: String,
    /// MARC 245 $a.
    pub name: String,
    /// MARC 260 $a.
    pub place: String,
}

impl Title {
    /// `Name (Place)`.
    pub fn label(&self) -> String {
        match self.place.trim() {
            "" => self.name.clone(),
            place => format!("{} ({place})", self.bare_name()),
        }
    }

    /// The name without the place that a uniform title already ends in.
    pub fn bare_name(&self) -> &str {
        let place = format!("({})", self.place.trim());
        self.name.strip_suffix(&place).unwrap_or(&self.name).trim_end()
    }
}

/// Whether an issue or a page is in the batch, and if not, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Presence {
    /// Published and digitised.
    Present,
    /// Published, but not digitised.
    Published,
    /// Never published.
    NotPublished,
    /// Not digitised, and nobody knows whether it was published.
    PublishingUnknown,
}

impl Presence {
    /// Every value.
    pub const ALL: [Self; 4] =
        [Self::Present, Self::Published, Self::NotPublished, Self::PublishingUnknown];

    /// The dictionary's wording.
    pub fn indicator(self) -> &'static str {
        match self {
            Self::Present => "Present",
            Self::Published => "Not digitized, published",
            Self::NotPublished => "Not digitized, not published",
            Self::PublishingUnknown => "Not digitized, publishing unknown",
        }
    }
}

/// What was scanned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    /// Roll film.
    Microfilm,
    /// Sheet film.
    Microfiche,
    /// The paper itself.
    Print,
}

impl Form {
    /// Every value.
    pub const ALL: [Self; 3] = [Self::Microfilm, Self::Microfiche, Self::Print];

    /// The dictionary's wording.
    pub fn name(self) -> &'static str {
        match self {
            Self::Microfilm => "microfilm",
            Self::Microfiche => "microfiche",
            Self::Print => "print",
        }
    }
}

/// One edition of one day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Issue {
    /// The newspaper.
    pub title: Title,
    /// The day it really came out.
    pub date: Date,
    /// Misprinted dates, as `YYYY-MM-DD`.
    pub dates_as_labeled: Vec<String>,
    /// Its order among the day's editions, from 1.
    pub edition: u32,
    /// As printed.
    pub edition_label: Option<String>,
    /// Normalised.
    pub volume: Option<String>,
    /// Normalised.
    pub number: Option<String>,
    /// Whether it was digitised.
    pub presence: Presence,
    /// What else is known of that.
    pub comment: Option<String>,
    /// Positions 1 to N, missing pages included. Empty unless the issue is present.
    pub pages: Vec<IssuePage>,
}

/// One position in an issue.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct IssuePage {
    /// As printed.
    pub number: Option<String>,
    /// The label of a section that starts here.
    pub section: Option<String>,
    /// Whether it was digitised.
    pub presence: Presence,
    /// What else is known of that.
    pub comment: Option<String>,
    /// What was scanned.
    pub form: Form,
    /// Who owns that.
    pub repository: Organization,
    /// The reel's number. Written for microfilm only.
    pub reel: Option<String>,
    /// None for a missing page.
    pub image: Option<Image>,
}

/// A delivered page or target.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Image {
    /// Its four files lie beside the METS under this name.
    pub stem: String,
    /// Its place in the reel, from 1.
    pub sequence: u32,
}

/// A reel's targets and technical metadata.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reel {
    /// The Library's barcode.
    pub number: String,
    /// Microfilm or microfiche.
    pub form: Form,
    /// Who owns the film.
    pub repository: Organization,
    /// The first one's folder holds the METS.
    pub titles: Vec<TitleSpan>,
    /// Scanner targets.
    pub technical_targets: Vec<Image>,
    /// Targets filmed on the reel.
    pub targets: Vec<Image>,
    /// Pixels to an inch of the paper.
    pub resolution: f64,
    /// What is known of the film.
    pub film: FilmFacts,
}

/// The run of one title on a reel.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TitleSpan {
    /// The newspaper.
    pub title: Title,
    /// Its earliest issue.
    pub first: Date,
    /// Its latest issue.
    pub last: Date,
}

/// A reel's technical metadata. What is unknown is left out of the METS.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FilmFacts {
    /// `1a`, `2a`, `1b` or `2b`.
    pub position: Option<String>,
    /// 20 for `20x`.
    pub reduction_ratio: Option<f64>,
    /// Whether the film has a guide to its contents.
    pub guide_to_contents_present: Option<bool>,
    /// That guide, transcribed.
    pub guide_to_contents: Option<String>,
    /// When the film was made.
    pub date_created: Option<String>,
    /// Whether loose sheets were filmed.
    pub loose_leaves: Option<bool>,
    /// Whether a bound volume was filmed.
    pub bound_volume: Option<bool>,
    /// Anything else about the reel.
    pub comments: Option<String>,
    /// Of the paper, as in `17x23 in.`
    pub dimensions: Option<String>,
    /// The usual number.
    pub pages_per_issue: Option<u32>,
    /// How many resolution charts were filmed.
    pub resolution_targets: Option<u32>,
    /// Measured on the camera master.
    pub master: Readings,
    /// Measured on the copy that was scanned.
    pub duplicate_negative: Readings,
}

/// Measurements of one generation of a film.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Readings {
    /// The finest line-pair pattern that is resolved.
    pub resolution: Option<f64>,
    /// As in `Weak 7.1`.
    pub resolution_comment: Option<String>,
    /// The dictionary asks for ten.
    pub densities: Vec<f64>,
    /// As stated. Without it, the mean of `densities` is written.
    pub average_density: Option<f64>,
    /// The density of clear film.
    pub dmin: Option<f64>,
}

/// The list in `batch.xml`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BatchList {
    /// As in `batch_dlc_alpha`.
    pub name: String,
    /// The awardee's MARC organization code.
    pub awardee: String,
    /// The year of the award.
    pub award_year: u16,
    /// In the order to be written.
    pub issues: Vec<BatchIssue>,
    /// In the order to be written.
    pub reels: Vec<BatchReel>,
}

/// An issue's line in `batch.xml`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BatchIssue {
    /// Its title.
    pub lccn: String,
    /// Its date.
    pub date: Date,
    /// Its edition order.
    pub edition: u32,
    /// Its METS, from the batch's folder, with `/`.
    pub path: String,
}

/// A reel's line in `batch.xml`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BatchReel {
    /// Its barcode.
    pub number: String,
    /// Its METS, from the batch's folder, with `/`.
    pub path: String,
}

/// What the RDF in an image's JP2 and PDF says.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Caption {
    /// The awardee.
    pub institution: String,
    /// The reel's number and the image's place in it; none for paper.
    pub reel: Option<(String, u32)>,
    /// What the image shows.
    pub subject: Subject,
}

/// What an image shows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Subject {
    /// A page of an issue.
    Page {
        /// The newspaper.
        title: Title,
        /// The issue's true date.
        date: Date,
        /// Its edition order.
        edition: u32,
        /// The page's place in the issue, from 1.
        position: u32,
        /// The page's number as printed.
        number: Option<String>,
    },
    /// A target of either kind.
    Target,
    /// A page that has no issue yet.
    Unfiled,
}
