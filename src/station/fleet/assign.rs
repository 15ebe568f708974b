//! Recording who gets which radio.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::Assignment;
use crate::document::{Finding, Severity};
use crate::identity::{Device, UserId};
use crate::problem::{Blame, Problem, Result};
use crate::resolve::{PlanRequest, select};
use crate::roster::{self, Faults, Roster};
use crate::station::Station;
use crate::store::Db;
use crate::wording::{count, some_of};

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct AssignOptions {
    /// Check the roster and store nothing.
    #[serde(default)]
    pub(crate) dry_run: bool,
    /// Refuse the roster for a warning too, such as a user who has no profile yet.
    #[serde(default)]
    pub(crate) strict: bool,
    /// The sheet to read, where a workbook has several with a roster.
    pub(crate) sheet: Option<String>,
    /// When creating users: do not add them to the members of their groups.
    #[serde(default)]
    pub(crate) no_join: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum AssignmentChange {
    New,
    Changed,
    Same,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct AssignedRadio {
    #[serde(flatten)]
    pub(crate) device: Device,
    /// The first of `users`.
    pub(crate) user: UserId,
    pub(crate) users: Vec<UserId>,
    pub(crate) change: AssignmentChange,
    /// Who had the radio until now, if that changes.
    pub(crate) previous_user: Option<UserId>,
}

#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub(crate) struct AssignOutcome {
    /// A finding is an error, so nothing was stored.
    pub(crate) refused: bool,
    pub(crate) dry_run: bool,
    /// Empty if refused.
    pub(crate) assignments: Vec<AssignedRadio>,
    pub(crate) findings: Vec<Finding>,
}

impl Station {
    /// Who is to get this radio.
    pub(crate) fn assignment(&self, device: &Device) -> Result<Option<Assignment>> {
        self.store.read(|db| db.assignment(device))
    }

    /// Records every row of a roster, or none. `name` is the file's, for findings.
    pub(crate) fn assign_roster(
        &self,
        name: &str,
        bytes: &[u8],
        options: &AssignOptions,
    ) -> Result<AssignOutcome> {
        let mut faults = Faults::new(name, options.strict);
        let sheet = options.sheet.as_deref();
        let rows = roster::radios(Roster { bytes, sheet }, &mut faults);
        let rows: Vec<_> = rows
            .into_iter()
            .map(|row| {
                (
                    row.line,
                    Assignment {
                        device: row.device,
                        users: row.users,
                    },
                )
            })
            .collect();
        let seen = self.store.read(Seen::load)?;
        self.store.read(|db| {
            let mut given = HashMap::new();
            rows.iter().try_for_each(|(line, assignment)| {
                if let Some((severity, problem)) = obstacle(db, assignment)? {
                    faults.add(severity, *line, problem);
                }
                // Only the store can tell that an IMEI and an instance ID are of one radio.
                let (radio, _) = seen.find(db, &assignment.device)?;
                let first = given
                    .entry(radio.key())
                    .or_insert((*line, assignment.users.as_slice()));
                if let Some(problem) = roster::given_twice(&radio, &assignment.users, *first) {
                    faults.error(*line, problem);
                }
                Ok(())
            })
        })?;
        let each = |db: &Db<'_>, step: &dyn Fn(&Db<'_>, &Assignment) -> Result<AssignedRadio>| {
            rows.iter()
                .map(|(_, row)| step(db, row))
                .collect::<Result<Vec<_>>>()
        };
        let assignments = match (faults.refused(), options.dry_run) {
            (true, _) => Vec::new(),
            (false, true) => self
                .store
                .read(|db| each(db, &|db, row| Ok(compare(db, &seen, row)?.1)))?,
            (false, false) => self.store.write(|db| {
                let saved = each(db, &|db, row| self.save_assignment(db, &seen, row))?;
                let changed = saved
                    .iter()
                    .filter(|radio| radio.change != AssignmentChange::Same);
                let detail = format!(
                    "{}, {} new or changed",
                    count(saved.len(), "radio"),
                    changed.count()
                );
                db.audit(&self.actor, "roster.assigned", name, &detail)
                    .map(|()| saved)
            })?,
        };
        Ok(AssignOutcome {
            refused: faults.refused(),
            dry_run: options.dry_run,
            assignments,
            findings: faults.into_findings(),
        })
    }

    /// Gives one radio to the person with these IDs, who must have a profile.
    pub(crate) fn assign(&self, device: &Device, users: &[UserId]) -> Result<AssignedRadio> {
        let assignment = Assignment {
            device: device.clone(),
            users: users.to_vec(),
        };
        self.store.write(|db| match obstacle(db, &assignment)? {
            Some((_, problem)) if problem.code.starts_with("user-") => Err(problem),
            Some((Severity::Error, problem)) => Err(problem),
            _ => self.save_assignment(db, &Seen::load(db)?, &assignment),
        })
    }

    /// Forgets who is to get this radio. The radio keeps what it holds.
    pub(crate) fn unassign(&self, device: &Device) -> Result<()> {
        self.store.write(|db| {
            let known = db.known_radio(device)?.map(|radio| radio.device);
            let assignment = db
                .assignment(known.as_ref().unwrap_or(device))?
                .ok_or_else(|| {
                    let message = format!("radio {device} is not assigned");
                    Problem::not_found(
                        "radio-unassigned",
                        message,
                        "`mcprov status` lists the radios.",
                    )
                })?;
            self.remove_assignment(db, &assignment)
        })
    }

    fn save_assignment(
        &self,
        db: &Db<'_>,
        seen: &Seen,
        wanted: &Assignment,
    ) -> Result<AssignedRadio> {
        let (assignment, radio) = compare(db, seen, wanted)?;
        if radio.change != AssignmentChange::Same {
            db.save_assignment(&assignment, &self.actor)?;
            let before = radio
                .previous_user
                .as_ref()
                .map(|user| format!(", was {user}"));
            let detail = format!("to {}{}", radio.user, before.unwrap_or_default());
            db.audit(
                &self.actor,
                "assignment.saved",
                &radio.device.key(),
                &detail,
            )?;
        }
        Ok(radio)
    }

    pub(in crate::station) fn remove_assignment(
        &self,
        db: &Db<'_>,
        old: &Assignment,
    ) -> Result<()> {
        db.delete_assignment(&old.device)?;
        let detail = format!("was {}", some_of(old.users.iter()));
        db.audit(
            &self.actor,
            "assignment.removed",
            &old.device.key(),
            &detail,
        )
    }
}

