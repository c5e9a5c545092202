//! Gives each row of the collation an id that lasts, whoever changes the file.

use settings::{Cells, CollationFile};

#[derive(Clone, Default)]
pub(in crate::web) struct RowIds(Vec<KnownRow>);

#[derive(Clone)]
struct KnownRow {
    id: String,
    cells: Cells,
    /// Its title, date and edition, however they are typed.
    issue: Option<String>,
}

/// An id that nothing else has.
pub(super) fn new_id() -> String {
    let mut bytes = [0; 8];
    // The clock tells ids apart as well, should the system have no random numbers.
    let _ = getrandom::fill(&mut bytes);
    crate::web::snapshot::fingerprint(&(bytes, std::time::SystemTime::now()))
}

impl RowIds {
    /// For a file whose rows are known to have these `ids`.
    pub(in crate::web) fn new(file: &CollationFile, ids: Vec<String>) -> Self {
        let issues = file.issues.as_ref().map_or(&[][..], |it| &it.value);
        let known = |(index, ((_, cells), id)): (usize, (&(usize, Cells), String))| {
            let issue =
                issues.get(index).map(|it| format!("{} {} {}", it.lccn, it.date, it.edition));
            KnownRow { id, cells: cells.clone(), issue }
        };
        Self(file.rows.iter().zip(ids).enumerate().map(known).collect())
    }

    pub(super) fn get(&self, row: usize) -> &str {
        self.0.get(row).map_or("", |it| &it.id)
    }

    /// Finds the rows again in a file that may have been changed elsewhere.
    pub(in crate::web) fn find_in(&self, file: &CollationFile) -> Self {
        let mut now = Self::new(file, vec![String::new(); file.rows.len()]);
        let signs: [fn(&KnownRow, &KnownRow) -> bool; 3] = [
            |a, b| a.cells == b.cells,
            |a, b| a.issue.is_some() && a.issue == b.issue,
            |a, b| {
                a.cells.get("first_frame").is_some_and(|it| b.cells.get("first_frame") == Some(it))
            },
        ];
        let (mut pairs, mut taken) = (vec![None; now.0.len()], vec![false; self.0.len()]);
        for is_same in signs {
            for (row, pair) in now.0.iter().zip(&mut pairs).filter(|(_, pair)| pair.is_none()) {
                *pair = (0..self.0.len()).find(|&at| !taken[at] && is_same(&self.0[at], row));
                pair.iter().for_each(|&at| taken[at] = true);
            }
        }
        // Where as many rows went as came, between the same neighbours, they were retyped.
        let mut next = 0;
        for run in pairs.chunk_by_mut(|a, b| a.is_none() && b.is_none()) {
            let gone = taken.iter().skip(next).take_while(|it| !**it).count();
            match run[0] {
                Some(at) => next = at + 1,
                None if gone == run.len() => {
                    taken[next..next + gone].fill(true);
                    run.iter_mut().zip(next..).for_each(|(pair, at)| *pair = Some(at));
                }
                None => {}
            }
        }
        for (row, pair) in now.0.iter_mut().zip(pairs) {
            row.id = pair.map_or_else(new_id, |at| self.0[at].id.clone());
        }
        now
    }
}
