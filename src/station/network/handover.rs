//! Getting an account into its radio: as a file, or over the cable.

use std::net::{Ipv4Addr, Ipv6Addr};

use serde::Serialize;
use utoipa::ToSchema;

use super::AccountOptions;
use crate::dm::{AccountObject, Ending, Goal, Scheme, Settings};
use crate::identity::Device;
use crate::problem::{Problem, Result};
use crate::station::Station;

/// An account that a radio has taken.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct WrittenAccount {
    /// The IMEI, or the instance ID of a radio that has none.
    pub(crate) device: String,
    /// The account's node on the radio.
    pub(crate) root: String,
    /// The server's address in it.
    pub(crate) url: String,
}

impl Station {
    /// The radio's account, which is made if it has none, as a DMAcc object in TNDS.
    pub(crate) fn export_account(
        &self,
        device: &Device,
        url: Option<&str>,
        options: AccountOptions,
    ) -> Result<String> {
        let url = self.url_for_radios(url)?;
        let object = self.account_object(device, &url, options, &Settings::default())?;
        Ok(object.to_tnds())
    }

    /// Writes its account to the radio on `port`, and reads back all but the passwords and nonces.
    pub(crate) fn write_account(
        &self,
        port: &str,
        expected: Option<&Device>,
        profile: Option<&str>,
        url: Option<&str>,
        scheme: Option<Scheme>,
    ) -> Result<WrittenAccount> {
        let options = AccountOptions {
            renew: false,
            scheme,
        };
        let url = self.url_for_radios(url)?;
        let mut root = String::new();
        let visit = self.visit_port(port, expected, profile, |device, profile| {
            let object = self.account_object(device, &url, options, &profile.dm)?;
            object.root().clone_into(&mut root);
            Ok(Goal::Account(object))
        })?;
        if let Ending::Failed(problem) | Ending::Interrupted(problem) = visit.outcome.ending {
            return Err(problem);
        }
        let device = visit.device.key();
        (self.store).write(|db| db.audit(self.actor(), "account.written", &device, &url))?;
        Ok(WrittenAccount { device, root, url })
    }

    fn account_object(
        &self,
        device: &Device,
        url: &str,
        options: AccountOptions,
        settings: &Settings,
    ) -> Result<AccountObject> {
        let credentials = self.credentials(device, options)?;
        let scheme = credentials.scheme.or(settings.authentication);
        let scheme = scheme.filter(|scheme| *scheme != Scheme::Basic || url.starts_with("https:"));
        let (account, parent) = (credentials.account(), &settings.account_root);
        let scheme = scheme.unwrap_or(Scheme::Md5);
        Ok(AccountObject::new(&account, scheme, url, parent))
    }

    /// The address that radios are to call: the one `given`, else the running server's.
    fn url_for_radios(&self, given: Option<&str>) -> Result<String> {
        let help = "Give --url with this laptop's address as the radio sees it, such as \
                    https://192.0.2.1:8443/dm.";
        if let Some(given) = given {
            let message = format!("{given:?} is not an address that a radio can call");
            return dm_url(given).ok_or_else(|| Problem::input("url-invalid", message, help));
        }
        let listens = self.running_server()?.and_then(|server| server.device_url);
        listens.as_deref().and_then(dm_url).ok_or_else(|| {
            let message = "no running server listens for radios on one known address";
            Problem::usage("url-missing", message, help)
        })
    }
}

/// The URL of `/dm` on a server, from that URL or from the server's.
fn dm_url(text: &str) -> Option<String> {
    let text = text.trim().trim_end_matches('/');
    let server = text.strip_suffix("/dm").unwrap_or(text);
    let (scheme, authority) = server.split_once("://")?;
    let scheme = scheme.to_ascii_lowercase();
    let (host, port) = match authority
        .rsplit_once(':')
        .filter(|_| !authority.ends_with(']'))
    {
        Some((_, port)) if port.starts_with('+') => return None,
        Some((host, port)) => (host, port.parse::<u16>().ok()?),
        None => (authority, 1),
    };
    let in_name = |c: char| c.is_ascii_alphanumeric() || "-._".contains(c);
    let is_host = match host.strip_prefix('[').and_then(|ip| ip.strip_suffix(']')) {
        Some(ip) => ip.parse::<Ipv6Addr>().is_ok_and(|ip| !ip.is_unspecified()),
        None if host.parse() == Ok(Ipv4Addr::UNSPECIFIED) => false,
        None => !host.is_empty() && host.chars().all(in_name),
    };
    (is_host && port > 0 && matches!(&*scheme, "http" | "https"))
        .then(|| format!("{scheme}://{authority}/dm"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_address_that_a_radio_can_call_is_taken() {
        for (typed, meant) in [
            ("https://192.0.2.1:8443", "https://192.0.2.1:8443/dm"),
            (" HTTP://laptop.example/dm/ ", "http://laptop.example/dm"),
            ("https://[::1]", "https://[::1]/dm"),
        ] {
            assert_eq!(dm_url(typed).as_deref(), Some(meant));
        }
        for typed in [
            "192.0.2.1:8443",
            "ftp://laptop.example",
            "https://0.0.0.0:8443",
            "https://[::]:8443",
            "https://laptop.example:0",
            "https://laptop.example/console",
            "https://",
            "https://[::1:8443",
            "https://[[::1]]",
            "https://192.0.2.1]",
            "https://laptop.example:+80",
        ] {
            assert_eq!(dm_url(typed), None, "{typed}");
        }
    }
}
