//! Device profiles: the built-in ones and those in the data folder.

mod probe;

use std::path::PathBuf;

use serde::Serialize;
use utoipa::ToSchema;

use super::Station;
use crate::platform;
use crate::problem::{Problem, Result};
use crate::profile::{Match, Profile, Profiles};

const MAX_NAME_LEN: usize = 64;

#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct ProfileSummary {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) built_in: bool,
    #[serde(rename = "match")]
    pub(crate) matches: Match,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct ProfileDetail {
    #[serde(flatten)]
    pub(crate) summary: ProfileSummary,
    /// The TOML file as it was written.
    pub(crate) text: String,
    /// Every key with the value in force.
    #[schema(value_type = Object)]
    pub(crate) settings: Profile,
}

impl From<&Profile> for ProfileSummary {
    fn from(profile: &Profile) -> Self {
        Self {
            name: profile.name.clone(),
            description: profile.description.clone(),
            built_in: profile.built_in,
            matches: profile.matches.clone(),
        }
    }
}

impl From<Profile> for ProfileDetail {
    fn from(profile: Profile) -> Self {
        Self {
            summary: (&profile).into(),
            text: profile.text.clone(),
            settings: profile,
        }
    }
}

impl Station {
    /// Where the user's profiles are.
    pub(crate) fn profile_folder(&self) -> PathBuf {
        self.folder().join("device-profiles")
    }

    /// The profiles as they are on disk now.
    pub(crate) fn profiles(&self) -> Result<Profiles> {
        Profiles::load(&self.profile_folder())
    }

    pub(crate) fn profile_list(&self) -> Result<Vec<ProfileSummary>> {
        Ok(self.profiles()?.all().map(|p| p.as_ref().into()).collect())
    }

    /// A profile with its password masked.
    pub(crate) fn profile_detail(&self, name: &str) -> Result<ProfileDetail> {
        Ok(self
            .profiles()?
            .named(name)?
            .as_ref()
            .clone()
            .masked()
            .into())
    }

    /// Puts a profile in the data folder, in place of any of its name.
    pub(crate) fn add_profile(&self, profile: &Profile) -> Result<PathBuf> {
        let path = self.profile_path(&profile.name)?;
        platform::private_dir(&self.profile_folder())?;
        platform::write_private(&path, profile.text.as_bytes())?;
        let detail = profile.matches.to_string();
        (self.store).write(|db| db.audit(&self.actor, "profile.added", &profile.name, &detail))?;
        Ok(path)
    }

    /// Removes a profile from the data folder, even one that no longer parses.
    pub(crate) fn remove_profile(&self, name: &str) -> Result<()> {
        let mut files = Profiles::files_in(&self.profile_folder())?;
        // There may be a NAME.TOML beside NAME.toml.
        files.retain(|path| path.file_stem().is_some_and(|stem| stem == name));
        if files.is_empty() {
            self.profiles()?.named(name)?;
            return Err(Problem::conflict(
                "profile-built-in",
                format!("the device profile {name} is built in"),
                "Add a profile of the same name to replace it.",
            ));
        }
        for path in &files {
            std::fs::remove_file(path).map_err(|error| Problem::file("remove", path, &error))?;
        }
        (self.store).write(|db| db.audit(&self.actor, "profile.removed", name, ""))
    }

    /// The file that a profile of this name has, or would have.
    pub(crate) fn profile_path(&self, name: &str) -> Result<PathBuf> {
        let allowed = |c: char| c.is_alphanumeric() || "-_. ".contains(c);
        let starts_well = name.starts_with(char::is_alphanumeric);
        if !starts_well || name.len() > MAX_NAME_LEN || !name.chars().all(allowed) {
            return Err(Problem::input(
                "profile-name-invalid",
                format!("{name:?} cannot be the name of a device profile"),
                format!("Use up to {MAX_NAME_LEN} letters, digits, dashes and dots."),
            ));
        }
        Ok(self.profile_folder().join(format!("{name}.toml")))
    }
}
