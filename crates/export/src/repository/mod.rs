//! A deposit manifest, with the attributes of the Library's dictionaries of 1998 and 1999.
//!
//! An attribute that both have stands once, under its name of 1999.

mod element;

use std::collections::BTreeSet;

use jiff::Timestamp;
use ndnp::vocabulary::{LIST, signed_copy};
use ndnp::{Form, Issue, Reel};
use serde_json::{Value, json};

use super::{
    CompleteBatch, DepositFields, ExportError, ExportRequest, Manifests, MetsRecord, Plan,
    WrittenFiles, in_payload, pretty_json, refuse_for, signed,
};
use element::{DepositImage, Element};

const SCHEMA: &str = "manifest.schema.json";

/// The keys that must be set, each with what it is and an example.
const REQUIRED: [(&str, &str, &str); 4] = [
    ("handle_prefix", "the naming authority of its handles", "example.news"),
    ("rights", "a statement of rights", "No known restrictions"),
    ("access", "an access category", "public"),
    ("disposition", "a note of what became of the original", "Film returned to its owner"),
];

/// The keys whose values are an object's attributes as they stand.
const STATED: [(&str, &str); 12] = [
    ("rights", "Rights_and_permissions"),
    ("access", "Object_access_category"),
    ("access_message", "Object_access_display_message"),
    ("access_info", "Object_access_info"),
    ("access_expires", "Object_access_expiration_date"),
    ("disposition", "Object_preservation_original_note"),
    ("preservation_copy", "Object_preservation_copy"),
    ("note", "Object_preservation_note"),
    ("reproductions", "Object_external_reproduction_procedure"),
    ("migration_master", "Object_external_migration_element"),
    ("repository", "Object_repository"),
    ("repository_version", "Object_repository_version"),
];

pub(super) fn plan<'a>(
    delivery: &'a CompleteBatch,
    request: &ExportRequest,
) -> Result<Plan<'a>, ExportError> {
    let issues = delivery.issues.iter().map(|filed| &filed.deposit);
    let deposits: Vec<_> = issues.chain(delivery.reels.iter().map(|it| &it.deposit)).collect();
    let lacking =
        REQUIRED.iter().filter(|(key, ..)| deposits.iter().any(|it| !it.contains_key(key)));
    let refusal = |(key, what, example): &(&str, &str, &str)| {
        format!(
            "deposit.{key} is not set, and a deposit needs {what}. Add it under [deposit] in \
             pipeline.toml, as in {key} = \"{example}\"."
        )
    };
    refuse_for(lacking.map(refusal).collect())?;
    let make = Box::new(|receipts: &WrittenFiles| {
        Ok(vec![pretty_json(&Manifest { delivery, receipts }.whole()?)])
    });
    Ok(Plan {
        folder: request.destination.to_owned(),
        payload: signed::with_copies(delivery, request)?,
        documents: vec![(SCHEMA.to_owned(), include_bytes!("manifest.schema.json").into())],
        closing: Some(Manifests { names: &["manifest.json"], make }),
        next: vec![format!("Deposit the whole folder. {SCHEMA} explains manifest.json.")],
        ..Plan::default()
    })
}

struct Manifest<'a> {
    delivery: &'a CompleteBatch,
    receipts: &'a WrittenFiles,
}

/// What differs between an issue, a reel and the batch as digital objects.
struct Object<'a> {
    deposit: &'a DepositFields,
    /// Its handle, after the prefix.
    name: String,
    title: String,
    description: Vec<String>,
    /// What the original was, and what the object is for.
    kind: (&'static str, &'static str),
    /// The XML file that describes it.
    described_in: &'a str,
    /// The reels that it was scanned from.
    reels: BTreeSet<&'a str>,
    forms: BTreeSet<&'static str>,
    images: Vec<DepositImage<'a>>,
}

impl<'a> Manifest<'a> {
    fn whole(&self) -> Result<Value, ExportError> {
        let CompleteBatch { name, software, issues, reels, .. } = self.delivery;
        let describe = |object| self.describe(&object);
        let supporting = self.batch().into_iter().chain(reels.iter().map(Self::reel));
        Ok(json!({
            "$schema": SCHEMA,
            "batch": name,
            "software": software,
            "objects": issues.iter().map(Self::issue).map(describe).collect::<Result<Value, _>>()?,
            "supporting_objects": supporting.map(describe).collect::<Result<Value, _>>()?,
        }))
    }