/// The radios that have told both an IMEI and an instance ID of their own, under each name.
struct Seen(HashMap<String, Device>);

impl Seen {
    fn load(db: &Db<'_>) -> Result<Self> {
        let mut by_name = HashMap::new();
        for radio in db.radios_of_two_names()? {
            by_name.insert(radio.instance_id().to_string(), radio.clone());
            by_name.insert(radio.key(), radio);
        }
        Ok(Self(by_name))
    }

    /// A radio with every name that it is known by, and its assignment under any of them. Where
    /// an assignment contradicts what was seen, the assignment holds.
    fn find(&self, db: &Db<'_>, device: &Device) -> Result<(Device, Option<Assignment>)> {
        let stored = db.assignment(device)?;
        let named = device.with_names_of(stored.as_ref().map_or(device, |s| &s.device));
        let fits = |part: &Device, both: &Device| part.with_names_of(both) == *both;
        if let Some(both) = self.0.get(&named.key()).filter(|both| fits(&named, both)) {
            let stored = db.assignment(both)?;
            if stored.as_ref().is_none_or(|s| fits(&s.device, both)) {
                return Ok((both.clone(), stored));
            }
        }
        Ok((named, stored))
    }
}

/// What stands in the way of provisioning an assignment. Documents may still be imported after
/// the roster, so a missing one is only a warning.
fn obstacle(db: &Db<'_>, assignment: &Assignment) -> Result<Option<(Severity, Problem)>> {
    if let Err(problem) = refuse_shared_instance_id(db, &assignment.device) {
        return Ok(Some((Severity::Error, problem)));
    }
    let request = PlanRequest {
        users: assignment.users.clone(),
        device: Some(assignment.device.clone()),
        domain: None,
    };
    match select(db, &request) {
        Ok(_) => Ok(None),
        Err(problem) if problem.blame == Blame::System => Err(problem),
        Err(problem) if problem.code == "user-ambiguous" => Ok(Some((Severity::Error, problem))),
        Err(problem) => Ok(Some((Severity::Warning, problem))),
    }
}

fn refuse_shared_instance_id(db: &Db<'_>, device: &Device) -> Result<()> {
    let instance_id = device.instance_id();
    let holder = db.assignment(&instance_id.clone().into())?;
    match (holder.and_then(|other| other.device.imei()), device.imei()) {
        (Some(other), Some(imei)) if other != imei => Err(Problem::conflict(
            "device-mismatch",
            format!(
                "{instance_id} is the instance ID of the assigned radio {other}, not of {imei}"
            ),
            format!("Correct it, or first run `mcprov unassign {other}`."),
        )),
        _ => Ok(()),
    }
}

/// The assignment to store, and how it differs from the stored one. A radio keeps a name that an
/// earlier roster gave it and this one leaves out, since that name may choose its master.
fn compare(db: &Db<'_>, seen: &Seen, wanted: &Assignment) -> Result<(Assignment, AssignedRadio)> {
    refuse_shared_instance_id(db, &wanted.device)?;
    let user = wanted.users.first().cloned().ok_or_else(|| {
        Problem::usage("user-missing", "no user was named", "Name one with --user.")
    })?;
    let (_, stored) = seen.find(db, &wanted.device)?;
    let mut assignment = wanted.clone();
    if let Some(stored) = &stored {
        assignment.device = wanted.device.with_names_of(&stored.device);
    }
    let change = match &stored {
        None => AssignmentChange::New,
        Some(stored) if *stored == assignment => AssignmentChange::Same,
        Some(_) => AssignmentChange::Changed,
    };
    let previous_user = stored.and_then(|stored| stored.users.into_iter().next());
    let radio = AssignedRadio {
        device: assignment.device.clone(),
        user,
        users: assignment.users.clone(),
        change,
        previous_user: previous_user.filter(|user| !assignment.users.contains(user)),
    };
    Ok((assignment, radio))
}
