//! Rosters as xlsx workbooks.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Dimensions, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::table::{Builder, MAX_COLUMNS, Table, Wanted};
use super::{Refusal, too_large, unreadable};

const MAX_UNPACKED_BYTES: u64 = 128 << 20;
const MAX_PARTS: usize = 2_000;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn read(bytes: &[u8], sheet: Option<&str>, wanted: Wanted) -> Result<Table, Refusal> {
    check_unpacked_size(bytes)?;
    let mut workbook: Workbook<'_> = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut rosters, mut left) = (Vec::new(), MAX_UNPACKED_BYTES);
    for name in sheet_names(&workbook, sheet)? {
        let builder = read_sheet(&mut workbook, &name, wanted, &mut left)?;
        if builder.has_header() {
            rosters.push((name, builder.finish()));
        }
        // A sheet with headers and no rows is a blank form, unless it is the only one.
        if rosters.len() > 1 {
            rosters.retain(|(_, table)| table.is_ok());
        }
        if let [(first, _), (second, _)] = rosters.as_slice() {
            let message = format!("the sheets {first:?} and {second:?} both hold a roster");
            let help = "Name the one to read with --sheet.";
            return Err(Refusal::at(1, "roster-sheet-ambiguous", message, help));
        }
    }
    rosters.pop().ok_or_else(|| wanted.no_header())?.1
}

/// Unpacks every part to nowhere, because the sizes that a zip declares need not be true.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Refusal> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if zip.len() > MAX_PARTS {
        return Err(too_large(&format!("{MAX_PARTS} parts in a workbook")));
    }
    let mut left = MAX_UNPACKED_BYTES;
    for index in 0..zip.len() {
        let part = zip.by_index(index).map_err(unreadable)?;
        if part.size() > left {
            return Err(over());
        }
        let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(unreadable)?;
        left = left.checked_sub(size).ok_or_else(over)?;
    }
    Ok(())
}

fn over() -> Refusal {
    too_large(&format!("{} MiB unpacked", MAX_UNPACKED_BYTES >> 20))
}

/// The sheet that was asked for, else every visible one.
fn sheet_names(workbook: &Workbook<'_>, asked: Option<&str>) -> Result<Vec<String>, Refusal> {
    let sheets = workbook.sheets_metadata().iter();
    let names: Vec<String> = sheets
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .filter(|sheet| match asked {
            Some(name) => sheet.name.trim().to_lowercase() == name.trim().to_lowercase(),
            None => sheet.visible == SheetVisible::Visible,
        })
        .map(|sheet| sheet.name.clone())
        .collect();
    match asked {
        Some(name) if names.is_empty() => {
            let help = format!("Its sheets are {}.", workbook.sheet_names().join(", "));
            let message = format!("the workbook has no sheet {name:?}");
            Err(Refusal::at(1, "roster-sheet-unknown", message, &help))
        }
        _ => Ok(names),
    }
}

/// Reads cell by cell: one cell in a far corner would make the sheet's whole range huge.
/// `left` is how much more shared text, which a workbook stores only once, the cells may show.
fn read_sheet(
    workbook: &mut Workbook<'_>,
    name: &str,
    wanted: Wanted,
    left: &mut u64,
) -> Result<Builder, Refusal> {
    let mut builder = Builder::new(wanted);
    let merged = workbook.merge_cells_by_sheet_name(name);
    for Dimensions { start, end } in merged.map_err(unreadable)? {
        if start.0 < end.0 {
            builder.merge(start.1 as usize, start.0 + 1, end.0.saturating_add(1));
        }
    }
    let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let (mut line, mut cells) = (1, Vec::<Cow<'_, str>>::new());
    while let Some(cell) = reader.next_cell().map_err(unreadable)? {
        let (row, column) = cell.get_position();
        if row.saturating_add(1) != line {
            builder.push(line, &cells)?;
            cells.clear();
            line = row.saturating_add(1);
        }
        if !builder.hopeful() {
            return Ok(builder);
        }
        if let DataRef::SharedString(text) = cell.get_value() {
            *left = left.checked_sub(text.len() as u64).ok_or_else(over)?;
        }
        let column = column as usize;
        if column < MAX_COLUMNS && *cell.get_value() != DataRef::Empty {
            cells.resize(cells.len().max(column + 1), Cow::default());
            cells[column] = text(cell.get_value());
        }
    }
    builder.push(line, &cells)?;
    Ok(builder)
}

fn text<'a>(value: &DataRef<'a>) -> Cow<'a, str> {
    match value {
        DataRef::SharedString(text) => Cow::Borrowed(text),
        // Rust prints every digit of a number, and never an exponent.
        other => calamine::Data::from(other.clone()).to_string().into(),
    }
}
