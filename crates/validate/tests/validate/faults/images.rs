//! Faults in the four files of a page.

use lopdf::xref::XrefType;
use lopdf::{Dictionary, Document, Object, Stream, dictionary};

use super::{Fault, edit, swap, without};
use crate::sample::find;
use crate::sample::{ALTO, JP2, PDF, TIFF};

pub(super) fn all() -> Vec<Fault> {
    [tiff(), jp2(), pdf(), rdf(), alto()].into_iter().flatten().collect()
}

fn halved(rule: &'static str, file: &'static str) -> Fault {
    edit(rule, file, |bytes| bytes.truncate(bytes.len() / 2))
}

fn long(bytes: &[u8], at: usize) -> usize {
    u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize
}

/// Where a tag's entry starts.
fn entry(tiff: &[u8], tag: u16) -> usize {
    (long(tiff, 4) + 2..).step_by(12).find(|&at| tiff[at..at + 2] == tag.to_le_bytes()).unwrap()
}

fn tiff() -> Vec<Fault> {
    let poke = |rule, tag, offset: usize, value: u16| {
        edit(rule, TIFF, move |tiff| {
            let at = entry(tiff, tag) + offset;
            tiff[at..at + 2].copy_from_slice(&value.to_le_bytes());
        })
    };
    let set = |rule, tag, value| poke(rule, tag, 8, value);
    let blank = |tag| poke("tiff-tags", tag, 4, 0);
    let pointed = |rule, tag, offset: usize, value: u8| {
        edit(rule, TIFF, move |tiff| {
            let at = long(tiff, entry(tiff, tag) + 8) + offset;
            tiff[at] = value;
        })
    };
    let mut faults = Vec::from([269, 271, 272, 274, 305, 306, 315, 42016].map(blank));
    faults.extend([
        halved("tiff-damaged", TIFF),
        edit("tiff-damaged", TIFF, Vec::clear),
        pointed("tiff-damaged", 273, 2, 1),
        set("tiff-damaged", 257, 300),
        swap("tiff-structure", TIFF, "II*", "II+"),
        poke("tiff-structure", 274, 0, 250),
        set("tiff-structure", 305, 9),
        poke("tiff-structure", 42016, 12, 8),
        set("tiff-samples", 277, 3),
        set("tiff-bits", 258, 1),
        set("tiff-compression", 259, 5),
        set("tiff-photometric", 262, 3),
        set("tiff-resolution-unit", 296, 1),
        pointed("tiff-resolution", 282, 0, 43),
        pointed("tiff-resolution", 283, 0, 145),
        pointed("tiff-resolution", 283, 4, 0),
        swap("tiff-serial-number", TIFF, "SN#", "No."),
        swap("tiff-date", TIFF, "2024:05:01", "2024-05-01"),
        swap("tiff-source", TIFF, "microfilm", "micro-mov"),
        swap("tiff-mismatch", TIFF, "microfilm", "print\0\0\0\0"),
        swap("tiff-mismatch", TIFF, "0028065419A", "0028065419B"),
        swap("repeated-image-id", TIFF, "0003\0", "0002\0"),
    ]);
    faults
}

fn jp2() -> Vec<Fault> {
    const SIZE: &[u8] = &[0xFF, 0x4F, 0xFF, 0x51];
    const STYLE: &[u8] = &[0xFF, 0x52, 0, 12];
    // Sets a byte, counted from the end of a four-byte mark.
    let poke = |rule, mark: &'static [u8], offset: usize, value: u8| {
        edit(rule, JP2, move |jp2| {
            let at = find(jp2, mark) + 4 + offset;
            jp2[at] = value;
        })
    };
    let with_segment = |rule, segment: &'static [u8]| {
        edit(rule, JP2, move |jp2| {
            let (length, at) = (find(jp2, "jp2c") - 4, find(jp2, STYLE));
            // A last box may leave its length unsaid.
            jp2[length..length + 4].fill(0);
            jp2.splice(at..at, segment.iter().copied());
        })
    };
    vec![
        halved("jp2-damaged", JP2),
        edit("jp2-damaged", JP2, |jp2| _ = jp2.pop()),
        poke("jp2-damaged", b"ihdr", 3, 9),
        poke("jp2-file-type", b"ftyp", 2, b'x'),
        edit("jp2-file-type", JP2, |jp2| drop(jp2.drain(..find(jp2, SIZE)))),
        poke("jp2-components", b"ihdr", 9, 3),
        poke("jp2-bits", b"ihdr", 10, 15),
        poke("jp2-bits", SIZE, 38, 15),
        poke("jp2-colour", b"colr", 6, 16),
        poke("jp2-colour", b"colr", 0, 2),
        poke("jp2-colour", b"colr", 0, 3),
        swap("jp2-colour", JP2, "colr", "free"),
        poke("jp2-progression", STYLE, 1, 0),
        poke("jp2-layers", STYLE, 3, 24),
        poke("jp2-levels", STYLE, 5, 5),
        poke("jp2-coding", STYLE, 6, 3),
        poke("jp2-coding", STYLE, 8, 0),
        poke("jp2-coding", STYLE, 9, 1),
        poke("jp2-tiles", SIZE, 22, 8),
        with_segment("jp2-region", &[0xFF, 0x5E, 0, 5, 0, 0, 1]),
        poke("jp2-rights", b"ihdr", 13, 1),
        edit("jp2-rate", JP2, |jp2| jp2.resize(60_000, 0)),
        poke("jp2-size", SIZE, 7, 150),
    ]
}

