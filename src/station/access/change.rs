//! Changing the document at a location: locate, edit, validate and save in one transaction.

use super::generate::XUI_URI;
use super::locate::{self, Found, etag_of};
use super::rights::{Rights, no_token};
use super::{Caller, Denial, Library, Location, Tree, actor, aliases, names};
use crate::document::{self, Document, Facts, Finding, Strictness};
use crate::identity::UserId;
use crate::model::Kind;
use crate::problem::Problem;
use crate::station::documents::Intake;
use crate::store::Db;
use crate::store::documents::Summary;

/// Every revision is kept, so aliases must not be a way to fill the disk.
const MAX_USERS_CHANGES_AN_HOUR: u32 = 100;

/// The document that is at a location now.
pub(crate) struct Current {
    pub(crate) text: String,
    pub(crate) etag: String,
}

pub(crate) enum Change {
    Save(Box<Proposal>),
    Delete,
}

/// A text, and what validating it gave. Its faults are told only to a caller who may save it.
pub(crate) struct Proposal {
    text: String,
    checked: Result<(Document, Facts), Vec<Finding>>,
}

impl Change {
    /// Validating is much of a change's cost and needs no store, so a caller that has the text
    /// before [`Library::change`] does this first, while other writers go on.
    pub(crate) fn save(location: &Location, text: String) -> Self {
        let read = document::read(&location.name, text.as_bytes(), Strictness::Xcap);
        let checked = read.document.ok_or(read.findings).map(|document| {
            let facts = document.facts();
            (document, facts)
        });
        Self::Save(Box::new(Proposal { text, checked }))
    }
}

impl Library {
    /// Makes the change that `decide` asks for, which no other writer can come between. Gives what
    /// else `decide` gave, and the new ETag unless the document was deleted.
    pub(crate) fn change<T: Send + 'static, E: From<Denial> + From<Problem> + Send + 'static>(
        &self,
        caller: Caller,
        location: Location,
        decide: impl FnOnce(Option<&Current>) -> Result<(T, Change), E> + Send + 'static,
    ) -> Result<(T, Option<String>), E> {
        self.commits.write(&self.station.store, move |db| {
            let place = Place {
                db,
                caller: &caller,
                rights: Rights::of(db, &caller)?,
                location: &location,
            };
            place.admit()?;
            let found = place.find()?;
            let current = found.as_ref().map(|found| place.current(found));
            let current = current.transpose()?;
            let (decided, change) = decide(current.as_ref())?;
            Ok((decided, place.apply(change, found, current)?))
        })
    }
}

/// Clause 8.3.2.11. There are no Access Permissions documents here, so what allows it is the
/// profile's own `allow-create-delete-user-alias`.
fn check_users_change(
    caller: &Caller,
    current: Option<&Current>,
    change: &Change,
) -> Result<(), Denial> {
    let (Some(current), Change::Save(proposal)) = (current, change) else {
        return Err(only_aliases());
    };
    if !Document::parse_stored(&current.text)?
        .facts()
        .may_edit_aliases
    {
        let why = "this profile does not grant allow-create-delete-user-alias";
        return Err(Denial::Forbidden(why.to_owned()));
    }
    let text = &proposal.text;
    if text.len() > caller.largest_document() || !aliases::only_aliases_differ(&current.text, text)
    {
        return Err(only_aliases());
    }
    Ok(())
}

fn check_pace(db: &Db<'_>, profile: &Summary) -> Result<(), Denial> {
    if db.revised_in_an_hour(profile, MAX_USERS_CHANGES_AN_HOUR)? {
        let why = format!("this profile has changed {MAX_USERS_CHANGES_AN_HOUR} times in an hour");
        return Err(Denial::TooOften(why));
    }
    Ok(())
}

fn only_aliases() -> Denial {
    Denial::Forbidden("users may change nothing but the aliases in their own profiles".to_owned())
}

struct Place<'a> {
    db: &'a Db<'a>,
    caller: &'a Caller,
    rights: Rights,
    location: &'a Location,
}

