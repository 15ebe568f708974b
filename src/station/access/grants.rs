//! What the operator grants: tokens, trust in an identity server, and openings for new radios.

use std::path::Path;

use jiff::{SignedDuration, Timestamp};
use serde::Serialize;
use utoipa::ToSchema;

use super::rights::Rights;
use super::{
    Caller, Denial, IdentityKey, Location, Opening, Pass, Token, TokenRole, Tree, jwt, locate,
};
use crate::document::decode_text;
use crate::identity::{Device, Domain, UserId};
use crate::model::Kind;
use crate::platform::read_limited;
use crate::problem::{Problem, Result};
use crate::resolve::{self, PlanRequest};
use crate::secret::{digest, random_token};
use crate::station::Station;
use crate::store::Db;

/// No more of a key's file is read. A JWK set with certificate chains is a few KiB.
const MAX_KEY_BYTES: usize = 256 * 1024;

/// A token, on the one occasion when its secret is known.
#[derive(Serialize, ToSchema)]
pub(crate) struct NewToken {
    #[serde(flatten)]
    pub(crate) record: Token,
    pub(crate) token: String,
}

pub(super) fn pass(token: Option<Token>) -> Result<Pass, String> {
    let token = token.ok_or("the token is not known")?;
    if token.revoked_at.is_some() {
        return Err("the token was revoked".to_owned());
    }
    let caller = match (token.role, token.identities.first()) {
        (TokenRole::Server, Some(server)) => Caller::Server(server.clone()),
        _ => Caller::User(token.identities),
    };
    Ok(Pass {
        caller,
        until: token.expires_at,
    })
}

impl Station {
    /// A user's `identities` must be one person's, with at least one profile.
    pub(crate) fn create_token(
        &self,
        role: TokenRole,
        identities: &[UserId],
        label: Option<&str>,
        lasting: Option<SignedDuration>,
    ) -> Result<NewToken> {
        let token = format!("mcp_{}", random_token());
        let expires_at = lasting.map(after).transpose()?;
        self.store.write(|db| {
            if role == TokenRole::User {
                resolve::profiles_of_person(db, identities)?;
            }
            let record = db.add_token(
                &digest(&token),
                role,
                identities,
                label,
                &self.actor,
                expires_at,
            )?;
            self.audit_token(db, "token.created", &record)?;
            Ok(NewToken { record, token })
        })
    }

    pub(crate) fn tokens(&self) -> Result<Vec<Token>> {
        self.store.read(|db| db.tokens())
    }

