//! XML that other people wrote: parsing it within limits, and the bytes of its parts.

use std::borrow::Cow;
use std::ops::Range;

use roxmltree::Error;

use super::source::{is_in_secret, point};
use super::{Class, Finding};

/// The size of one document. A group of 10,000 members is about 2 MiB.
pub(crate) const MAX_DOCUMENT_BYTES: usize = 8 << 20;
const MAX_DEPTH: usize = 64;
const MAX_ELEMENTS: usize = 250_000;
const MAX_ATTRIBUTES: usize = 64;
/// In the whole document, because the parser copies those in scope at each new one.
const MAX_NAMESPACE_DECLARATIONS: usize = 65_000;
const MAX_NAMESPACES_IN_SCOPE: usize = 64;

pub(super) fn too_large() -> Box<Finding> {
    Box::new(Finding::error(
        "file-too-large",
        format!("the file is larger than {} MiB", MAX_DOCUMENT_BYTES >> 20),
        "No configuration document is that large. Check that this is the right file.",
    ))
}

/// Parses any XML within the limits. A DTD is refused, so no entity is expanded or fetched.
pub(crate) fn parse_xml(text: &str) -> Result<roxmltree::Document<'_>, Box<Finding>> {
    if text.len() > MAX_DOCUMENT_BYTES {
        return Err(too_large());
    }
    if let Err((at, excess)) = measure(text) {
        let finding = Finding::error(
            "xml-too-complex",
            format!("the XML has {excess}"),
            "No configuration document needs that many. Check that this is the right file.",
        );
        return Err(point(finding, text, at..at + 1).into());
    }
    roxmltree::Document::parse(text).map_err(|error| malformed(text, &error).into())
}

/// Checks the limits before the parser, which recurses, sees the text.
fn measure(text: &str) -> Result<(), (usize, String)> {
    // The namespaces in scope in each open element.
    let mut scopes = [0; MAX_DEPTH + 1];
    let (mut depth, mut elements, mut declarations, mut at) = (0, 0, 0, 0);
    let bytes = text.as_bytes();
    while let Some(found) = bytes[at..].iter().position(|byte| *byte == b'<') {
        let start = at + found;
        let rest = &text[start..];
        let past = |skip: usize, end: &str| {
            let found = rest[skip..].find(end);
            found.map_or(text.len(), |found| start + skip + found + end.len())
        };
        at = match &bytes[start + 1..] {
            [b'/', ..] => {
                depth = usize::saturating_sub(depth, 1);
                start + 1
            }
            [b'!', b'-', b'-', ..] => past(4, "-->"),
            [b'!', ..] => past(2, "]]>"),
            [b'?', ..] => past(2, "?>"),
            _ => {
                let (length, attributes) = scan_tag(rest);
                let tag = &rest[..length];
                let declared = if attributes > 0 {
                    tag.matches("xmlns").count()
                } else {
                    0
                };
                let in_scope = scopes[depth] + declared;
                (elements, declarations) = (elements + 1, declarations + declared);
                let limits = [
                    (depth + 1, MAX_DEPTH, "levels of elements"),
                    (elements, MAX_ELEMENTS, "elements"),
                    (attributes, MAX_ATTRIBUTES, "attributes on one element"),
                    (in_scope, MAX_NAMESPACES_IN_SCOPE, "namespaces in scope"),
                    (
                        declarations,
                        MAX_NAMESPACE_DECLARATIONS,
                        "namespace declarations",
                    ),
                ];
                if let Some((_, max, what)) = limits.iter().find(|(count, max, _)| count > max) {
                    return Err((start, format!("more than {max} {what}")));
                }
                if !tag.ends_with("/>") {
                    depth += 1;
                    scopes[depth] = in_scope;
                }
                start + length
            }
        };
    }
    Ok(())
}

