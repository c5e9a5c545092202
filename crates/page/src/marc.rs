//! A catalogue record, as the settings read it and the exports write it.

/// A MARC 21 record.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    /// As it was found, which may be empty.
    pub leader: String,
    /// In the record's order.
    pub fields: Vec<Field>,
}

/// A control field or a data field.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// As in `245`.
    pub tag: String,
    /// Blanks in a control field.
    pub indicators: [char; 2],
    /// Each code with its text. A control field has one, whose code is a blank.
    pub subfields: Vec<(char, String)>,
}

impl Record {
    /// The fields with one tag.
    pub fn fields(&self, tag: &'static str) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(move |field| field.tag == tag)
    }

    /// The text of a control field.
    pub fn control(&self, tag: &'static str) -> Option<&str> {
        self.fields(tag).next()?.subfields(' ').next()
    }
}

impl Field {
    /// A control field.
    pub fn control(tag: &str, text: &str) -> Self {
        Self::data(tag, [' '; 2], [(' ', text)])
    }

    /// A data field.
    pub fn data<'a>(
        tag: &str,
        indicators: [char; 2],
        subfields: impl IntoIterator<Item = (char, &'a str)>,
    ) -> Self {
        let subfields = subfields.into_iter().map(|(code, text)| (code, text.to_owned()));
        Self { tag: tag.to_owned(), indicators, subfields: subfields.collect() }
    }

    /// Whether it is a control field.
    pub fn is_control(&self) -> bool {
        matches!(self.subfields[..], [(' ', _)])
    }

    /// The texts under one code.
    pub fn subfields(&self, code: char) -> impl Iterator<Item = &str> {
        self.subfields.iter().filter(move |it| it.0 == code).map(|it| it.1.as_str())
    }
}