/// Changes a PDF's objects, and saves it whole.
fn change_pdf(bytes: &mut Vec<u8>, change: impl Fn(&mut Document)) {
    let mut document = Document::load_mem(bytes).unwrap();
    change(&mut document);
    bytes.clear();
    document.save_to(bytes).unwrap();
}

fn resave(rule: &'static str, change: impl Fn(&mut Document) + 'static) -> Fault {
    edit(rule, PDF, move |bytes| change_pdf(bytes, &change))
}

fn page(document: &mut Document) -> &mut Dictionary {
    let page = document.page_iter().next().unwrap();
    document.get_dictionary_mut(page).unwrap()
}

fn picture(document: &mut Document) -> &mut Stream {
    let mut streams = document.objects.values_mut().filter_map(|at| at.as_stream_mut().ok());
    streams.find(|stream| stream.dict.has(b"Width")).unwrap()
}

fn pdf() -> Vec<Fault> {
    let in_catalog = |rule, key: &'static str, value: Object| {
        resave(rule, move |pdf| pdf.catalog_mut().unwrap().set(key, value.clone()))
    };
    let in_page = |rule, key: &'static str, value: Object| {
        resave(rule, move |pdf| page(pdf).set(key, value.clone()))
    };
    let contents = |rule, operators: &'static str| {
        resave(rule, move |pdf| {
            let stream = pdf.add_object(Stream::new(dictionary! {}, operators.into()));
            page(pdf).set("Contents", stream);
        })
    };
    let points =
        |width: i32, height: i32| Object::Array([0, 0, width, height].map(Into::into).into());
    let script = dictionary! { "S" => "JavaScript", "JS" => Object::string_literal("1") };
    vec![
        halved("pdf-damaged", PDF),
        edit("pdf-damaged", PDF, |pdf| drop(pdf.drain(100..140))),
        edit("pdf-damaged", PDF, |pdf| {
            let at = find(pdf, "stream\nx") + 30;
            pdf[at..at + 40].fill(0xFF);
        }),
        resave("pdf-damaged", |pdf| {
            let picture = picture(pdf);
            picture.set_content(picture.content[..picture.content.len() - 9].into());
        }),
        swap("pdf-damaged", PDF, "0000000015 00000 n", "0000000019 00000 n"),
        swap("pdf-version", PDF, "%PDF-1.4", "%PDF-2.0"),
        edit("pdf-version", PDF, |bytes| {
            change_pdf(bytes, |pdf| {
                pdf.reference_table.cross_reference_type = XrefType::CrossReferenceStream;
            });
            bytes[..8].copy_from_slice(b"%PDF-1.4");
        }),
        resave("pdf-pages", |pdf| {
            let second = page(pdf).clone();
            let tree = second.get(b"Parent").unwrap().as_reference().unwrap();
            let second = pdf.add_object(second);
            let kids = pdf.get_dictionary_mut(tree).unwrap().get_mut(b"Kids").unwrap();
            kids.as_array_mut().unwrap().push(second.into());
        }),
        swap("pdf-jpeg", PDF, "DCTDecode", "JPXDecode"),
        resave("pdf-gray", |pdf| picture(pdf).dict.set("ColorSpace", "DeviceRGB")),
        in_page("pdf-resolution", "MediaBox", points(72, 96)),
        in_page("pdf-size", "MediaBox", points(36, 44)),
        in_page("pdf-size", "Rotate", 90.into()),
        contents("pdf-text", "/Im1 Do"),
        contents("pdf-text", "/Im1 Do BT ET"),
        contents("pdf-compression", "BT (The) Tj ET"),
        in_catalog("pdf-tagged", "MarkInfo", dictionary! { "Marked" => true }.into()),
        in_catalog("pdf-forbidden", "Outlines", dictionary! { "First" => 1 }.into()),
        in_catalog("pdf-forbidden", "OpenAction", script.into()),
        in_page("pdf-forbidden", "Annots", vec![dictionary! { "Subtype" => "Link" }.into()].into()),
        in_catalog("pdf-view", "PageMode", "UseThumbs".into()),
        in_catalog("pdf-view", "ViewerPreferences", dictionary! { "HideToolbar" => true }.into()),
        resave("rdf-missing", |pdf| drop(pdf.catalog_mut().unwrap().remove(b"Metadata"))),
    ]
}

