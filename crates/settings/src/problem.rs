//! What is wrong with a file, and where.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::limits;

/// One fault or doubt, shown as `<file>, line N: <key or column>: cause. Next step.`
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    place: Place,
    subject: String,
    message: String,
    /// One, but for the message that stands for those that are not shown.
    count: usize,
}

impl Problem {
    /// The cause and the next step, for a reader who has the place in front of them.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How many problems these stand for.
    pub(crate) fn total(problems: &[Self]) -> usize {
        problems.iter().map(|problem| problem.count).sum()
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.subject.as_str() {
            "" => write!(formatter, "{}: {}", self.place, self.message),
            subject => write!(formatter, "{}: {subject}: {}", self.place, self.message),
        }
    }
}

impl std::error::Error for Problem {}

/// A result, and the doubts that did not prevent it.
#[derive(Clone, Debug, PartialEq)]
pub struct Loaded<T> {
    /// What was read.
    pub value: T,
    /// To be shown to the operator.
    pub warnings: Vec<Problem>,
}

/// A result, or every problem that prevented it.
pub type LoadResult<T> = Result<Loaded<T>, Vec<Problem>>;

/// A file or the command line, and perhaps a line or row of it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    /// None for `--set`.
    file: Option<Arc<Path>>,
    spot: Spot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Spot {
    Line(usize),
    Row(usize),
    Whole,
}

impl Place {
    pub(crate) const COMMAND_LINE: Self = Self { file: None, spot: Spot::Whole };

    pub(crate) fn file(path: &Path) -> Self {
        Self { file: Some(path.into()), spot: Spot::Whole }
    }

    pub(crate) fn line(&self, line: usize) -> Self {
        Self { file: self.file.clone(), spot: Spot::Line(line) }
    }

    pub(crate) fn row(&self, row: usize) -> Self {
        Self { file: self.file.clone(), spot: Spot::Row(row) }
    }

    /// What a relative path given here starts from. For `--set` it is the current folder.
    pub(crate) fn folder(&self) -> &Path {
        self.file.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.spot) {
            (None, _) => write!(formatter, "--set"),
            (Some(file), Spot::Whole) => write!(formatter, "{}", file.display()),
            (Some(file), Spot::Line(line)) => write!(formatter, "{}, line {line}", file.display()),
            (Some(file), Spot::Row(row)) => write!(formatter, "{}, row {row}", file.display()),
        }
    }
}

/// Gathers the problems of one load.
#[derive(Debug, Default)]
pub(crate) struct ProblemLog {
    errors: RefCell<Vec<Problem>>,
    warnings: RefCell<Vec<Problem>>,
}

impl ProblemLog {
    pub(crate) fn error(&self, place: &Place, subject: &str, message: impl Into<String>) {
        self.errors.borrow_mut().push(problem(place, subject, message.into()));
    }

    pub(crate) fn warn(&self, place: &Place, subject: &str, message: impl Into<String>) {
        self.warnings.borrow_mut().push(problem(place, subject, message.into()));
    }

    /// The value, or none once its fault is logged.
    pub(crate) fn check<T>(
        &self,
        place: &Place,
        subject: &str,
        result: Result<T, String>,
    ) -> Option<T> {
        result.map_err(|message| self.error(place, subject, message)).ok()
    }

    /// Loaders fill in a stand-in for each faulty value so as to read on; it never gets past here.
    pub(crate) fn finish<T>(self, value: T) -> LoadResult<T> {
        match in_order(self.errors.into_inner()) {
            errors if errors.is_empty() => {
                Ok(Loaded { value, warnings: in_order(self.warnings.into_inner()) })
            }
            errors => Err(errors),
        }
    }
}

fn problem(place: &Place, subject: &str, message: String) -> Problem {
    // A damaged file must not send control codes to the terminal.
    let printable =
        |text: &str| shortened(text, limits::MESSAGE_CHARACTERS).replace(char::is_control, " ");
    Problem {
        place: place.clone(),
        subject: printable(subject),
        message: printable(&message),
        count: 1,
    }
}

fn in_order(mut problems: Vec<Problem>) -> Vec<Problem> {
    problems.sort_by(|a, b| a.place.cmp(&b.place));
    problems.dedup();
    capped(problems)
}

/// The first few of each key or column, and one message for all the rest.
fn capped(problems: Vec<Problem>) -> Vec<Problem> {
    let (mut seen, mut room) = (HashMap::<String, usize>::new(), limits::PROBLEMS);
    let (mut shown, rest): (Vec<_>, Vec<_>) = problems.into_iter().partition(|problem| {
        let key = problem.subject.rsplit('.').next().unwrap_or_default();
        let like = seen.entry(key.to_owned()).or_default();
        *like += 1;
        let is_shown = *like <= limits::LIKE_PROBLEMS && room > 0;
        room -= usize::from(is_shown);
        is_shown
    });
    match &rest[..] {
        [] | [_] => shown.extend(rest),
        [first, ..] => {
            let message = format!(
                "from here on, {} more like those above are not shown. Correct those, and try again.",
                rest.len()
            );
            shown.push(Problem { count: rest.len(), ..problem(&first.place, "", message) });
        }
    }
    shown
}

fn shortened(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// The operator's text in quotes, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 80))
}