    fn issue(filed: &'a MetsRecord<Issue>) -> Object<'a> {
        let issue = &filed.record;
        let facts = [
            ("Title", Some(issue.title.label())),
            ("LCCN", Some(issue.title.lccn.clone())),
            ("Date", Some(issue.date.to_string())),
            (
                "Date as labeled",
                issue.dates_as_labeled.iter().cloned().reduce(|a, b| a + ", " + &b),
            ),
            ("Edition order", Some(issue.edition.to_string())),
            ("Edition label", issue.edition_label.clone()),
            ("Volume", issue.volume.clone()),
            ("Number", issue.number.clone()),
            ("Presence", Some(issue.presence.indicator().to_owned())),
            ("Comment", issue.comment.clone()),
        ];
        let facts = facts.into_iter().filter_map(|(name, it)| Some(format!("{name}: {}", it?)));
        let (mut description, mut images) = (Vec::from_iter(facts), Vec::new());
        for (sequence, (page, section)) in (1..).zip(issue.pages.iter().zip(filed.sections())) {
            let Some(image) = &page.image else {
                let comment = page.comment.as_ref().map_or(String::new(), |it| format!(". {it}"));
                description
                    .push(format!("Page {sequence}: {}{comment}", page.presence.indicator()));
                continue;
            };
            images.push(DepositImage {
                files: filed.files_of(image),
                kind: if sequence == 1 { "front page" } else { "page" },
                sequence: (sequence, issue.pages.len()),
                number: page.number.as_deref(),
                section,
                comment: page.comment.as_deref(),
                form: page.form,
                reel: page.reel.as_deref().filter(|_| page.form != Form::Print),
            });
        }
        let day = issue.date.strftime("%Y%m%d");
        Object {
            deposit: &filed.deposit,
            name: format!("{}.{day}{:02}", issue.title.lccn, issue.edition),
            title: issue.label(),
            description,
            kind: ("newspaper issue", "access and preservation"),
            described_in: &filed.mets,
            reels: images.iter().filter_map(|image| image.reel).collect(),
            forms: images.iter().map(|image| image.form.name()).collect(),
            images,
        }
    }

    fn reel(filed: &'a MetsRecord<Reel>) -> Object<'a> {
        let (reel, count) = (&filed.record, filed.targets().count());
        let shown = |(sequence, (kind, image))| DepositImage {
            files: filed.files_of(image),
            kind,
            sequence: (sequence, count),
            number: None,
            section: None,
            comment: None,
            form: reel.form,
            reel: Some(&reel.number),
        };
        Object {
            deposit: &filed.deposit,
            name: format!("reel.{}", reel.number),
            title: format!("Reel {}", reel.number),
            description: reel
                .titles
                .iter()
                .map(|span| format!("Title: {}", span.label()))
                .collect(),
            kind: ("film targets", "quality control"),
            described_in: &filed.mets,
            reels: [reel.number.as_str()].into(),
            forms: [reel.form.name()].into(),
            images: (1..).zip(filed.targets()).map(shown).collect(),
        }
    }

    /// It is deposited on the terms of its first issue.
    fn batch(&self) -> Option<Object<'a>> {
        let CompleteBatch { name, titles, issues, .. } = self.delivery;
        Some(Object {
            deposit: &issues.first()?.deposit,
            name: name.clone(),
            title: name.clone(),
            description: titles.iter().map(|it| format!("Title: {}", it.title.label())).collect(),
            kind: ("batch list", "administration"),
            described_in: LIST,
            reels: BTreeSet::new(),
            forms: BTreeSet::new(),
            images: Vec::new(),
        })
    }

    fn describe(&self, object: &Object) -> Result<Value, ExportError> {
        let (delivery, deposit) = (self.delivery, object.deposit);
        let handle_for =
            |deposit: &DepositFields, name: &str| format!("{}/{name}", deposit["handle_prefix"]);
        let handle = handle_for(deposit, &object.name);
        let element = |path: &str| {
            let receipt = self.receipts.get(&in_payload(path))?;
            Some(Element { delivery, object: &handle, receipt })
        };
        let lists =
            [object.described_in.to_owned()].into_iter().chain(signed_copy(object.described_in));
        let mut elements: Vec<Value> =
            lists.filter_map(|it| Some(element(&it)?.metadata())).collect();
        let metadata_elements = elements.len();
        for image in &object.images {
            elements.extend(image.describe(delivery, element)?);
        }
        // Times in UTC sort as text.
        let latest = |key: &str| elements.iter().filter_map(|element| element[key].as_str()).max();
        let batch = self.delivery.issues.first().filter(|_| object.described_in != LIST);
        let has_images = !object.images.is_empty();
        let method = format!(
            "Scanned from {}. Kept as uncompressed 8-bit gray TIFF, one page to a file, with JPEG \
             2000, PDF and uncorrected OCR made from that",
            Vec::from_iter(object.forms.iter().copied()).join(" and ")
        );
        let reels = Vec::from_iter(object.reels.iter().map(|reel| format!("Reel {reel}")));
        let mut attributes = json!({
            "Handle": handle,
            "Object_responsibility_name": delivery.awardee.label(),
            "Object_responsibility_role": if has_images { "converted" } else { "described" },
            "DO_Owner": delivery.awardee.name,
            "DO_use": object.kind.1,
            "Orig_content_type": object.kind.0,
            "Object_datetime_deposited": latest("Element_datetime_deposited"),
            "Object_datetime_last_modified": latest("Element_datetime_last_modified"),
            "Object_title": object.title,
            "Object_description": object.description,
            "Object_external_reproduction_identifier": (!reels.is_empty()).then_some(reels),
            "Object_structural_type": has_images.then_some("x-DO/doc; doctype=\"image\""),
            "Parent_object_info": batch.map(|first| [handle_for(&first.deposit, &delivery.name)]),
            "Num_data_elements": elements.len(),
            "Object_quantity_content_elements": elements.len() - metadata_elements,
            "Object_quantity_metadata_elements": metadata_elements,
            "Object_reformatting_guidelines":
                has_images.then_some("National Digital Newspaper Program Technical Guidelines"),
            "Object_reformatting_method": has_images.then_some(method),
        });
        attributes["elements"] = elements.into();
        for (key, attribute) in STATED {
            attributes[attribute] = json!(deposit.get(key));
        }
        Ok(without_blanks(attributes))
    }
}

/// What is unknown, or does not apply, is left out.
fn without_blanks(value: Value) -> Value {
    let Value::Object(attributes) = value else { return value };
    let given = attributes.into_iter().filter(|(_, value)| !value.is_null());
    given.map(|(name, value)| (name, without_blanks(value))).collect()
}

fn to_the_second(time: Timestamp) -> String {
    time.strftime("%Y-%m-%dT%H:%M:%SZ").to_string()
}
