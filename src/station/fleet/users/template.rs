//! The profiles that new users are made from.

use std::collections::BTreeMap;

use super::Notes;
use super::identity::{Identity, service_of, user_part};
use super::talkgroups::{self, Group};
use crate::document::Document;
use crate::identity::UserId;
use crate::model::{Kind, Role, Service};
use crate::problem::{Problem, Result};
use crate::resolve::profiles_of_person;
use crate::roster::Person;
use crate::station::documents::{Key, load};
use crate::store::Db;

/// How many choices of talkgroups are remembered.
const REGROUPED_KEPT: usize = 256;
const MAX_STEM_CHARS: usize = 40;

/// A row's talkgroups by service, and its emergency groups.
type Grouping = (BTreeMap<Service, Vec<UserId>>, Vec<UserId>);

pub(super) struct Template {
    /// Each with its index, in the order of their services.
    profiles: Vec<(u8, Document)>,
    identity: Identity,
    /// Most rows of a roster have the talkgroups of an earlier one.
    regrouped: BTreeMap<Grouping, Vec<Document>>,
    pub(super) notes: Notes,
}

impl Template {
    pub(super) fn load(db: &Db<'_>, like: &UserId) -> Result<Self> {
        let mut profiles = Vec::new();
        for entry in profiles_of_person(db, std::slice::from_ref(like))? {
            profiles.push((
                entry.index,
                load(db, &db.document(entry.edition.document)?)?,
            ));
        }
        let identity = Identity::of(profiles.iter().map(|(_, profile)| profile));
        let mut notes = Notes::from([
            "IDs, names, alias and profile names, which are each row's own".to_owned(),
        ]);
        for (_, profile) in &mut profiles {
            *profile = identity.without_remarks(profile, &mut notes)?;
        }
        Ok(Self {
            profiles,
            identity,
            regrouped: BTreeMap::new(),
            notes,
        })
    }

    pub(super) fn ids(&self) -> Vec<&UserId> {
        self.identity.ids.iter().map(|(_, id)| id).collect()
    }

    /// The person's profiles, each with a name to store it under. They are not validated yet.
    pub(super) fn copies(
        &mut self,
        db: &Db<'_>,
        person: &Person,
    ) -> Result<Vec<(String, Document)>> {
        let grouping = self.grouping(person)?;
        if !self.regrouped.contains_key(&grouping) {
            let regrouped = self.regroup(db, &grouping)?;
            if self.regrouped.len() >= REGROUPED_KEPT {
                self.regrouped.clear();
            }
            self.regrouped.insert(grouping.clone(), regrouped);
        }
        let mut copies = Vec::new();
        for ((index, _), profile) in self.profiles.iter().zip(&self.regrouped[&grouping]) {
            let of_kind = self
                .profiles
                .iter()
                .filter(|(_, other)| other.kind() == profile.kind());
            let label = if of_kind.count() > 1 {
                format!("-{index}")
            } else {
                String::new()
            };
            let copy = self
                .identity
                .replace(profile, person, &label, &mut self.notes)?;
            copies.push((file_name(db, &person.xui, copy.kind(), &label)?, copy));
        }
        Ok(copies)
    }

    fn grouping(&self, person: &Person) -> Result<Grouping> {
        let services: Vec<Service> = self
            .profiles
            .iter()
            .filter_map(|(_, profile)| service_of(profile))
            .collect();
        let grouped = person.groups.keys().flatten();
        if let Some(lacking) = grouped
            .chain(person.service_ids.keys())
            .find(|service| !services.contains(service))
        {
            return Err(Problem::input(
                "template-unfit",
                format!(
                    "the row has an ID or groups for {lacking}, and the template has no {lacking} profile"
                ),
                "Choose a template that has one, or leave those cells empty.",
            ));
        }
        let mut groups: BTreeMap<Service, Vec<UserId>> = BTreeMap::new();
        for (service, ids) in &person.groups {
            if let Some(service) = service.or(services.first().copied()) {
                let listed = groups.entry(service).or_default();
                let new: Vec<UserId> = ids
                    .iter()
                    .filter(|id| !listed.contains(id))
                    .cloned()
                    .collect();
                listed.extend(new);
            }
        }
        Ok((groups, person.emergency_groups.clone()))
    }

    fn regroup(&mut self, db: &Db<'_>, (groups, emergency): &Grouping) -> Result<Vec<Document>> {
        let described = |ids: &[UserId]| {
            ids.iter()
                .map(|id| group(db, id))
                .collect::<Result<Vec<_>>>()
        };
        let mut profiles = Vec::new();
        for (_, template) in &self.profiles {
            let profile = match service_of(template).and_then(|service| groups.get(&service)) {
                Some(ids) => talkgroups::with_groups(template, &described(ids)?, &mut self.notes)?,
                None => template.clone(),
            };
            profiles.push(talkgroups::with_emergency_group(
                &profile,
                template,
                &described(emergency)?,
            )?);
        }
        let listed: Vec<UserId> = profiles.iter().flat_map(talkgroups::listed).collect();
        let is_called = |id: &UserId| {
            let mut profiles = profiles.iter();
            profiles.any(|p| talkgroups::listed(p).contains(id) && talkgroups::calls(p, id))
        };
        match emergency.iter().find(|id| !is_called(id)) {
            None => Ok(profiles),
            Some(unused) if listed.contains(unused) => Err(Problem::input(
                "template-unfit",
                format!("the template has no emergency call or alert that could go to {unused}"),
                "Give the template one, or choose a template that has one.",
            )),
            Some(stray) => Err(Problem::input(
                "emergency-group-unlisted",
                format!("the emergency group {stray} is not among the user's talkgroups"),
                "Add it to the row's talkgroups, or name one of them.",
            )),
        }
    }
}

fn group(db: &Db<'_>, id: &UserId) -> Result<Group> {
    let stored = db.find_document(&Key::group(id))?;
    let facts = stored
        .map(|stored| load(db, &stored))
        .transpose()?
        .map(|group| group.facts());
    let facts = facts.unwrap_or_default();
    Ok(Group {
        id: id.clone(),
        name: facts
            .display_name
            .unwrap_or_else(|| user_part(id).to_owned()),
        has_prose: facts.has_prose,
    })
}

/// Such as `bob-mcptt.xml`, with a tag from the XUI if another user's document has that name.
fn file_name(db: &Db<'_>, xui: &UserId, kind: Kind, label: &str) -> Result<String> {
    let plain = |c: char| {
        if c.is_alphanumeric() || "-_".contains(c) {
            c
        } else {
            '_'
        }
    };
    let stem: String = user_part(xui)
        .chars()
        .take(MAX_STEM_CHARS)
        .map(plain)
        .collect();
    let service = match kind {
        Kind::Of(service, Role::UserProfile) => service.to_string().to_lowercase(),
        other => other.to_string(),
    };
    let name = format!("{stem}-{service}{label}.xml");
    if db
        .documents_called(&name, "")?
        .iter()
        .all(|other| other.deleted)
    {
        return Ok(name);
    }
    Ok(format!(
        "{stem}-{:.8}-{service}{label}.xml",
        crate::secret::digest(xui.as_str())
    ))
}
