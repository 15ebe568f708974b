//! A roster's rows as radios and who gets them.

use std::collections::HashMap;

use super::columns::{Column, ID_COLUMNS};
use super::imei::ImeiColumn;
use super::people::ids;
use super::table::{Row, Wanted};
use super::{Faults, Roster};
use crate::identity::{Device, UserId};
use crate::problem::{Problem, Result};
use crate::wording::some_of;

#[derive(Debug)]
pub(crate) struct RadioRow {
    pub(crate) line: u32,
    pub(crate) device: Device,
    /// At least one.
    pub(crate) users: Vec<UserId>,
}

/// The good rows, each radio once. Every bad one is in `faults`.
pub(crate) fn radios(roster: Roster<'_>, faults: &mut Faults) -> Vec<RadioRow> {
    let table = roster.table(Wanted::Radios, faults);
    let imeis = ImeiColumn::new(table.rows.iter().filter_map(|row| row.get(Column::Imei)));
    let mut rows: Vec<RadioRow> = Vec::new();
    let mut named: HashMap<String, usize> = HashMap::new();
    for row in table.rows {
        let line = row.line;
        let device = device(&row, &imeis, faults);
        let (device, users) = (faults.check(line, device), faults.check(line, users(&row)));
        let (Some(device), Some(users)) = (device, users) else {
            continue;
        };
        let names = [device.key(), device.instance_id().to_string()];
        let row = RadioRow {
            line,
            device,
            users,
        };
        match names.iter().find_map(|name| rows.get(*named.get(name)?)) {
            Some(first) => note_repeat(first, &row, faults),
            None => {
                named.extend(names.map(|name| (name, rows.len())));
                rows.push(row);
            }
        }
    }
    rows
}

fn device(row: &Row, imeis: &ImeiColumn, faults: &mut Faults) -> Result<Device> {
    let mut instance_id = row.get(Column::InstanceId).map(str::parse).transpose()?;
    let mut imei = None;
    match row.get(Column::Imei) {
        Some(cell) if cell.to_lowercase().contains("urn:") && instance_id.is_none() => {
            instance_id = Some(cell.parse()?);
        }
        Some(cell) => {
            let (read, warning) = imeis.read(cell)?;
            if let Some(warning) = warning {
                let help = "Compare it with the radio's label.";
                faults.warning(row.line, Problem::input("imei-unchecked", warning, help));
            }
            imei = Some(read);
        }
        None => {}
    }
    Device::new(imei, instance_id)?.ok_or_else(|| {
        let help = "Give its IMEI or instance ID, or remove the row.";
        Problem::input("roster-no-radio", "the row names no radio", help)
    })
}

fn users(row: &Row) -> Result<Vec<UserId>> {
    let users = ids(ID_COLUMNS.iter().filter_map(|column| row.get(*column)))?;
    if users.is_empty() {
        let help = "Give the user's ID, or remove the row if the radio is a spare.";
        return Err(Problem::input(
            "roster-no-user",
            "the row names no user",
            help,
        ));
    }
    Ok(users)
}

/// The fault of giving a radio to `users`, if an earlier row gave it to others.
pub(crate) fn given_twice(
    device: &Device,
    users: &[UserId],
    (row, earlier): (u32, &[UserId]),
) -> Option<Problem> {
    let within = |a: &[UserId], b: &[UserId]| a.iter().all(|id| b.contains(id));
    (!(within(users, earlier) && within(earlier, users))).then(|| {
        let (here, there) = (some_of(users.iter()), some_of(earlier.iter()));
        let message = format!("radio {device} is given to {here} here and to {there} in row {row}");
        let help = "Keep one of the rows. One person's several IDs go in one row.";
        Problem::input("radio-given-twice", message, help)
    })
}

fn note_repeat(first: &RadioRow, again: &RadioRow, faults: &mut Faults) {
    let (device, row) = (&again.device, first.line);
    if let Some(problem) = given_twice(device, &again.users, (row, &first.users)) {
        faults.error(again.line, problem);
    } else if first.device != again.device {
        let message =
            format!("this row and row {row} share an IMEI or an instance ID, but not both");
        let help = "Correct the wrong one, or remove a row.";
        faults.error(again.line, Problem::input("device-mismatch", message, help));
    } else {
        let message = format!("radio {device} is already in row {row}, with the same user");
        let help = "Check that no other radio was meant.";
        faults.warning(
            again.line,
            Problem::input("roster-row-repeated", message, help),
        );
    }
}
