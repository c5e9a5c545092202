//! The words: stories and advertisements about nobody real, varied by a seed.
//!
//! In the two text files a blank line ends an item, `{a|b}` is a choice, and `{name}` is a
//! choice from one of [`LISTS`].

use fastrand::Rng;

const STORIES: &str = include_str!("stories.txt");
const ADVERTISEMENTS: &str = include_str!("advertisements.txt");
const CAPTION: &str = "{A view of|The hills above|The road to|Looking toward} {town}.";
const LISTS: [(&str, &str); 6] = [
    ("town", "Millbrook|Stony Ford|Cedar Gap|Long Meadow|Pine Hollow|East Ferry|Fox Prairie"),
    ("street", "Main|Water|Church|Market|Orchard|Bridge|Second|Union|Walnut"),
    ("day", "Monday|Tuesday|Wednesday|Thursday|Friday|Saturday"),
    ("few", "three|four|five|six|seven|eight|nine"),
    ("many", "twenty|thirty|forty|fifty|sixty|seventy|eighty"),
    ("trade", "blacksmith|miller|druggist|harness maker|carpenter|grocer|cooper|surveyor"),
];

/// Hands out copy, repeating no item until all have been used.
pub(crate) struct CopySource {
    rng: Rng,
    stories: Vec<&'static str>,
    advertisements: Vec<&'static str>,
}

impl CopySource {
    pub(crate) fn new(rng: Rng) -> Self {
        Self { rng, stories: Vec::new(), advertisements: Vec::new() }
    }

    /// A headline, then one paragraph a line.
    pub(crate) fn story(&mut self) -> String {
        draw(&mut self.stories, STORIES, &mut self.rng)
    }

    /// Three lines: the goods, their praises, and the shop.
    pub(crate) fn advertisement(&mut self) -> String {
        draw(&mut self.advertisements, ADVERTISEMENTS, &mut self.rng)
    }

    pub(crate) fn caption(&mut self) -> String {
        choose_words(CAPTION, &mut self.rng)
    }
}

fn draw(unused: &mut Vec<&'static str>, all: &'static str, rng: &mut Rng) -> String {
    if unused.is_empty() {
        unused.extend(all.split("\n\n"));
    }
    choose_words(unused.swap_remove(rng.usize(..unused.len())), rng)
}

fn choose_words(template: &str, rng: &mut Rng) -> String {
    let mut text = String::new();
    // Pieces alternate between plain text and the inside of braces.
    for (index, piece) in template.split(['{', '}']).enumerate() {
        if index % 2 == 0 {
            text.push_str(piece);
        } else {
            let list = LISTS.iter().find(|(name, _)| *name == piece).map_or(piece, |list| list.1);
            text.extend(rng.choice(list.split('|').collect::<Vec<_>>()));
        }
    }
    text
}
