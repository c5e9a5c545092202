//! A bag, as in RFC 8493.

use ndnp::vocabulary::PAYLOAD;
use ndnp::xml::clean;

use crate::transfer::{Digests, WrittenFile};
use crate::{CompleteBatch, ExportError, ExportRequest, Manifests, Plan, WrittenFiles, signed};

/// The declaration comes last, so that an unfinished export is no bag.
const TAG_FILES: [&str; 6] = [
    "bag-info.txt",
    "manifest-md5.txt",
    "manifest-sha256.txt",
    "tagmanifest-md5.txt",
    "tagmanifest-sha256.txt",
    "bagit.txt",
];
const DECLARATION: &str = "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n";

pub(crate) fn plan<'a>(
    delivery: &'a CompleteBatch,
    request: &ExportRequest,
) -> Result<Plan<'a>, ExportError> {
    let make = Box::new(|receipts: &WrittenFiles| Ok(tag_files(delivery, receipts)));
    Ok(Plan {
        folder: request.destination.to_owned(),
        payload: signed::with_copies(delivery, request)?,
        closing: Some(Manifests { names: &TAG_FILES, make }),
        is_reserved: Some(|name| {
            name == "fetch.txt" || name.trim_start_matches("tag").starts_with("manifest-")
        }),
        next: vec!["Send the whole folder. Any BagIt tool can check it on arrival.".to_owned()],
        ..Plan::default()
    })
}

fn tag_files(delivery: &CompleteBatch, receipts: &WrittenFiles) -> Vec<Vec<u8>> {
    let payload: Vec<&WrittenFile> =
        receipts.values().filter(|receipt| receipt.path.starts_with(PAYLOAD)).collect();
    let [md5, sha256] = manifests(payload.iter().map(|it| (it.path.as_str(), it.digests.clone())));
    let info = info(delivery, &payload);
    let [info_name, md5_name, sha256_name, .., declaration_name] = TAG_FILES;
    let tags = [
        (info_name, info.as_str()),
        (declaration_name, DECLARATION),
        (md5_name, &md5),
        (sha256_name, &sha256),
    ];
    let [tag_md5, tag_sha256] = manifests(tags.map(|(name, text)| (name, Digests::of(text))));
    [info, md5, sha256, tag_md5, tag_sha256, DECLARATION.to_owned()].map(String::into_bytes).into()
}

/// The MD5 and the SHA-256 manifest. No name in a batch has a character that needs escaping.
fn manifests<'a>(files: impl IntoIterator<Item = (&'a str, Digests)>) -> [String; 2] {
    let line = |(path, Digests { md5, sha256 })| {
        (format!("{}  {path}\n", md5.unwrap_or_default()), format!("{sha256}  {path}\n"))
    };
    files.into_iter().map(line).unzip::<_, _, String, String>().into()
}

fn info(delivery: &CompleteBatch, payload: &[&WrittenFile]) -> String {
    let bytes: u64 = payload.iter().map(|receipt| receipt.stat.size).sum();
    let bagged = payload.iter().map(|receipt| receipt.at).max().unwrap_or_default();
    let titles =
        delivery.titles.iter().map(|it| format!("{}, {}", it.title.label(), it.title.lccn));
    let titles = titles.collect::<Vec<_>>().join("; ");
    [
        ("Source-Organization", delivery.awardee.name.clone()),
        ("Organization-Address", delivery.awardee.location.clone()),
        ("External-Identifier", delivery.name.clone()),
        ("External-Description", format!("An NDNP batch of {titles}")),
        ("Bagging-Date", bagged.strftime("%Y-%m-%d").to_string()),
        ("Bag-Software-Agent", delivery.software.clone()),
        ("Payload-Oxum", format!("{bytes}.{}", payload.len())),
    ]
    // Python's readers also end a line at these two.
    .map(|(label, value)| {
        format!("{label}: {}\n", clean(&value).replace(['\u{2028}', '\u{2029}'], " "))
    })
    .concat()
}
