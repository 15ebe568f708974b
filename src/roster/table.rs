//! Finding the header among a sheet's rows, and keeping the cells under it.

use std::collections::HashMap;

use super::columns::{Column, ID_COLUMNS};
use super::{MAX_ROSTER_BYTES, Refusal, too_large};
use crate::identity::{Device, UserId};

const MAX_ROWS: usize = 200_000;
pub(super) const MAX_COLUMNS: usize = 1_024;
/// How many rows that are not empty may stand above the header.
pub(super) const MAX_TITLE_ROWS: usize = 100;

/// What a roster is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Radios,
    People,
}

impl Wanted {
    fn reads(self, column: Column) -> bool {
        let of_radio = matches!(column, Column::Imei | Column::InstanceId);
        ID_COLUMNS.contains(&column) || of_radio == (self == Self::Radios)
    }

    /// The columns that `cells` name, with their positions, if they are enough for a header.
    pub(super) fn header<S: AsRef<str>>(self, cells: &[S]) -> Option<Vec<(usize, Column)>> {
        let named = |(at, cell): (usize, &S)| Some((at, Column::named(&clean(cell.as_ref()))?));
        let found = cells.iter().enumerate().filter_map(named);
        let found: Vec<_> = found.filter(|(_, column)| self.reads(*column)).collect();
        let has = |any: &[Column]| found.iter().any(|(_, column)| any.contains(column));
        let radio = self == Self::People || has(&[Column::Imei, Column::InstanceId]);
        // A row of data may hold a header's word, as "User" under "Role".
        let is_data = || cells.iter().any(|cell| is_id(&clean(cell.as_ref())));
        (radio && has(&ID_COLUMNS) && !is_data()).then_some(found)
    }

    pub(super) fn no_header(self) -> Refusal {
        let user = "User, MCPTT ID, MCVideo ID or MCData ID";
        let (lacks, example) = match self {
            Self::Radios => (
                format!("IMEI or Instance ID, and one of {user}"),
                "IMEI,User",
            ),
            Self::People => (user.to_owned(), "User,Name,Alias,Talkgroups"),
        };
        let help = format!("Put a row of headers above the data, such as {example}.");
        let message = format!("no row has the headers {lacks}");
        Refusal::at(1, "roster-no-header", message, &help)
    }
}

#[derive(Default)]
pub(super) struct Table {
    pub(super) rows: Vec<Row>,
}

pub(super) struct Row {
    /// As the spreadsheet or editor numbers it.
    pub(super) line: u32,
    /// The cells that are not empty.
    cells: Vec<(Column, String)>,
}

impl Row {
    pub(super) fn get(&self, column: Column) -> Option<&str> {
        self.all(column).next()
    }

    pub(super) fn is_ascii(&self) -> bool {
        self.cells.iter().all(|(_, text)| text.is_ascii())
    }

    pub(super) fn all(&self, column: Column) -> impl Iterator<Item = &str> {
        let cells = self.cells.iter().filter(move |(of, _)| *of == column);
        cells.map(|(_, text)| text.as_str())
    }
}

/// Takes a sheet's rows one by one.
pub(super) struct Builder {
    wanted: Wanted,
    header: Option<(u32, Vec<(usize, Column)>)>,
    title_rows: usize,
    /// The line and position of each ID in a title row that looks like data.
    ids_above: Vec<(u32, usize)>,
    /// By its first line and its position, the last line of each cell that spans several.
    merged: HashMap<(u32, usize), u32>,
    /// By position, the last line and the text of the latest such cell.
    carried: HashMap<usize, (u32, String)>,
    kept_bytes: usize,
    rows: Vec<Row>,
}

impl Builder {
    pub(super) fn new(wanted: Wanted) -> Self {
        Self {
            wanted,
            header: None,
            title_rows: 0,
            ids_above: Vec::new(),
            merged: HashMap::new(),
            carried: HashMap::new(),
            kept_bytes: 0,
            rows: Vec::new(),
        }
    }

    /// Tells, ahead of its rows, of a cell that spans the lines from `first` to `last`.
    pub(super) fn merge(&mut self, at: usize, first: u32, last: u32) {
        self.merged.insert((first, at), last);
    }

    pub(super) fn has_header(&self) -> bool {
        self.header.is_some()
    }

    /// Whether more rows can still make this a roster.
    pub(super) fn hopeful(&self) -> bool {
        self.title_rows <= MAX_TITLE_ROWS
    }

    pub(super) fn push<S: AsRef<str>>(&mut self, line: u32, cells: &[S]) -> Result<(), Refusal> {
        // A header may come again, as where two lists were pasted together.
        if let Some(columns) = self.wanted.header(cells) {
            if self.is_subtitle(cells, &columns) {
                return Ok(());
            }
            check_distinct(line, &columns, cells)?;
            self.refuse_rows_above(&columns)?;
            // What looked like a header was a title, such as "Users", if no ID came under it.
            let was_title = self.header.as_ref().is_some_and(|(_, old)| old.len() == 1);
            if was_title
                && !self
                    .rows
                    .iter()
                    .flat_map(|row| &row.cells)
                    .any(|(_, text)| is_id(text))
            {
                self.rows.clear();
            }
            self.header = Some((line, columns));
            return Ok(());
        }
        let Some((_, columns)) = &self.header else {
            self.title_rows += usize::from(cells.iter().any(|c| !c.as_ref().trim().is_empty()));
            self.note_ids_above(line, cells);
            return Ok(());
        };
        let (mut kept, mut has_own) = (Vec::new(), false);
        for &(at, column) in columns {
            if let Some((_, text)) = self.carried.get(&at).filter(|(last, _)| line <= *last) {
                kept.push((column, text.clone()));
                continue;
            }
            let text = clean(cells.get(at).map_or("", AsRef::as_ref));
            if let Some(&last) = self.merged.get(&(line, at)) {
                self.carried.insert(at, (last, text.clone()));
            }
            has_own |= !text.is_empty();
            kept.push((column, text));
        }
        // Even a row that is not kept counts, since the time that it takes has no other limit.
        self.kept_bytes += kept.iter().map(|(_, text)| text.len()).sum::<usize>();
        if has_own {
            kept.retain(|(_, text)| !text.is_empty());
            self.rows.push(Row { line, cells: kept });
        }
        if self.rows.len() > MAX_ROWS {
            return Err(too_large(&format!("{MAX_ROWS} rows")));
        }
        if self.kept_bytes > MAX_ROSTER_BYTES {
            return Err(too_large(&format!(
                "{} MiB of text",
                MAX_ROSTER_BYTES >> 20
            )));
        }
        Ok(())
    }

