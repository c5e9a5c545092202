//! Fonts for hidden text in any script.
//!
//! The profile allows only the standard fonts, not embedded. Hidden text needs no glyphs, though,
//! only widths and meanings. So each font here is Courier, with ASCII in its lower half and its
//! upper half given to the page's other characters as they turn up.

use std::collections::HashMap;

use lopdf::{Dictionary, Document, Object, ObjectId, dictionary};

/// Courier's metrics, in thousandths of its size.
pub(super) const ADVANCE: u32 = 600;
pub(super) const ASCENT: i32 = 629;
pub(super) const DESCENT: i32 = -157;

const FIRST_CODE: u8 = b' ';
const FIRST_FREE_CODE: u8 = 128;
const FREE_CODES: usize = 128;
/// The most that one section of a CMap may hold.
const MAPPINGS_PER_SECTION: usize = 100;

/// The characters beyond ASCII that a page uses.
#[derive(Default)]
pub(super) struct Fonts {
    characters: Vec<char>,
    indexes: HashMap<char, usize>,
}

impl Fonts {
    /// The font that has a character, and its code there. ASCII is in all of them.
    pub(super) fn encode(&mut self, character: char) -> (Option<usize>, u8) {
        if character.is_ascii() {
            return (None, character as u8);
        }
        let index = *self.indexes.entry(character).or_insert_with(|| {
            self.characters.push(character);
            self.characters.len() - 1
        });
        (Some(index / FREE_CODES), FIRST_FREE_CODE + (index % FREE_CODES) as u8)
    }

    /// Returns the page's font resources, named `F0`, `F1` and so on.
    pub(super) fn add_to(&self, document: &mut Document) -> Dictionary {
        if self.characters.is_empty() {
            let mut font = courier();
            font.set("Encoding", "WinAnsiEncoding");
            return dictionary! { "F0" => document.add_object(font) };
        }
        let descriptor = document.add_object(descriptor());
        let fonts = self.characters.chunks(FREE_CODES).enumerate().map(|(index, characters)| {
            (format!("F{index}"), Object::from(add_extended(document, descriptor, characters)))
        });
        fonts.collect()
    }
}

fn courier() -> Dictionary {
    dictionary! { "Type" => "Font", "Subtype" => "Type1", "BaseFont" => "Courier" }
}

fn descriptor() -> Dictionary {
    const FIXED_PITCH_AND_NONSYMBOLIC: i32 = 1 | 32;
    dictionary! {
        "Type" => "FontDescriptor",
        "FontName" => "Courier",
        "Flags" => FIXED_PITCH_AND_NONSYMBOLIC,
        "FontBBox" => [-23, -250, 715, 805].map(Object::from).to_vec(),
        "ItalicAngle" => 0,
        "Ascent" => ASCENT,
        "Descent" => DESCENT,
        "CapHeight" => 562,
        "StemV" => 51,
    }
}

fn add_extended(document: &mut Document, descriptor: ObjectId, characters: &[char]) -> ObjectId {
    let names = characters.iter().map(|&character| match u32::from(character) {
        code @ ..=0xFFFF => Object::from(format!("uni{code:04X}")),
        code => Object::from(format!("u{code:X}")),
    });
    let differences: Vec<Object> = [FIRST_FREE_CODE.into()].into_iter().chain(names).collect();
    let last_code = FIRST_FREE_CODE + (characters.len() - 1) as u8;
    let mut font = courier();
    font.extend(&dictionary! {
        "Encoding" => dictionary! {
            "Type" => "Encoding",
            "BaseEncoding" => "WinAnsiEncoding",
            "Differences" => differences,
        },
        "FirstChar" => FIRST_CODE,
        "LastChar" => last_code,
        "Widths" => vec![Object::from(ADVANCE); (FIRST_CODE..=last_code).len()],
        "FontDescriptor" => descriptor,
        "ToUnicode" => document.add_object(super::compressed(to_unicode(characters).as_bytes())),
    });
    document.add_object(font)
}

fn to_unicode(characters: &[char]) -> String {
    let mappings: Vec<String> = (FIRST_FREE_CODE..=u8::MAX).zip(characters).map(mapping).collect();
    let section =
        |lines: &[String]| format!("{} beginbfchar\n{}endbfchar\n", lines.len(), lines.concat());
    let sections: String = mappings.chunks(MAPPINGS_PER_SECTION).map(section).collect();
    format!(
        "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n\
         /CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def\n\
         /CMapName /Adobe-Identity-UCS def\n/CMapType 2 def\n\
         1 begincodespacerange\n<00> <FF>\nendcodespacerange\n\
         1 beginbfrange\n<20> <7E> <0020>\nendbfrange\n\
         {sections}endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend\n"
    )
}

fn mapping((code, character): (u8, &char)) -> String {
    match *character.encode_utf16(&mut [0; 2]) {
        [high, low] => format!("<{code:02X}> <{high:04X}{low:04X}>\n"),
        _ => format!("<{code:02X}> <{:04X}>\n", u32::from(*character)),
    }
}