/// The length of the start tag that `text` begins with, and how many attributes it has.
fn scan_tag(text: &str) -> (usize, usize) {
    let (mut quote, mut attributes) = (None, 0);
    for (at, byte) in text.bytes().enumerate() {
        match (quote, byte) {
            (None, b'>') => return (at + 1, attributes),
            (None, b'"' | b'\'') => (quote, attributes) = (Some(byte), attributes + 1),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
    }
    (text.len(), attributes)
}

/// The end mark of the comment, CDATA section or processing instruction that `text` begins with.
/// If it is never closed, the empty range at the end of `text`.
pub(super) fn end_mark(text: &str) -> Option<Range<usize>> {
    let marks = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
    let (open, close) = marks.into_iter().find(|(open, _)| text.starts_with(open))?;
    let start = text[open.len()..].find(close).map(|at| open.len() + at);
    Some(start.map_or(text.len()..text.len(), |start| start..start + close.len()))
}

fn malformed(text: &str, error: &Error) -> Finding {
    let mend = "Correct the XML at this place. The rest can be checked only then.";
    let (code, help) = match error {
        Error::DtdDetected => (
            "xml-doctype",
            "Remove the DOCTYPE, and write out any entity that it defines.",
        ),
        Error::DuplicatedAttribute(..) => ("attribute-repeated", "Keep one of the two."),
        Error::UnknownEntityReference(..) | Error::MalformedEntityReference(_) => (
            "xml-malformed",
            "Write & as &amp;, and other characters as they are.",
        ),
        Error::UnknownNamespace(..) => ("xml-malformed", "Declare the prefix with xmlns."),
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream | Error::NoRootNode => (
            "xml-malformed",
            "The file ends too early. Check that all of it was saved and copied.",
        ),
        _ => ("xml-malformed", mend),
    };
    let at = offset(text, error);
    let cause = match error {
        Error::DtdDetected => "it has a DOCTYPE, and those are never read".to_owned(),
        // The parser would quote what it met.
        _ if is_in_secret(text, at) => "a secret holds < or &, or lacks its end tag".to_owned(),
        _ => error
            .to_string()
            .replace(&format!(" at {}", error.pos()), ""),
    };

    let finding = Finding::error(code, format!("the XML cannot be read: {cause}"), help);
    point(finding.class(Class::NotWellFormed), text, at..at + 1)
}

fn offset(text: &str, error: &Error) -> usize {
    match error {
        Error::DtdDetected => text.find("<!DOCTYPE").unwrap_or(0),
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream => text.trim_end().len(),
        _ => {
            let (row, column) = (error.pos().row as usize, error.pos().col as usize);
            let earlier = text.split_inclusive('\n').take(row.saturating_sub(1));
            let start: usize = earlier.map(str::len).sum();
            let found = text[start..].char_indices().nth(column.saturating_sub(1));
            found.map_or(text.len(), |(at, _)| start + at)
        }
    }
}

/// Text as it is written in an element or in an attribute, between either kind of quotes.
pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    let escaped = quick_xml::escape::escape(text);
    if !escaped.contains(['\n', '\r', '\t']) {
        return escaped;
    }
    let escaped = escaped.replace('\n', "&#10;").replace('\r', "&#13;");
    escaped.replace('\t', "&#9;").into()
}

/// The parts of an element or attribute, as ranges of the whole text.
pub(crate) struct Parts {
    /// Its name, with the prefix.
    pub(crate) name: Range<usize>,
    /// What is between its tags or its quotes. `None` for `<empty/>`.
    pub(crate) content: Option<Range<usize>>,
    /// Where a further attribute goes.
    pub(crate) attributes_end: usize,
}

impl Parts {
    /// Takes apart the well-formed element or attribute at `range`.
    pub(crate) fn of(text: &str, range: Range<usize>) -> Self {
        let (start, whole) = (range.start, &text[range.clone()]);
        let name_end = whole.find(|c: char| c.is_ascii_whitespace() || "/>=".contains(c));
        let name_end = start + name_end.unwrap_or(whole.len());
        if !whole.starts_with('<') {
            let quote = whole.find(['"', '\'']);
            return Self {
                name: start..name_end,
                content: quote.map(|quote| start + quote + 1..range.end - 1),
                attributes_end: range.end,
            };
        }
        let tag = &whole[..scan_tag(whole).0];
        let end_tag = whole.rfind('<').filter(|_| !tag.ends_with("/>"));
        Self {
            name: start + 1..name_end,
            content: end_tag.map(|end| start + tag.len()..start + end),
            attributes_end: start + tag.trim_end_matches(['>', '/']).trim_end().len(),
        }
    }
}
