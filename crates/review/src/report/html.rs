//! Small pieces of HTML.

use std::fmt::{self, Write};

/// Text that stays text, in an element or in a quoted attribute.
pub(super) struct Text<'a>(pub(super) &'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' | '<' | '>' | '"' | '\'' => write!(formatter, "&#{};", u32::from(c)),
            c => formatter.write_char(c),
        })
    }
}

/// A message, with what it has between backticks set as code.
pub(super) fn prose(message: &str) -> String {
    let last = message.matches('`').count();
    let part = |(at, text)| match at % 2 {
        0 => Text(text).to_string(),
        _ if at == last => format!("`{}", Text(text)),
        _ => format!("<code>{}</code>", Text(text)),
    };
    message.split('`').enumerate().map(part).collect()
}

/// Nothing, if there are no items.
pub(super) fn section(
    id: &str,
    heading: &str,
    class: &str,
    items: impl Iterator<Item = String>,
) -> String {
    let items: String = items.collect();
    if items.is_empty() {
        return items;
    }
    format!(
        "<section id=\"{id}\"><h2>{heading}</h2><div class=\"{class}\">\n{items}</div></section>\n"
    )
}
