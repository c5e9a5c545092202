//! The words that a title's date lines are made of.

use settings::TitleSettings;

use crate::spelling::{distance, fold};

const WORDS: &str = include_str!("words.txt");

/// Spellings, each with the value that it stands for, from 0.
pub(crate) struct Names(Vec<(usize, &'static [u8])>);

pub(crate) struct Vocabulary {
    pub(crate) weekdays: Names,
    pub(crate) months: Names,
    /// Stand before a volume's number.
    pub(crate) volume: Names,
    /// Stand after it.
    pub(crate) year: Names,
    pub(crate) ordinals: Names,
    pub(crate) number: Names,
    pub(crate) page: Names,
    /// Each title's letters, without its article.
    pub(crate) titles: Vec<Vec<u8>>,
}

impl Vocabulary {
    /// English is always known, as papers in other languages often date themselves in it.
    pub(crate) fn of(titles: &[TitleSettings]) -> Self {
        let is_spoken = |code: &str| {
            code == "eng" || titles.iter().flat_map(|it| &it.languages).any(|it| it == code)
        };
        let names = |kind: &str| {
            let lists = WORDS.lines().filter_map(|line| {
                let mut words = line.split(' ');
                (words.next()?.split('/').any(is_spoken) && words.next()? == kind).then_some(words)
            });
            let spellings = lists.flat_map(Iterator::enumerate).flat_map(|(value, spellings)| {
                spellings.split('/').map(move |spelling| (value, spelling.as_bytes()))
            });
            Names(spellings.collect())
        };
        let letters = |title: &TitleSettings| {
            let name = title.name.split_once(' ').filter(|(first, _)| first.len() <= 3);
            let mut letters = fold(name.map_or(&title.name, |(_, rest)| rest));
            letters.retain(u8::is_ascii_alphanumeric);
            letters
        };
        Self {
            weekdays: names("weekdays"),
            months: names("months"),
            volume: names("volume"),
            year: names("year"),
            ordinals: names("ordinals"),
            number: names("number"),
            page: names("page"),
            titles: titles.iter().map(letters).collect(),
        }
    }
}

impl Names {
    /// Each spelling that `token` may be a misreading of: its value, its length and the slips.
    pub(crate) fn near(&self, token: &[u8], share: f32) -> impl Iterator<Item = (usize, f32, f32)> {
        self.0.iter().filter_map(move |&(value, name)| {
            let (length, most) = (name.len() as f32, name.len() as f32 * share);
            let slips =
                (name.len().abs_diff(token.len()) as f32 <= most).then(|| distance(token, name));
            Some((value, length, slips.filter(|&slips| slips <= most)?))
        })
    }

    /// The value that `token` spells, with few slips or none.
    pub(crate) fn find(&self, token: &[u8]) -> Option<usize> {
        self.near(token, 0.26).min_by(|a, b| a.2.total_cmp(&b.2)).map(|(value, ..)| value)
    }

    /// The length of a name that has been run together with the word after it.
    pub(crate) fn opening(&self, token: &[u8]) -> Option<usize> {
        let opens = |name: &&[u8]| token.len() >= name.len() + 3 && token.starts_with(name);
        self.0.iter().map(|(_, name)| *name).find(opens).map(<[u8]>::len)
    }
}
