//! A title's MARC record, as MARC XML.

use ndnp::xml::XmlWriter;
use page::marc::{Field, Record};

use crate::{CatalogueEntry, Locality};

const NAMESPACE: &str = "http://www.loc.gov/MARC21/slim";
/// A new, abbreviated record of a printed serial, in Unicode.
pub(crate) const LEADER: &str = "00000nas a22000003  4500";
/// The United States, where no state is known.
pub(crate) const NO_STATE: &str = "xxu";

/// A state's MARC code is these two letters and `u`.
const STATES: &str = "\
    al=Alabama,ak=Alaska,az=Arizona,ar=Arkansas,ca=California,co=Colorado,ct=Connecticut,\
    de=Delaware,dc=District of Columbia,fl=Florida,ga=Georgia,hi=Hawaii,id=Idaho,il=Illinois,\
    in=Indiana,ia=Iowa,ks=Kansas,ky=Kentucky,la=Louisiana,me=Maine,md=Maryland,ma=Massachusetts,\
    mi=Michigan,mn=Minnesota,ms=Mississippi,mo=Missouri,mt=Montana,nb=Nebraska,nv=Nevada,\
    nh=New Hampshire,nj=New Jersey,nm=New Mexico,ny=New York,nc=North Carolina,nd=North Dakota,\
    oh=Ohio,ok=Oklahoma,or=Oregon,pa=Pennsylvania,ri=Rhode Island,sc=South Carolina,\
    sd=South Dakota,tn=Tennessee,tx=Texas,ut=Utah,vt=Vermont,va=Virginia,wa=Washington,\
    wv=West Virginia,wi=Wisconsin,wy=Wyoming";

/// What a title is not sorted on, by language.
const ARTICLES: [(&str, &[&str]); 5] = [
    ("eng", &["the ", "an ", "a "]),
    ("ger", &["der ", "die ", "das "]),
    ("spa", &["el ", "la ", "los ", "las "]),
    ("fre", &["le ", "la ", "les ", "l'"]),
    ("ita", &["il ", "lo ", "la ", "l'"]),
];

/// A brief record from the title's settings. What they do not tell is marked unknown or left out.
pub(crate) fn brief_record(it: &CatalogueEntry) -> Record {
    let plain = |tag: &str, text: &str| Field::data(tag, [' ', ' '], [('a', text)]);
    let mut fields = Vec::new();
    if let Some(oclc) = &it.oclc {
        fields.extend([Field::control("001", oclc), Field::control("003", "OCoLC")]);
    }
    fields.extend([Field::control("008", &fixed_data(it)), plain("010", &spaced(&it.title.lccn))]);
    fields.extend(it.issn.iter().map(|issn| plain("022", issn)));
    fields.extend(it.oclc.iter().map(|oclc| plain("035", &format!("(OCoLC){oclc}"))));
    if it.languages.len() > 1 {
        fields.push(Field::data("041", ['0', ' '], it.languages.iter().map(|code| ('a', &**code))));
    }
    fields.push(Field::data("245", ['0', unsorted_letters(it)], [('a', it.title.bare_name())]));
    fields.push(plain("260", &it.title.place));
    fields.extend(it.frequency.iter().map(|frequency| plain("310", frequency)));
    let place = |place: &Locality| {
        let parts = ('a'..).zip(place).filter_map(|(code, part)| Some((code, part.as_deref()?)));
        Field::data("752", [' ', ' '], parts)
    };
    fields.extend(it.coverage.iter().map(place));
    Record { leader: LEADER.to_owned(), fields }
}

/// Field 008 of a newspaper. One batch cannot tell in which years the title began and ceased.
fn fixed_data(it: &CatalogueEntry) -> String {
    let states = || STATES.split(',').filter_map(|pair| pair.split_once('='));
    let mut places = it.coverage.iter().filter_map(|[_, state, ..]| state.as_deref());
    let named = places.next().or_else(|| it.title.place.rsplit(", ").next()).unwrap_or_default();
    let state = states().find(|(_, name)| name.eq_ignore_ascii_case(named));
    let country = state.map_or(NO_STATE.to_owned(), |(letters, _)| format!("{letters}u"));
    let language = it.languages.first().map_or("und", String::as_str);
    format!("000000uuuuuuuuu{country}uu n||||||||   ||{language} d")
}

/// Field 010 pads an LCCN's prefix with blanks, to twelve characters in all.
fn spaced(lccn: &str) -> String {
    let digits = lccn.trim_start_matches(char::is_alphabetic);
    let prefix = &lccn[..lccn.len() - digits.len()];
    if digits.len() == 8 { format!("{prefix:3}{digits} ") } else { format!("{prefix:2}{digits}") }
}

fn unsorted_letters(it: &CatalogueEntry) -> char {
    let name = it.title.name.to_lowercase();
    let languages = ARTICLES.iter().filter(|(code, _)| it.languages.iter().any(|it| it == code));
    let article = languages.flat_map(|(_, articles)| *articles).find(|it| name.starts_with(**it));
    char::from(b'0' + article.map_or(0, |article| article.len() as u8))
}

pub(crate) fn to_xml(record: &Record) -> Vec<u8> {
    // Whatever the record was read from, it is now in Unicode.
    let leader = Some(&*record.leader).filter(|it| it.is_ascii() && it.len() == LEADER.len());
    let mut leader = leader.unwrap_or(LEADER).to_owned();
    leader.replace_range(9..10, "a");
    let mut xml = XmlWriter::document();
    xml.element("collection").attribute("xmlns", NAMESPACE).children(|xml| {
        xml.element("record").children(|xml| {
            xml.element("leader").verbatim(&leader);
            let (control, data): (Vec<_>, Vec<_>) =
                record.fields.iter().partition(|field| field.is_control());
            for field in control {
                let text = field.subfields(' ').next().unwrap_or_default();
                xml.element("controlfield").attribute("tag", &field.tag).verbatim(text);
            }
            data.into_iter().for_each(|field| data_field(xml, field));
        });
    });
    xml.into_bytes()
}

fn data_field(xml: &mut XmlWriter, field: &Field) {
    let [first, second] = field.indicators.map(String::from);
    let element = xml.element("datafield").attribute("tag", &field.tag);
    element.attribute("ind1", &first).attribute("ind2", &second).children(|xml| {
        for (code, text) in &field.subfields {
            xml.element("subfield").attribute("code", &code.to_string()).verbatim(text);
        }
    });
}

/// A warning, if letters of the operator's record were lost in reading it.
pub(crate) fn lost_letters(it: &CatalogueEntry) -> Option<String> {
    let mut subfields = it.record.as_ref()?.fields.iter().flat_map(|field| &field.subfields);
    subfields.any(|(_, text)| text.contains(char::REPLACEMENT_CHARACTER)).then(|| {
        format!(
            "The MARC record of {} has letters that could not be read. Save it from the catalogue \
             as MARC XML in UTF-8, name that file in title.marc, and export again.",
            it.title.lccn
        )
    })
}
