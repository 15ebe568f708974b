//! Making users like an existing one.

mod identity;
mod members;
mod talkgroups;
mod template;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::Serialize;
use utoipa::ToSchema;

use super::{AssignOptions, NewUser};
use crate::document::{self, Document, Edit, Finding, Strictness};
use crate::identity::UserId;
use crate::model::{Fact, Kind};
use crate::problem::{Blame, Problem, Result};
use crate::resolve::Library;
use crate::roster::{self, Faults, Person, Roster};
use crate::station::Station;
use crate::station::documents::{Intake, Key, load};
use crate::store::Db;
use crate::wording::count;
use identity::{display_name, service_of};
use template::Template;

#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct CreatedProfile {
    pub(crate) user: UserId,
    pub(crate) kind: Kind,
    pub(crate) source: String,
}

#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub(crate) struct UsersCreated {
    /// A finding is an error, so nothing was stored.
    pub(crate) refused: bool,
    pub(crate) dry_run: bool,
    pub(crate) users: Vec<UserId>,
    pub(crate) profiles: Vec<CreatedProfile>,
    /// The group documents that gained members.
    pub(crate) groups_joined: Vec<String>,
    /// What the template has and the copies do not, or have in another form.
    pub(crate) not_carried_over: Vec<String>,
    pub(crate) findings: Vec<Finding>,
}

/// What was not carried over, each thing once.
type Notes = BTreeSet<String>;

fn edited(document: &Document, edits: &[Edit]) -> Result<Document> {
    Document::parse_stored(document.edit(edits)?)
}

impl Station {
    /// Makes the profiles of each row's user from those of `like`: all of them, or none.
    pub(crate) fn create_users(
        &self,
        like: &UserId,
        name: &str,
        bytes: &[u8],
        options: &AssignOptions,
    ) -> Result<UsersCreated> {
        let mut faults = Faults::new(name, options.strict);
        let sheet = options.sheet.as_deref();
        let people = roster::people(Roster { bytes, sheet }, &mut faults);
        self.create(like, &people, faults, options)
    }

    pub(crate) fn create_user(
        &self,
        like: &UserId,
        user: &NewUser,
        dry_run: bool,
    ) -> Result<UsersCreated> {
        let person = roster::person(user)?;
        if self
            .store
            .read(|db| db.profiles_of(&person.xui))?
            .is_empty()
        {
            let options = AssignOptions {
                dry_run,
                ..AssignOptions::default()
            };
            return self.create(
                like,
                &[(1, person)],
                Faults::new("new user", false),
                &options,
            );
        }
        Err(exists(&person))
    }

    fn create(
        &self,
        like: &UserId,
        people: &[(u32, Person)],
        faults: Faults,
        options: &AssignOptions,
    ) -> Result<UsersCreated> {
        let note = format!("made like {like}");
        self.store.write_or_undo(|db| {
            let mut creation = Creation {
                db,
                template: Template::load(db, like)?,
                intake: Intake::new(db, &self.actor, &note),
                faults,
                joiners: BTreeMap::new(),
                warned: BTreeSet::new(),
                created: UsersCreated {
                    dry_run: options.dry_run,
                    ..UsersCreated::default()
                },
            };
            creation.refuse_taken_user_info_ids(people)?;
            people
                .iter()
                .try_for_each(|(line, person)| creation.add(*line, person))?;
            let created = creation.finish(!options.no_join)?;
            let detail = format!("{} {note}", count(created.users.len(), "user"));
            db.audit(&self.actor, "users.created", like.as_str(), &detail)?;
            let keep = !created.refused && !created.dry_run && !created.users.is_empty();
            Ok((created, keep))
        })
    }
}

fn exists(person: &Person) -> Problem {
    let message = format!("{} already has a profile, which stays as it is", person.xui);
    Problem::conflict(
        "user-exists",
        message,
        "To make the user anew, first delete their profiles.",
    )
}

/// One roster's way into the store, within one write.
struct Creation<'a> {
    db: &'a Db<'a>,
    template: Template,
    intake: Intake<'a>,
    faults: Faults,
    /// By group, the new users' IDs and names.
    joiners: BTreeMap<UserId, Vec<(UserId, String)>>,
    /// Each copy repeats the template's warnings, which are given once.
    warned: BTreeSet<String>,
    created: UsersCreated,
}