    /// Whether a row is one word, such as "MCPTT", that stands among the IDs under a fuller header.
    pub(super) fn is_subtitle<S: AsRef<str>>(
        &self,
        cells: &[S],
        columns: &[(usize, Column)],
    ) -> bool {
        let words = cells.iter().filter(|cell| !clean(cell.as_ref()).is_empty());
        match (columns, &self.header) {
            ([(at, _)], Some((_, header))) => {
                words.count() == 1 && header.len() > 1 && holds_ids(header, *at)
            }
            _ => false,
        }
    }

    fn note_ids_above<S: AsRef<str>>(&mut self, line: u32, cells: &[S]) {
        let texts = || cells.iter().map(|cell| clean(cell.as_ref()));
        let has_radio = || texts().any(|text| text.parse::<Device>().is_ok());
        if self.hopeful() && (self.wanted == Wanted::People || has_radio()) {
            let ids = texts().enumerate().filter(|(_, text)| is_id(text));
            self.ids_above.extend(ids.map(|(at, _)| (line, at)));
        }
    }

    /// Sorting a sheet along with its header puts rows of data above it.
    fn refuse_rows_above(&self, columns: &[(usize, Column)]) -> Result<(), Refusal> {
        let mut above = self.ids_above.iter();
        let stray = above.find(|(_, at)| holds_ids(columns, *at));
        stray.map_or(Ok(()), |(line, _)| {
            let help = "Move the header to the top, or remove this row.";
            Err(Refusal::at(
                *line,
                "roster-row-above-header",
                "this row of data is above the header",
                help,
            ))
        })
    }

    pub(super) fn finish(mut self) -> Result<Table, Refusal> {
        let Some((line, _)) = self.header else {
            return Err(self.wanted.no_header());
        };
        if self.rows.is_empty() {
            let message = "the roster has no rows under its header";
            return Err(Refusal::at(
                line,
                "roster-empty",
                message,
                "Add a row for each one.",
            ));
        }
        self.tell_names_from_ids();
        Ok(Table { rows: self.rows })
    }

    /// Beside a column of service IDs, a "User" column with no ID at all holds people's names.
    fn tell_names_from_ids(&mut self) {
        let cells = || self.rows.iter().flat_map(|row| &row.cells);
        let has_ids = |(column, text): &(Column, String)| {
            *column == Column::User && text.contains(['@', ':'])
        };
        if cells().any(has_ids) || !cells().any(|(column, _)| matches!(column, Column::Id(_))) {
            return;
        }
        for row in &mut self.rows {
            // Behind a real Name column, which `Row::get` then finds first.
            row.cells.sort_by_key(|(column, _)| *column == Column::User);
            if let Some((column @ Column::User, _)) = row.cells.last_mut() {
                *column = Column::Name;
            }
        }
    }
}

fn holds_ids(header: &[(usize, Column)], at: usize) -> bool {
    ID_COLUMNS.iter().any(|id| header.contains(&(at, *id)))
}

fn check_distinct<S: AsRef<str>>(
    line: u32,
    columns: &[(usize, Column)],
    cells: &[S],
) -> Result<(), Refusal> {
    for (index, (at, column)) in columns.iter().enumerate() {
        let twin = columns[..index].iter().find(|(_, other)| other == column);
        if let Some((first, _)) = twin.filter(|_| !column.repeats()) {
            let (first, second) = (cells[*first].as_ref().trim(), cells[*at].as_ref().trim());
            let message = format!("the columns {first:?} and {second:?} mean the same");
            let help = "Remove or rename the one that is not to be read.";
            return Err(Refusal::at(line, "roster-column-twice", message, help));
        }
    }
    Ok(())
}

fn is_id(text: &str) -> bool {
    let has_mark = text.contains('@') || text.to_lowercase().starts_with("tel:");
    has_mark && text.trim_matches(['<', '>']).parse::<UserId>().is_ok()
}

/// A cell's value, without padding, invisible marks, and the wrappers that keep it text.
fn clean(cell: &str) -> String {
    let invisible = |c| {
        matches!(
            c,
            '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{feff}'
        )
    };
    let visible = cell.replace(invisible, "");
    let text = visible.trim();
    let formula = text.strip_prefix('=').unwrap_or(text);
    match formula.strip_prefix('"').and_then(|t| t.strip_suffix('"')) {
        Some(quoted) => quoted.replace("\"\"", "\"").trim().to_owned(),
        None => text
            .strip_prefix(['\'', '\u{2019}'])
            .unwrap_or(text)
            .trim()
            .to_owned(),
    }
}