    /// Revokes them all, or none if one is unknown.
    pub(crate) fn revoke_tokens(&self, ids: &[i64]) -> Result<Vec<Token>> {
        let revoke = |db: &Db<'_>, id: i64| {
            let token = db.revoke_token(id)?.ok_or_else(|| {
                let help = "`mcprov token list` shows the tokens.";
                Problem::not_found("token-unknown", format!("there is no token {id}"), help)
            })?;
            self.audit_token(db, "token.revoked", &token)?;
            Ok(token)
        };
        self.store
            .write(|db| ids.iter().map(|id| revoke(db, *id)).collect())
    }

    fn audit_token(&self, db: &Db<'_>, action: &str, token: &Token) -> Result<()> {
        let identities: Vec<&str> = token.identities.iter().map(UserId::as_str).collect();
        let detail = format!("{} token {}", token.role.name(), token.id);
        db.audit(&self.actor, action, &identities.join(" "), &detail)
    }

    /// Believes the JWTs that the key in `file` verifies.
    pub(crate) fn trust_identity_key(
        &self,
        file: &Path,
        issuer: Option<&str>,
        audience: Option<&str>,
    ) -> Result<IdentityKey> {
        let text = read_key(file)?;
        jwt::keys(&text).map_err(|why| {
            Problem::input(
                "identity-key-invalid",
                format!(
                    "{} is not an identity server's public key: {why}",
                    file.display()
                ),
                "Give its public key or certificate as PEM, or the JWK set that it publishes.",
            )
        })?;
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        self.store.write(|db| {
            let key = db.add_identity_key(&name, text.trim(), issuer, audience)?;
            self.audit_key(db, "identity-key.trusted", key)
        })
    }

    pub(crate) fn identity_keys(&self) -> Result<Vec<IdentityKey>> {
        self.store.read(|db| db.identity_keys())
    }

    pub(crate) fn distrust_identity_key(&self, id: i64) -> Result<IdentityKey> {
        self.store.write(|db| {
            let key = db.remove_identity_key(id)?.ok_or_else(|| {
                let help = "`mcprov xcap show` lists the keys.";
                Problem::not_found(
                    "identity-key-unknown",
                    format!("there is no key {id}"),
                    help,
                )
            })?;
            self.audit_key(db, "identity-key.distrusted", key)
        })
    }

    fn audit_key(&self, db: &Db<'_>, action: &str, key: IdentityKey) -> Result<IdentityKey> {
        let detail = format!("key {}, SHA-256 {}", key.id, digest(&key.key));
        db.audit(&self.actor, action, &key.name, &detail)?;
        Ok(key)
    }

    /// Lets radios fetch their initial configuration with no token, for a while.
    pub(crate) fn open_radios(
        &self,
        radios: &[Device],
        domain: Option<&Domain>,
        lasting: SignedDuration,
    ) -> Result<Vec<Opening>> {
        let until = after(lasting)?;
        let open = |db: &Db<'_>, radio: &Device| {
            let radio = &db.with_roster_names(radio.clone())?;
            let request = PlanRequest {
                users: db
                    .assignment(radio)?
                    .map(|given| given.users)
                    .unwrap_or_default(),
                domain: domain.cloned(),
                device: None,
            };
            let opening = Opening {
                instance_id: radio.instance_id().clone(),
                domain: resolve::choose_domain(db, &request, &[])?,
                until,
            };
            db.add_opening(&opening)?;
            db.audit(
                &self.actor,
                "radio.opened",
                &radio.key(),
                &format!("until {until}"),
            )?;
            Ok(opening)
        };
        self.store
            .write(|db| radios.iter().map(|radio| open(db, radio)).collect())
    }

    /// Why some of these radios will get nothing although they are open.
    pub(crate) fn obstacles(&self, open: &[Opening]) -> Result<Vec<String>> {
        let obstacle = |db: &Db<'_>, radio: &str| {
            let location = Location {
                kind: Kind::UeInitConfig,
                tree: Tree::Users(radio.to_owned()),
                name: radio.to_owned(),
            };
            let found = locate::find(db, &Rights::Anonymous, &location);
            match found.and_then(|found| found.text(db, &Rights::Anonymous)) {
                Err(Denial::Failed(problem)) => Some(Err(problem)),
                Err(
                    Denial::Unauthenticated(why) | Denial::NotFound(why) | Denial::Constraint(why),
                ) => Some(Ok(format!("{radio} will get nothing: {why}"))),
                _ => None,
            }
        };
        let radios = open.iter().map(|opening| opening.instance_id.as_str());
        self.store
            .read(|db| radios.filter_map(|radio| obstacle(db, radio)).collect())
    }

    pub(crate) fn assigned_radios(&self) -> Result<Vec<Device>> {
        self.store.read(|db| db.assigned_radios())
    }

    pub(crate) fn openings(&self) -> Result<Vec<Opening>> {
        self.store.read(|db| db.openings())
    }

    /// Closes these radios, or all with `None`. Gives those that were open.
    pub(crate) fn close_radios(&self, radios: Option<&[Device]>) -> Result<Vec<Opening>> {
        self.store.write(|db| {
            let mut closed = db.openings()?;
            if let Some(radios) = radios {
                let mut names = radios.to_vec();
                for radio in radios {
                    names.push(db.with_roster_names(radio.clone())?);
                }
                closed.retain(|open| names.iter().any(|r| *r.instance_id() == open.instance_id));
            }
            for opening in &closed {
                db.remove_opening(&opening.instance_id)?;
                let radio = Device::from(opening.instance_id.clone());
                db.audit(&self.actor, "radio.closed", &radio.key(), "")?;
            }
            Ok(closed)
        })
    }
}

fn read_key(file: &Path) -> Result<String> {
    let bytes = read_limited(file, MAX_KEY_BYTES)?;
    Ok(decode_text(&bytes)
        .map(|(text, _)| text)
        .unwrap_or_default())
}

/// The time after `lasting`, in whole seconds.
fn after(lasting: SignedDuration) -> Result<Timestamp> {
    let end = Timestamp::now().as_second().checked_add(lasting.as_secs());
    let end = end.filter(|_| lasting.as_secs() > 0);
    end.and_then(|end| Timestamp::from_second(end).ok())
        .ok_or_else(|| {
            let message = format!("nothing can last for {lasting:#}");
            Problem::usage(
                "duration-invalid",
                message,
                "Give a time such as 30m, 12h or 90d.",
            )
        })
}
