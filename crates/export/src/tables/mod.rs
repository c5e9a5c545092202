//! The dataset of the 2004 guidelines, Appendices A and B, and the deliverables that go with it.

mod issues;
mod reels;
mod table;
mod titles;

use std::fs;
use std::path::Path;

use super::transfer::Reader;
use super::{CompleteBatch, Document, ExportError, ExportRequest, Plan, catalogue};
use table::{Obligation, Rows, Table};

const ALWAYS: Obligation = Obligation::Mandatory("");
const CHECKLIST: &str = "checklist.txt";

pub(super) fn plan<'a>(
    delivery: &CompleteBatch,
    request: &ExportRequest,
) -> Result<Plan<'a>, ExportError> {
    // The tables restate these files, so they must still say what they did.
    let reader = Reader::quiet(request);
    for (path, file) in delivery.descriptions().filter_map(|it| delivery.files.get_key_value(it)) {
        reader.check(&delivery.folder.join(path), &file.sha256, |_| Ok(()))?;
    }
    let tables = [titles::titles, titles::coverage, issues::issues, issues::pages, reels::reels]
        .map(|make| make(delivery));
    let mut documents: Vec<Document> = vec![
        ("README.txt".to_owned(), include_bytes!("readme.txt").into()),
        ("ocr-format.txt".to_owned(), include_bytes!("ocr-format.txt").into()),
    ];
    documents
        .extend(tables.iter().chain([&fields(&tables)]).map(|it| (it.file.into(), it.to_csv())));
    let mut owed = Vec::new();
    add_attachments(delivery, &mut documents, &mut owed)?;
    owed.extend(tables.iter().flat_map(owed_values));
    let next = match owed.len() {
        0 => format!("Nothing that the settings can supply is still owed; see {CHECKLIST}."),
        count => format!("Deliverables or values still owed: {count}. {CHECKLIST} names them."),
    };
    documents.push((CHECKLIST.to_owned(), checklist(delivery, &owed).into_bytes()));
    let warnings = delivery.titles.iter().filter_map(catalogue::lost_letters).collect();
    let folder = request.destination.to_owned();
    Ok(Plan { folder, documents, warnings, next: vec![next], ..Plan::default() })
}

/// The description of every field.
fn fields(tables: &[Table]) -> Table {
    let columns = tables.iter().flat_map(|table| table.columns.iter().map(|it| (table.file, it)));
    let mut table = Rows::new("fields.csv", columns);
    table.add("table", ALWAYS, "", |(file, _)| Some(file));
    table.add("field", ALWAYS, "", |(_, column)| Some(&column.name));
    table.add("need", ALWAYS, "", |(_, column)| Some(column.need.name()));
    table.add("description", ALWAYS, "", |(_, column)| Some(column.meaning));
    table.finish()
}

/// The MARC records and the essays.
fn add_attachments(
    delivery: &CompleteBatch,
    documents: &mut Vec<Document>,
    owed: &mut Vec<String>,
) -> Result<(), ExportError> {
    match &delivery.essay {
        Some(file) => documents.push(essay(file, "state", "institution.essay")?),
        None => owed.push(
            "The essay on the state's newspapers, 1,000 words. Name its file in institution.essay."
                .to_owned(),
        ),
    }
    for it in &delivery.titles {
        let lccn = &it.title.lccn;
        match &it.essay {
            Some(file) => documents.push(essay(file, lccn, "title.essay")?),
            None => {
                owed.push(format!(
                    "Title {lccn}: its essay, 250 words. Name its file in title.essay."
                ));
            }
        }
        let record = it.record.clone().unwrap_or_else(|| {
            owed.push(format!(
                "Title {lccn}: its MARC record from CONSER. The one here is only made from the \
                 settings. Name the real one's file in title.marc."
            ));
            catalogue::brief_record(it)
        });
        documents.push((format!("marc/{lccn}.xml"), catalogue::to_xml(&record)));
        if it.coverage.is_empty() {
            owed.push(format!("Title {lccn}: its rows in coverage.csv. Set title.coverage."));
        }
    }
    Ok(())
}

const MAX_ESSAY_MB: u64 = 64;

/// As the operator saved it, under a name of our choosing.
fn essay(file: &Path, name: &str, key: &str) -> Result<Document, ExportError> {
    let refusal = |cause: String| {
        ExportError::Refused(vec![format!(
            "{}: this essay {cause}. Correct {key}, or leave it out for now.",
            file.display()
        )])
    };
    if file.metadata().is_ok_and(|it| it.len() > MAX_ESSAY_MB << 20) {
        return Err(refusal(format!("is over {MAX_ESSAY_MB} MB")));
    }
    let bytes = fs::read(file).map_err(|error| refusal(format!("cannot be read ({error})")))?;
    if bytes.trim_ascii().is_empty() {
        return Err(refusal("is empty".to_owned()));
    }
    let extension = file.extension().and_then(|it| it.to_str());
    let extension = extension.filter(|it| it.bytes().all(|byte| byte.is_ascii_alphanumeric()));
    Ok((format!("essays/{name}.{}", extension.unwrap_or("txt").to_lowercase()), bytes))
}

/// For each row, and each setting that it lacks, the mandatory fields that are therefore empty.
fn owed_values(table: &Table) -> Vec<String> {
    let mut owed = Vec::new();
    for (row, name) in table.columns[0].cells.iter().enumerate() {
        let empty = table.columns.iter().filter(|column| column.cells[row].is_empty());
        let empty: Vec<(&str, &str)> = empty
            .filter_map(|column| match column.need {
                Obligation::Mandatory(key) => Some((key, column.name.as_str())),
                _ => None,
            })
            .collect();
        for group in empty.chunk_by(|one, next| one.0 == next.0) {
            let (key, first) = group[0];
            let last = group[1..].last().map_or(String::new(), |(_, last)| format!(" to {last}"));
            owed.push(format!("{}, row of {name}: {first}{last}. Set {key}.", table.file));
        }
    }
    owed
}

fn checklist(delivery: &CompleteBatch, owed: &[String]) -> String {
    let mut text = format!("What is still owed with {}\n\n", delivery.name);
    text.extend(owed.iter().map(|item| format!("[ ] {item}\n")));
    text += match owed.is_empty() {
        true => "Nothing that the settings can supply.\n",
        false => "\nAfter a change under [film], run the reel again. Then export again.\n",
    };
    text += "\nThis program cannot tell whether these are done:\n\n";
    text += "[ ] The batch itself is delivered, with the four files of each page and target.\n";
    text += "[ ] Each MARC record is up to date in CONSER.\n";
    text.extend(delivery.reels.iter().map(|reel| {
        format!(
            "[ ] Reel {}: a duplicate silver negative is barcoded and deposited with the Library.\n",
            reel.record.number
        )
    }));
    text
}
