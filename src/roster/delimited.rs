//! Rosters as text: CSV, TSV and their kin.

use csv::{ReaderBuilder, StringRecord};

use super::table::{Builder, MAX_COLUMNS, MAX_TITLE_ROWS, Table, Wanted};
use super::{Faults, Refusal, too_large, unreadable};
use crate::document::decode_text;
use crate::problem::Problem;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How much of the file is searched for the header.
const HEAD_BYTES: usize = 1 << 20;

pub(super) fn read(bytes: &[u8], wanted: Wanted, faults: &mut Faults) -> Result<Table, Refusal> {
    let (text, guessed) = decode_text(bytes).map_err(|fault| {
        Refusal::at(
            fault.line.try_into().unwrap_or(1),
            &fault.code,
            &fault.message,
            &fault.help,
        )
    })?;
    if text.contains('\0') {
        return Err(unreadable("it is neither text nor an xlsx workbook"));
    }
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let separator = separator(&text, wanted).ok_or_else(|| wanted.no_header())?;
    let mut builder = Builder::new(wanted);
    let mut width = 0;
    for Record { line, raw, fields } in records(&text, separator) {
        if fields.len() > MAX_COLUMNS {
            return Err(too_large(&format!("{MAX_COLUMNS} columns")));
        }
        let cells: Vec<&str> = fields.iter().collect();
        if let Some(columns) = wanted.header(&cells) {
            if !builder.is_subtitle(&cells, &columns) {
                width = cells.len();
            }
        } else if let Some(problem) = misshapen(raw, &cells, width, separator) {
            faults.error(line, problem);
            continue;
        }
        builder.push(line, &cells)?;
    }
    let table = builder.finish()?;
    if let (Some(encoding), Some(row)) = (guessed, table.rows.iter().find(|row| !row.is_ascii())) {
        faults.warning(row.line, encoding_guessed(encoding));
    }
    Ok(table)
}

fn encoding_guessed(encoding: &str) -> Problem {
    Problem::input(
        "roster-encoding-guessed",
        format!("the file does not say how it is encoded, and was read as {encoding}"),
        "Check the accented letters in the result. If they are wrong, save it as \"CSV UTF-8\".",
    )
}

/// The separator that a `sep=` line names, else the one that shows the most known headers.
fn separator(text: &str, wanted: Wanted) -> Option<u8> {
    let head = &text[..text.floor_char_boundary(HEAD_BYTES)];
    let first = head.lines().next()?.trim_matches(['"', ' ']).as_bytes();
    let declared = match first.split_at_checked(4) {
        Some((word, [separator, ..])) if word.eq_ignore_ascii_case(b"sep=") => Some(*separator),
        _ => None,
    };
    let score = |separator: u8| {
        let filled = records(head, separator).filter(|r| !r.fields.as_slice().trim().is_empty());
        let headers = filled.take(MAX_TITLE_ROWS + 1).filter_map(|record| {
            let cells: Vec<&str> = record.fields.iter().collect();
            Some((wanted.header(&cells)?.len(), cells.len(), separator))
        });
        headers.max()
    };
    let detected = || {
        SEPARATORS
            .into_iter()
            .rev()
            .filter_map(score)
            .max_by_key(|s| (s.0, s.1))
    };
    let best = declared
        .filter(u8::is_ascii)
        .and_then(score)
        .or_else(detected);
    best.map(|(.., separator)| separator)
}

struct Record<'a> {
    line: u32,
    raw: &'a str,
    fields: StringRecord,
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = Record<'_>> {
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    std::iter::from_fn(move || {
        let start = reader.position().clone();
        let mut fields = StringRecord::new();
        // Text in memory, split at an ASCII byte, gives neither an I/O nor a UTF-8 error.
        reader.read_record(&mut fields).ok().filter(|read| *read)?;
        let span = text.get(start.byte() as usize..reader.position().byte() as usize)?;
        let raw = span.trim_start_matches('\n');
        let line = start.line() as usize + span.len() - raw.len();
        let line = u32::try_from(line).unwrap_or(u32::MAX);
        Some(Record { line, raw, fields })
    })
}

/// Why a record's cells may not be under the headers that they were meant for.
fn misshapen(raw: &str, cells: &[&str], width: usize, separator: u8) -> Option<Problem> {
    let separator = char::from(separator);
    let is_row = |line: &str| line.matches(separator).count() + 1 >= width && line.contains('@');
    let holds_rows = |cell: &&str| cell.lines().skip(1).any(is_row);
    let spans_lines = raw.trim_end().contains('\n');
    let unclosed = spans_lines && raw.matches('"').count() % 2 == 1;
    if width == 0 {
        None
    } else if unclosed || (width > 1 && cells.iter().any(holds_rows)) {
        Some(Problem::input(
            "roster-quote-open",
            "a quotation mark opens a cell here that swallows the rows below",
            "Close it or remove it.",
        ))
    } else if cells.iter().skip(width).any(|cell| !cell.trim().is_empty()) {
        Some(Problem::input(
            "roster-row-too-long",
            format!("the row has more cells than the header's {width}"),
            format!(
                "Put a cell that holds {separator:?} in quotation marks, or give the last column a header."
            ),
        ))
    } else {
        None
    }
}