impl Place<'_> {
    fn admit(&self) -> Result<(), Denial> {
        match self.rights {
            Rights::Administrator => Ok(()),
            Rights::User(_) if self.location.kind.is_profile() => Ok(()),
            Rights::User(_) => Err(only_aliases()),
            Rights::Server => Err(Denial::Forbidden("a server changes nothing".to_owned())),
            Rights::Anonymous => Err(no_token()),
        }
    }

    fn find(&self) -> Result<Option<Found>, Denial> {
        match locate::find(self.db, &self.rights, self.location) {
            Err(Denial::NotFound(_)) => Ok(None),
            found => found.map(Some),
        }
    }

    fn current(&self, found: &Found) -> Result<Current, Denial> {
        Ok(Current {
            text: found.text(self.db, &self.rights)?,
            etag: found.etag(),
        })
    }

    fn apply(
        &self,
        change: Change,
        found: Option<Found>,
        current: Option<Current>,
    ) -> Result<Option<String>, Denial> {
        if let Rights::User(_) = self.rights {
            check_users_change(self.caller, current.as_ref(), &change)?;
            (found.iter()).try_for_each(|found| check_pace(self.db, &found.document))?;
        }
        match (change, found) {
            (Change::Save(proposal), found) => self.save(*proposal, found, current).map(Some),
            (Change::Delete, Some(found)) => self.delete(&found).map(|()| None),
            (Change::Delete, None) => Ok(None),
        }
    }

    fn save(
        &self,
        proposal: Proposal,
        found: Option<Found>,
        current: Option<Current>,
    ) -> Result<String, Denial> {
        let (document, facts) = proposal.checked.map_err(Denial::Invalid)?;
        if document.kind() != self.location.kind {
            return Err(Denial::Constraint("invalid application id used".to_owned()));
        }
        let old = match found {
            Some(found) if found.generated.is_none() => Some(found.document),
            Some(found) => return Err(generated(&found)),
            None => None,
        };
        self.check_xui(&document, &facts, old.as_ref(), current)?;

        let name = old
            .as_ref()
            .map_or_else(|| self.new_name(), |old| old.name.clone());
        let saved =
            self.take_in(|intake| intake.replace(old.as_ref(), &name, &document, &facts))?;
        let saved = saved.map_err(|other| taken(&other))?;
        // It is `None` only with an error finding, which has already ended this.
        let saved = saved.ok_or(Denial::Invalid(Vec::new()))?;
        if self
            .find()?
            .is_none_or(|found| found.document.id != saved.id)
        {
            let why = format!("a GET of this URI would not give the {}", saved.key());
            return Err(Denial::Misplaced(why));
        }
        Ok(etag_of(&saved.digest))
    }

    /// A profile is in its user's directory (8.3.2.6), and a master that names an XUI is in that
    /// one's (7.2.2.6, 8.2.2.6).
    fn check_xui(
        &self,
        document: &Document,
        facts: &Facts,
        old: Option<&Summary>,
        current: Option<Current>,
    ) -> Result<(), Denial> {
        let Tree::Users(xui) = &self.location.tree else {
            return Ok(());
        };
        let xui = xui.parse::<UserId>().ok();
        if self.location.kind.is_profile() {
            // The URI may name the user by a service ID.
            let owner = old.map_or(xui, |old| old.owner.parse().ok());
            let is_own = facts.xui == owner;
            return is_own
                .then_some(())
                .ok_or_else(|| Denial::Constraint("Wrong User Profile URI".to_owned()));
        }
        let named = |document: &Document| {
            document
                .root()
                .find(&format!("@{XUI_URI}"))?
                .text()
                .parse()
                .ok()
        };
        let before = || named(&Document::parse_stored(current?.text).ok()?);
        let after: Option<UserId> = named(document);
        if xui.is_none() || (after.is_some() && after != xui && after != before()) {
            return Err(Denial::Constraint("invalid XUI".to_owned()));
        }
        Ok(())
    }

    /// A group's ID makes a poor file name.
    fn new_name(&self) -> String {
        let Location { kind, tree, name } = self.location;
        if !matches!((kind, tree), (Kind::Group, Tree::Global(_))) {
            return name.clone();
        }
        let id = name.split_once(':').map_or(name.as_str(), |(_, rest)| rest);
        let plain = |c: char| if c.is_ascii_alphanumeric() { c } else { '-' };
        id.chars()
            .take(100)
            .map(plain)
            .chain(".xml".chars())
            .collect()
    }

    fn delete(&self, found: &Found) -> Result<(), Denial> {
        if found.generated.is_some() {
            return Err(generated(found));
        }
        self.take_in(|intake| intake.remove(found.document.id))?;
        let Location { kind, name, .. } = self.location;
        if kind.is_profile() && found.document.name != *name && self.find()?.is_some() {
            let example = names::with_index(*kind, found.document.index.unwrap_or_default());
            return Err(Denial::Shadowing(format!(
                "another profile would take this name: delete {example}"
            )));
        }
        Ok(())
    }

    /// Applies the rules across documents to what `work` does.
    fn take_in<T>(
        &self,
        work: impl FnOnce(&mut Intake<'_>) -> Result<T, Problem>,
    ) -> Result<T, Denial> {
        let actor = actor(self.caller);
        let mut intake = Intake::new(self.db, &actor, "over XCAP");
        let done = work(&mut intake)?;
        let (findings, _) = intake.finish()?;
        if findings.iter().any(Finding::is_error) {
            return Err(Denial::Invalid(findings));
        }
        Ok(done)
    }
}

fn generated(found: &Found) -> Denial {
    let master = &found.document.name;
    Denial::Constraint(format!(
        "this document is generated: change its master, {master}"
    ))
}

fn taken(other: &Summary) -> Denial {
    let field = match other.kind {
        Kind::Group => "*/list-service/@uri",
        kind if kind.is_profile() => "*/@user-profile-index",
        kind if kind.is_master() => "*/@domain",
        _ => "*/*/@domain",
    };
    Denial::NotUnique {
        field: field.to_owned(),
        why: format!("the {} exists already, as {}", other.key(), other.name),
    }
}
