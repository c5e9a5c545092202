//! Lays one source of settings over another, so that no title takes on another's facts.

use std::collections::BTreeSet;

use crate::problem::ProblemLog;
use crate::title::lccn;
use crate::toml::{self, Node, Table, Value};

/// What is true of one newspaper only.
const OWN_FACTS: [&str; 7] =
    ["marc", "oclc", "issn", "frequency", "coverage", "essay", "published_on"];

pub(super) fn stack(mut settings: Table, reel: Table, sets: Table, log: &ProblemLog) -> Table {
    forget_other_title(&mut settings, &reel, log);
    lay(&mut settings, reel);
    lay(&mut settings, sets);
    settings
}

fn title(settings: &Table) -> Option<&Table> {
    match &toml::get(settings, "title")?.value {
        Value::Table(table) => Some(table),
        _ => None,
    }
}

fn text<'a>(table: &'a Table, key: &str) -> Option<&'a str> {
    match &toml::get(table, key)?.value {
        Value::Text(text) if !text.trim().is_empty() => Some(text),
        _ => None,
    }
}

/// A reel that names another newspaper starts afresh.
fn forget_other_title(settings: &mut Table, reel: &Table, log: &ProblemLog) {
    let (Some(shared), Some(own)) = (title(settings), title(reel)) else { return };
    let number = |title| text(title, "lccn").and_then(|typed| lccn::normalise(typed).ok());
    let mut forgotten = Vec::new();
    if text(own, "marc").is_some() {
        if number(own).is_none() || number(own) != number(shared) {
            forgotten.extend(["lccn", "name", "place"].into_iter().chain(OWN_FACTS));
        }
    } else if number(own).is_some() && number(shared).is_some() && number(own) != number(shared) {
        forgotten.extend(OWN_FACTS);
        for key in ["name", "place"] {
            if let (None, Some(kept), Some(node)) =
                (text(own, key), text(shared, key), toml::get(own, "lccn"))
            {
                let message = format!(
                    "this is another newspaper than pipeline.toml's, but takes its {key}, \"{kept}\". If that is wrong, set title.{key} here."
                );
                log.warn(&node.place, "title.lccn", message);
            }
        }
    }
    if let Some(mut node) = toml::take(settings, "title") {
        if let Value::Table(shared) = &mut node.value {
            forgotten.iter().for_each(|key| drop(toml::take(shared, key)));
        }
        settings.insert("title".into(), node);
    }
}

/// `[title]` and `[[titles]]` are one setting in two forms.
fn lay(lower: &mut Table, mut upper: Table) {
    let names_a_title = |title: &Table| text(title, "lccn").or(text(title, "marc")).is_some();
    if toml::get(&upper, "titles").is_some() {
        let languages = title(lower).and_then(|title| toml::get(title, "languages")).cloned();
        toml::take(lower, "title");
        change_titles(&mut upper, |title| {
            if let (None, Some(languages)) = (toml::get(title, "languages"), &languages) {
                title.insert("languages".into(), languages.clone());
            }
        });
    } else if let (Some(single), Some(_)) = (title(&upper).cloned(), toml::get(lower, "titles")) {
        if names_a_title(&single) {
            toml::take(lower, "titles");
        } else {
            change_titles(lower, |title| toml::overlay(title, single.clone()));
            toml::take(&mut upper, "title");
        }
    }
    toml::overlay(lower, upper);
}

fn change_titles(settings: &mut Table, change: impl Fn(&mut Table)) {
    let Some(mut titles) = toml::take(settings, "titles") else { return };
    if let Value::List(list) = &mut titles.value {
        for node in list {
            if let Value::Table(title) = &mut node.value {
                change(title);
            }
        }
    }
    settings.insert("titles".into(), titles);
}

/// The dotted names of the settings in a file. The languages under `model_for` are its value.
pub(super) fn keys_of(table: &Table) -> BTreeSet<String> {
    let mut keys = BTreeSet::new();
    for (key, Node { value, .. }) in table {
        let key = key.to_lowercase().replace(['-', ' '], "_");
        match value {
            Value::Table(inner) if key != "model_for" => {
                keys.extend(keys_of(inner).iter().map(|inner| format!("{key}.{inner}")))
            }
            _ => drop(keys.insert(key)),
        }
    }
    keys
}
