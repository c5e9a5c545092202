//! The stored forms of what a batch says. The fingerprints of METS files are taken from these.

use jiff::civil::Date;
use ndnp::{
    BatchIssue, BatchList, BatchReel, FilmFacts, Form, Image, Issue, IssuePage, Organization,
    Presence, Readings, Reel, Title, TitleSpan,
};
use serde::{Deserialize, Serialize};
use serde_with::As;

use super::{Stored, stored_as};

stored_as! {
    Organization => OrganizationForm,
    Title => TitleForm,
    Issue => IssueForm,
    IssuePage => IssuePageForm,
    Image => ImageForm,
    Reel => ReelForm,
    TitleSpan => TitleSpanForm,
    FilmFacts => FilmFactsForm,
    Readings => ReadingsForm,
    BatchList => BatchListForm,
    BatchIssue => BatchIssueForm,
    BatchReel => BatchReelForm,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Organization")]
struct OrganizationForm {
    name: String,
    location: String,
    code: String,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Title")]
struct TitleForm {
    lccn: String,
    name: String,
    place: String,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Issue")]
struct IssueForm {
    #[serde(with = "As::<Stored>")]
    title: Title,
    date: Date,
    dates_as_labeled: Vec<String>,
    edition: u32,
    edition_label: Option<String>,
    volume: Option<String>,
    number: Option<String>,
    presence: Presence,
    comment: Option<String>,
    #[serde(with = "As::<Vec<Stored>>")]
    pages: Vec<IssuePage>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "IssuePage")]
struct IssuePageForm {
    number: Option<String>,
    section: Option<String>,
    presence: Presence,
    comment: Option<String>,
    form: Form,
    #[serde(with = "As::<Stored>")]
    repository: Organization,
    reel: Option<String>,
    #[serde(with = "As::<Option<Stored>>")]
    image: Option<Image>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Image")]
struct ImageForm {
    stem: String,
    sequence: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Reel")]
struct ReelForm {
    number: String,
    form: Form,
    #[serde(with = "As::<Stored>")]
    repository: Organization,
    #[serde(with = "As::<Vec<Stored>>")]
    titles: Vec<TitleSpan>,
    #[serde(with = "As::<Vec<Stored>>")]
    technical_targets: Vec<Image>,
    #[serde(with = "As::<Vec<Stored>>")]
    targets: Vec<Image>,
    resolution: f64,
    #[serde(with = "As::<Stored>")]
    film: FilmFacts,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "TitleSpan")]
struct TitleSpanForm {
    #[serde(with = "As::<Stored>")]
    title: Title,
    first: Date,
    last: Date,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "FilmFacts")]
struct FilmFactsForm {
    position: Option<String>,
    reduction_ratio: Option<f64>,
    guide_to_contents_present: Option<bool>,
    guide_to_contents: Option<String>,
    date_created: Option<String>,
    loose_leaves: Option<bool>,
    bound_volume: Option<bool>,
    comments: Option<String>,
    dimensions: Option<String>,
    pages_per_issue: Option<u32>,
    resolution_targets: Option<u32>,
    #[serde(with = "As::<Stored>")]
    master: Readings,
    #[serde(with = "As::<Stored>")]
    duplicate_negative: Readings,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Readings")]
struct ReadingsForm {
    resolution: Option<f64>,
    resolution_comment: Option<String>,
    densities: Vec<f64>,
    average_density: Option<f64>,
    dmin: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "BatchList")]
struct BatchListForm {
    name: String,
    awardee: String,
    award_year: u16,
    #[serde(with = "As::<Vec<Stored>>")]
    issues: Vec<BatchIssue>,
    #[serde(with = "As::<Vec<Stored>>")]
    reels: Vec<BatchReel>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "BatchIssue")]
struct BatchIssueForm {
    lccn: String,
    date: Date,
    edition: u32,
    path: String,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "BatchReel")]
struct BatchReelForm {
    number: String,
    path: String,
}