impl Creation<'_> {
    fn add(&mut self, line: u32, person: &Person) -> Result<()> {
        if !self.db.profiles_of(&person.xui)?.is_empty() {
            self.faults.warning(line, exists(person));
            return Ok(());
        }
        let copies =
            refuse_taken_ids(self.db, person).and_then(|()| self.template.copies(self.db, person));
        let copies = match copies {
            Err(problem) if problem.blame == Blame::System => return Err(problem),
            copies => self.faults.check(line, copies).unwrap_or_default(),
        };
        for group in person.groups.values().flatten() {
            if self.db.find_document(&Key::group(group))?.is_none() {
                let message = format!("the talkgroup {group} has no group document");
                self.warn_once(
                    line,
                    Problem::input(
                        "group-unknown",
                        message,
                        "Check its spelling, or import one.",
                    ),
                );
            }
        }
        for (name, copy) in &copies {
            self.store(line, name, copy)?;
            if let Some(setting) = identity::call_to_self(copy, person) {
                let message = format!(
                    "{} would call themselves in an emergency: {setting}",
                    person.xui
                );
                let help = format!("Give {name} another recipient before a radio gets it.");
                self.faults
                    .warning(line, Problem::input("emergency-calls-self", message, help));
            }
            self.note_joiner(person, copy);
            self.created.profiles.push(CreatedProfile {
                user: person.xui.clone(),
                kind: copy.kind(),
                source: name.clone(),
            });
        }
        self.created.users.push(person.xui.clone());
        Ok(())
    }

    /// Validates a document like any import. Its findings are those of the roster's row.
    fn store(&mut self, line: u32, name: &str, document: &Document) -> Result<()> {
        let checked = document::read(name, document.text().as_bytes(), Strictness::Lenient);
        for finding in checked.findings {
            let message = format!("in the {}: {}", document.kind().title(), finding.message);
            let problem = Problem::input(&finding.code, message, &finding.help);
            if finding.is_error() {
                self.faults.error(line, problem);
            } else {
                self.warn_once(line, problem);
            }
        }
        checked.document.map_or(Ok(()), |valid| {
            self.intake.add(name, name, &valid).map(drop)
        })
    }

    fn warn_once(&mut self, line: u32, problem: Problem) {
        if self.warned.insert(problem.message.clone()) {
            self.faults.warning(line, problem);
        }
    }

    fn note_joiner(&mut self, person: &Person, profile: &Document) {
        let id = service_of(profile).map_or(&person.xui, |service| person.id_in(service));
        for group in talkgroups::listed(profile) {
            let joiners = self.joiners.entry(group).or_default();
            if joiners.last().is_none_or(|(last, _)| last != id) {
                joiners.push((id.clone(), display_name(person).to_owned()));
            }
        }
    }

    /// A group's permissions, emergency calls among them, may hold only for its members.
    fn join_groups(&mut self) -> Result<()> {
        for (id, mut joiners) in std::mem::take(&mut self.joiners) {
            let Some(stored) = self.db.find_document(&Key::group(&id))? else {
                continue;
            };
            let group = load(self.db, &stored)?;
            let mut members: BTreeSet<UserId> = group.facts().members.into_iter().collect();
            // A group that lists nobody is not one whose members are kept here.
            let keeps_list = !members.is_empty();
            joiners.retain(|(id, _)| members.insert(id.clone()));
            if keeps_list && !joiners.is_empty() {
                let joined = members::with_members(&group, &self.template.ids(), &joiners)?;
                self.store(1, &stored.name, &joined)?;
                self.created.groups_joined.push(stored.name);
            }
        }
        Ok(())
    }

    fn refuse_taken_user_info_ids(&mut self, people: &[(u32, Person)]) -> Result<()> {
        let mut wanted = HashMap::new();
        for (line, person) in people {
            if let Some(id) = &person.user_info_id
                && self.db.profiles_of(&person.xui)?.is_empty()
            {
                wanted.insert(id.clone(), *line);
            }
        }
        if wanted.is_empty() {
            return Ok(());
        }
        self.db.each_profile_text(|name, text| {
            let mut words = text
                .split(|c: char| !c.is_ascii_hexdigit())
                .filter(|word| word.len() > 8);
            if !words.any(|word| wanted.contains_key(&word.to_ascii_uppercase())) {
                return Ok(());
            }
            for own in Document::parse_stored(text)?.marked(Fact::UserInfoId) {
                if let Some((id, line)) = wanted.remove_entry(&own.text().to_ascii_uppercase()) {
                    let message =
                        format!("the User Info ID {id} is already that of the user in {name}");
                    self.faults.error(
                        line,
                        Problem::conflict(
                            "user-info-id-taken",
                            message,
                            "Give each user their own.",
                        ),
                    );
                }
            }
            Ok(())
        })
    }

    fn finish(mut self, join: bool) -> Result<UsersCreated> {
        if join {
            self.join_groups()?;
        } else {
            self.template
                .notes
                .insert("the template's place among the members of its groups".to_owned());
        }
        let mut findings = self.faults.into_findings();
        findings.extend(self.intake.finish()?.0);
        if findings.iter().any(Finding::is_error) {
            let dry_run = self.created.dry_run;
            return Ok(UsersCreated {
                refused: true,
                dry_run,
                findings,
                ..UsersCreated::default()
            });
        }
        let any = !self.created.users.is_empty();
        let not_carried_over = self.template.notes.into_iter().filter(|_| any).collect();
        Ok(UsersCreated {
            findings,
            not_carried_over,
            ..self.created
        })
    }
}

fn refuse_taken_ids(db: &Db<'_>, person: &Person) -> Result<()> {
    for id in person.ids() {
        let mut holders = db
            .profiles_with_service_id(id)?
            .into_iter()
            .chain(db.profiles_of(id)?);
        if let Some(holder) = holders.next() {
            let message = format!(
                "{id} is already an ID of {}, in {}",
                holder.xui, holder.edition.source
            );
            return Err(Problem::conflict(
                "user-id-taken",
                message,
                "Give each user their own IDs.",
            ));
        }
    }
    Ok(())
}
