//! The radio's DM account, and both sides' credentials in one session (OMA DM Protocol, clause 9).

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Deserialize;

use super::memory::{DM_ACC, Memory, Node};
use super::options::{Options, Quirk};
use crate::dm::message::{Chal, Header, Status, code};
use crate::dm::{Login, Packet, Scheme, Settings};
use crate::document::MAX_DOCUMENT_BYTES;
use crate::mo::join;
use crate::platform::read_limited;
use crate::problem::{Problem, Result};

/// What `device credentials` prints.
#[derive(Deserialize)]
struct Credentials {
    server_id: String,
    server_password: String,
    server_nonce: String,
    client_name: String,
    client_password: String,
    client_nonce: String,
}

/// Enters the account in `file`, as a person would by the radio's menus. If the radio has it
/// already, its nonces are the newer ones and stay.
pub(super) fn enter(file: &Path, memory: &mut Memory) -> Result<()> {
    let bytes = read_limited(file, MAX_DOCUMENT_BYTES)?;
    let text = encoding_rs::UTF_8.decode(&bytes).0;
    let given: Credentials = serde_json::from_str(&text).map_err(|error| {
        Problem::input(
            "sim-account-invalid",
            format!("{} is not a DM account: {error}", file.display()),
            "Save the output of `mcprov device credentials --imei N --json` to it.",
        )
    })?;
    let held = Side::find(memory, "CLCRED");
    if held.is_some_and(|side| side.login.password == given.client_password) {
        return Ok(());
    }
    memory
        .nodes
        .retain(|uri, _| !uri.starts_with(&format!("{DM_ACC}/")));
    for (level, name, password, nonce) in [
        (
            "CLCRED",
            given.client_name,
            given.client_password,
            given.client_nonce,
        ),
        (
            "SRVCRED",
            given.server_id,
            given.server_password,
            given.server_nonce,
        ),
    ] {
        let at = |leaf: &str| format!("{DM_ACC}/Entered/AppAuth/{level}/{leaf}");
        memory.install(&at("AAuthLevel"), Node::leaf("chr", level));
        memory.install(&at("AAuthName"), Node::leaf("chr", name));
        memory.install(&at("AAuthSecret"), Node::leaf("chr", password));
        memory.install(&at("AAuthData"), Node::leaf("bin", nonce));
    }
    Ok(())
}

/// The address of the server in the radio's account.
pub(super) fn server_url(memory: &Memory) -> Option<String> {
    let mut leaves = memory.below(DM_ACC);
    let (_, address) = leaves.find(|(uri, _)| uri.ends_with("/Addr"))?;
    Some(address.text().to_owned())
}

/// One side's login, and where in the tree it is.
struct Side {
    uri: Option<String>,
    login: Login,
    scheme: Scheme,
}

impl Side {
    fn find(memory: &Memory, level: &str) -> Option<Self> {
        let mut leaves = memory.below(DM_ACC);
        let uri = leaves.find_map(|(uri, node)| {
            uri.strip_suffix("/AAuthLevel")
                .filter(|_| node.text() == level)
        })?;
        let text = |leaf| memory.nodes.get(&join(uri, leaf)).map(Node::text);
        Some(Self {
            uri: Some(uri.to_owned()),
            login: Login {
                name: text("AAuthName")?.to_owned(),
                password: text("AAuthSecret")?.to_owned(),
                nonce: STANDARD
                    .decode(text("AAuthData").unwrap_or_default())
                    .ok()?,
            },
            scheme: match text("AAuthType") {
                Some("BASIC") => Scheme::Basic,
                Some("HMAC") => Scheme::Hmac,
                _ => Scheme::Md5,
            },
        })
    }

    /// The login of a radio that has no account: that of a profile with only a server password.
    fn factory(options: &Options) -> Self {
        let login = Login {
            name: Settings::default().server_id,
            password: options.server_password.clone().unwrap_or_default(),
            nonce: Login::random_nonce(),
        };
        Self {
            uri: None,
            login,
            scheme: Scheme::Md5,
        }
    }

