//! Places in a document's text: line numbers, and excerpts that keep its secrets.

use std::ops::Range;

use super::Finding;
use super::xml::end_mark;
use crate::model::{Kind, Model};
use crate::secret::MASK;

/// How many bytes of a long line an excerpt shows on each side of the place, and of the place.
const CONTEXT: usize = 80;

/// Where each line starts.
#[derive(Clone, Debug)]
pub(super) struct Lines(Vec<usize>);

impl Lines {
    pub(super) fn of(text: &str) -> Self {
        let end = if text.contains('\n') { '\n' } else { '\r' };
        let later = text.match_indices(end).map(|(at, _)| at + 1);
        Self(std::iter::once(0).chain(later).collect())
    }

    pub(super) fn number(&self, offset: usize) -> usize {
        self.0.partition_point(|start| *start <= offset)
    }

    fn start(&self, number: usize) -> usize {
        self.0[number - 1]
    }

    /// The bytes of a line, without the white space around it.
    pub(super) fn range(&self, text: &str, number: usize) -> Option<Range<usize>> {
        let start = *self.0.get(number.checked_sub(1)?)?;
        let end = self.0.get(number).copied().unwrap_or(text.len());
        let line = text.get(start..end)?.trim_end();
        Some(start + line.len() - line.trim_start().len()..start + line.len())
    }
}

/// A text ready to be quoted.
pub(super) struct Quoter<'a> {
    pub(super) text: &'a str,
    pub(super) lines: &'a Lines,
    /// In order of their starts.
    pub(super) secrets: &'a [Range<usize>],
}

impl Quoter<'_> {
    /// Gives a finding the line and excerpt of `place`.
    pub(super) fn point(&self, mut finding: Finding, place: Range<usize>) -> Finding {
        finding.line = self.lines.number(place.start);
        let Some(line) = self.lines.range(self.text, finding.line) else {
            return finding;
        };
        // Its indentation is kept, so that columns in the excerpt are those of the file.
        let line = self.lines.start(finding.line)..line.end;
        let within = |at: usize| {
            self.text
                .floor_char_boundary(at.clamp(line.start, line.end))
        };
        let start = within(place.start);
        let end = within(place.end.clamp(start, start + CONTEXT));
        let (first, last) = (within(start.saturating_sub(CONTEXT)), within(end + CONTEXT));
        let [before, middle, after] = [first..start, start..end, end..last].map(|r| self.masked(r));
        finding.highlight = before.len()..before.len() + middle.len();
        finding.excerpt = Some(before + &middle + &after).filter(|text| !text.is_empty());
        finding
    }

    pub(super) fn masked(&self, range: Range<usize>) -> String {
        let mut shown = String::new();
        let mut at = range.start;
        for secret in self.secrets {
            let (start, end) = (secret.start.max(at), secret.end.min(range.end));
            if start < end {
                shown.extend([self.text.get(at..start).unwrap_or_default(), MASK]);
                at = end;
            }
        }
        shown + self.text.get(at..range.end).unwrap_or_default()
    }
}

/// Points a finding at a place in a text whose kind is not known.
pub(super) fn point(finding: Finding, text: &str, place: Range<usize>) -> Finding {
    let quoter = Quoter {
        text,
        lines: &Lines::of(text),
        secrets: &secret_ranges(text, &Kind::ALL.map(Kind::model)),
    };
    quoter.point(finding, place)
}

/// Whether a place in a text whose kind is not known is in a secret, or at its end.
pub(super) fn is_in_secret(text: &str, at: usize) -> bool {
    let secrets = secret_ranges(text, &Kind::ALL.map(Kind::model));
    secrets
        .iter()
        .any(|secret| (secret.start..=secret.end).contains(&at))
}

/// The contents of every element with the name of a secret one. It goes by the text alone, so
/// that it also finds one that is commented out, misplaced or in a file that does not parse.
/// One that starts in a comment ends in it, so that the masked text is still XML.
pub(super) fn secret_ranges(text: &str, models: &[&Model]) -> Vec<Range<usize>> {
    let rules = models.iter().flat_map(|model| model.root.descendants());
    let names: Vec<&str> = rules.filter(|r| r.secret).map(|r| &*r.name).collect();
    let is_secret = |tag: &str| {
        let name = tag.split(|c: char| c.is_whitespace() || "/><".contains(c));
        let name = name.take(1).filter_map(|name| name.rsplit(':').next());
        name.into_iter()
            .any(|name| names.iter().any(|known| known.eq_ignore_ascii_case(name)))
    };
    let mut ranges = Vec::new();
    // Where the secret in hand starts, and where it ends at the latest.
    let mut open: Option<(usize, usize)> = None;
    let mut aside_end = 0;
    for (at, _) in text.match_indices('<').filter(|_| !names.is_empty()) {
        let passed = open.take_if(|(_, limit)| at >= *limit);
        ranges.extend(passed.map(|(start, limit)| start..limit));
        if at >= aside_end {
            aside_end = end_of_aside(text, at).unwrap_or(0);
        }
        let limit = if at < aside_end {
            aside_end
        } else {
            text.len()
        };
        let tag = &text[at + 1..];
        match open {
            None if is_secret(tag) => {
                let length = tag.find(['>', '<']).filter(|&n| tag[n..].starts_with('>'));
                let is_empty =
                    length.is_some_and(|n| tag[..n].ends_with('/') || tag[..n].ends_with("--"));
                let start = at + 1 + length.map_or(0, |length| length + 1);
                open = (!is_empty).then_some((start.min(limit), limit));
            }
            Some((start, own)) if own == limit && tag.strip_prefix('/').is_some_and(is_secret) => {
                ranges.push(start..at);
                open = None;
            }
            _ => {}
        }
    }
    // With no end tag of its own, it ends at the next one.
    let unclosed = |(start, limit): (usize, usize)| {
        start..text[start..limit].find("</").map_or(limit, |n| start + n)
    };
    ranges.extend(open.map(unclosed));
    ranges
}

/// Where the content ends of the comment, CDATA section or processing instruction at `at`.
/// Comments in a row count as one, because some editors comment out each line by itself.
fn end_of_aside(text: &str, mut at: usize) -> Option<usize> {
    loop {
        let mark = end_mark(&text[at..])?;
        let rest = text[at + mark.end..].trim_ascii_start();
        if !text[at..].starts_with("<!--") || !rest.starts_with("<!--") {
            return Some(at + mark.start);
        }
        at = text.len() - rest.len();
    }
}
