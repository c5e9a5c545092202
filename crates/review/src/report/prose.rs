//! Sentences with code and links in them. The template escapes each part.

#[derive(Default)]
pub(super) struct Prose {
    pub(super) spans: Vec<Span>,
}

pub(super) enum Span {
    Text(String),
    Code(String),
    /// The id of a section of the report, and the link's words.
    Link(&'static str, String),
}

impl Prose {
    /// A message, with what it has between backticks set as code.
    pub(super) fn of(message: impl AsRef<str>) -> Self {
        Self::default().then(message.as_ref())
    }

    pub(super) fn then(mut self, message: &str) -> Self {
        let last = message.matches('`').count();
        self.spans.extend(message.split('`').enumerate().map(|(at, text)| match at % 2 {
            0 => Span::Text(text.to_owned()),
            _ if at == last => Span::Text(format!("`{text}")),
            _ => Span::Code(text.to_owned()),
        }));
        self
    }

    pub(super) fn with(mut self, span: Span) -> Self {
        self.spans.push(span);
        self
    }
}