    fn keep_nonce(&self, memory: &mut Memory) {
        let uri = self.uri.as_ref().map(|uri| join(uri, "AAuthData"));
        if let Some(node) = uri.and_then(|uri| memory.nodes.get_mut(&uri)) {
            node.value = Some(STANDARD.encode(&self.login.nonce));
        }
    }
}

pub(super) struct Guard {
    client: Option<Side>,
    server: Side,
    /// How the radio proves itself in its next message, if it does.
    proof: Option<Scheme>,
    /// Whether the server's next message must prove who sent it.
    demands: bool,
    every_message: bool,
}

impl Guard {
    /// On the network, a radio with an account neither trusts nor expects to be trusted unasked.
    pub(super) fn new(memory: &Memory, options: &Options, network: bool) -> Self {
        let client = Side::find(memory, "CLCRED");
        let scheme = client.as_ref().filter(|_| network).map(|side| side.scheme);
        let proof = scheme.map(|scheme| options.auth.unwrap_or(scheme));
        let every_message = options.has(Quirk::CredentialsEveryMessage);
        Self {
            client,
            server: Side::find(memory, "SRVCRED").unwrap_or_else(|| Side::factory(options)),
            proof,
            demands: options.demand_credentials || every_message || proof.is_some(),
            every_message,
        }
    }

    /// Whether package 0 is signed by the radio's server (OMA DM Security, clause 5.6).
    pub(super) fn trusts_notification(&self, package: &[u8], session_id: u16) -> bool {
        // Four zero bytes are the nonce of a server that has lost track of the real one.
        [self.server.login.nonce.clone(), vec![0; 4]]
            .into_iter()
            .any(|nonce| {
                let login = self.server.login.clone();
                Login { nonce, ..login }.notification(session_id) == package
            })
    }

    pub(super) fn prove(&self, header: &mut Header) {
        if let Some((client, scheme)) = self.client.as_ref().zip(self.proof) {
            header.source_name = Some(client.login.name.clone());
            header.cred = client.login.cred(scheme);
        }
    }

    pub(super) fn sign(&self, body: &[u8]) -> Option<String> {
        let client = self
            .client
            .as_ref()
            .filter(|_| self.proof == Some(Scheme::Hmac))?;
        Some(client.login.hmac(body).to_string())
    }

    /// Takes the server's Status for the radio's header. False if a challenge cannot be met.
    pub(super) fn take_verdict(&mut self, status: &Status, memory: &mut Memory) -> bool {
        let accepted = matches!(status.code, code::OK | code::AUTHENTICATED);
        let Some(client) = &mut self.client else {
            return accepted;
        };
        let chal = status.chal.as_ref();
        if let Some(nonce) = chal.and_then(|chal| chal.next_nonce.clone()) {
            client.login.nonce = nonce;
            // A nonce from a refusal, which anyone could have sent, is used but not stored.
            if accepted {
                client.keep_nonce(memory);
            }
        }
        match status.code {
            code::AUTHENTICATED => self.proof = None,
            code::OK => {}
            _ => self.proof = chal.and_then(|chal| Scheme::named(&chal.scheme)),
        }
        accepted || self.proof.is_some()
    }

    /// The radio's Status code and challenge for the server's header.
    pub(super) fn judge(
        &mut self,
        header: &Header,
        packet: &Packet,
        memory: &mut Memory,
    ) -> (u16, Option<Chal>) {
        let signed = self.proof == Some(Scheme::Hmac);
        if !self.demands && !signed {
            return (code::OK, None);
        }
        let scheme = if signed { Scheme::Hmac } else { Scheme::Md5 };
        let proven = self.server.login.proven_by(header, packet) >= Some(scheme);
        let code = match Scheme::offered(header, packet) {
            None => code::CREDENTIALS_MISSING,
            Some(_) if !proven => code::UNAUTHORIZED,
            Some(_) if signed || self.every_message => code::OK,
            Some(_) => code::AUTHENTICATED,
        };
        if proven {
            self.demands = code == code::OK;
            self.server.login.nonce = Login::random_nonce();
            self.server.keep_nonce(memory);
        }
        (code, Some(scheme.challenge(&self.server.login.nonce)))
    }
}