/// Each change keeps the file's length, and is made in both files.
fn rdf() -> Vec<Fault> {
    let changes = [
        ("rdf-missing", "22-rdf-syntax", "22-xyz-syntax"),
        ("rdf-title", "<rdf:li xml:lang=\"en\">Smith", "<rdf:li/><rdf:li xmlns:rdf=\"x\">"),
        ("rdf-description", "Page from", "Leaf from"),
        ("rdf-date", ">1916-05-12<", ">05/12/1916<"),
        ("rdf-type", ">text<", ">tezt<"),
        ("rdf-type", ">newspaper<", ">newsletor<"),
        ("rdf-identifier", "Reel number", "Roll number"),
        ("rdf-mismatch", ">1916-05-12<", ">1916-05-13<"),
        ("rdf-mismatch", " 1916-05-12 ", " 1916-05-13 "),
        ("rdf-mismatch", "LCCN: sn00000001", "LCCN: sn00000002"),
        ("rdf-mismatch", "number 0028065419A", "number 0028065419B"),
        ("rdf-mismatch", "number 3.", "number 4."),
    ];
    let overwrite = |rule, file, old: &'static str, new: &'static str| {
        edit(rule, file, move |bytes| {
            let at = find(bytes, old);
            bytes[at..at + new.len()].copy_from_slice(new.as_bytes());
        })
    };
    let in_both = |(rule, old, new)| [JP2, PDF].map(|file| overwrite(rule, file, old, new));
    let mut faults: Vec<Fault> = changes.into_iter().flat_map(in_both).collect();
    faults.extend([
        swap("rdf-missing", JP2, "xml <", "free<"),
        swap("rdf-format", JP2, "image/jp2", "image/png"),
        swap("rdf-format", PDF, "application/pdf", "application/xml"),
        swap("rdf-mismatch", JP2, "1916-05-12/1/1", "1916-05-12/2/1"),
        swap("rdf-mismatch", JP2, "1916-05-12/1/1", "1916-05-12/1/2"),
        swap("rdf-description", "sn00000001/0028065419A/0001.pdf", "Target from", "Picture, of"),
    ]);
    faults
}

fn alto() -> Vec<Fault> {
    vec![
        halved("xml-damaged", ALTO),
        swap("alto-version", ALTO, "ns-v2#", "ns-v4#"),
        swap("alto-unit", ALTO, "inch1200", "pixel"),
        without("alto-source", ALTO, "<fileName>"),
        without("alto-source", ALTO, "<processingSoftware>"),
        swap("alto-page", ALTO, "</Layout>", "<Page/></Layout>"),
        swap("alto-page", ALTO, " HEIGHT=\"804\"", ""),
        swap("alto-structure", ALTO, "ID=\"S2\"", "ID=\"S1\""),
        swap("alto-structure", ALTO, " CONTENT=\"The\"", ""),
        without("alto-structure", ALTO, "<String ID=\"S3\""),
        swap("alto-box", ALTO, "ID=\"S1\" HPOS=\"40\"", "ID=\"S1\""),
        swap("alto-box", ALTO, "ID=\"S1\" HPOS=\"40\"", "ID=\"S1\" HPOS=\"4000\""),
        swap("alto-confidence", ALTO, "WC=\"0.90\"", "WC=\"90\""),
        swap("alto-language", ALTO, "\"eng\"", "\"en\""),
        swap("alto-language", ALTO, "\"eng\"", "\"frk\""),
        swap("alto-hyphen", ALTO, " SUBS_TYPE=\"HypPart2\"", ""),
        swap("alto-hyphen", ALTO, "<SP ", "<HYP "),
        swap("alto-size", ALTO, "WIDTH=\"604\"", "WIDTH=\"151\""),
    ]
}
