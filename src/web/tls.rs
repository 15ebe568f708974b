//! TLS for the radios' listener: the user's certificate, or one from a local CA.

use std::collections::HashMap;
use std::fmt::Display;
use std::net::{IpAddr, Ipv4Addr};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;
use rcgen::{
    BasicConstraints, CertificateParams, DnType, ExtendedKeyUsagePurpose, IsCa, Issuer, KeyPair,
    KeyUsagePurpose,
};
use rustls::ServerConfig;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, PrivatePkcs8KeyDer};
use tokio_rustls::TlsAcceptor;

use crate::problem::{Problem, Result};
use crate::station::own_files::{CA_CERTIFICATE, CA_KEY};
use crate::{platform, secret};

const MAX_PEM_BYTES: usize = 1 << 20;

pub(super) enum Tls {
    Given(TlsAcceptor),
    Local(Box<LocalCa>),
}

/// Each tethered radio brings a network interface, and with it a new address of the laptop. So a
/// certificate is made for an address when the first radio calls it.
pub(super) struct LocalCa {
    certificate: PathBuf,
    issuer: Issuer<'static, KeyPair>,
    host_names: Vec<String>,
    issued: Mutex<HashMap<IpAddr, TlsAcceptor>>,
}

impl Tls {
    pub(super) fn from_files(chain: &Path, key: &Path) -> Result<Self> {
        let certificates: Vec<_> = CertificateDer::pem_slice_iter(&read(chain)?)
            .collect::<Result<_, _>>()
            .map_err(|error| unusable(chain, error))?;
        if certificates.is_empty() {
            return Err(unusable(chain, "it holds no PEM certificate"));
        }
        let private = PrivateKeyDer::from_pem_slice(&read(key)?)
            .map_err(|_| unusable(key, "it holds no unencrypted PEM private key"))?;
        let acceptor = acceptor(certificates, private).map_err(|error| unusable(key, error))?;
        Ok(Self::Given(acceptor))
    }

    pub(super) fn from_local_ca(folder: &Path, host_names: &[String]) -> Result<Self> {
        let key = ca_key(&folder.join(CA_KEY), &folder.join(CA_CERTIFICATE))?;
        let params = ca_params(&key);
        let certificate = folder.join(CA_CERTIFICATE);
        if !certificate.exists() {
            let signed = params.self_signed(&key).map_err(cannot_issue)?;
            platform::write_private(&certificate, signed.pem().as_bytes())?;
        }
        let tls = Self::Local(Box::new(LocalCa {
            certificate: std::path::absolute(&certificate).unwrap_or(certificate),
            issuer: Issuer::new(params, key),
            host_names: host_names.to_vec(),
            issued: Mutex::default(),
        }));
        // A name that fits no certificate is refused now, and not when a radio calls.
        tls.acceptor(Ipv4Addr::LOCALHOST.into())?;
        Ok(tls)
    }

    pub(super) fn ca_certificate(&self) -> Option<PathBuf> {
        match self {
            Self::Given(_) => None,
            Self::Local(ca) => Some(ca.certificate.clone()),
        }
    }

    /// For a connection that came to `address` of this laptop.
    pub(super) fn acceptor(&self, address: IpAddr) -> Result<TlsAcceptor> {
        let ca = match self {
            Self::Given(acceptor) => return Ok(acceptor.clone()),
            Self::Local(ca) => ca,
        };
        let mut issued = ca.issued.lock();
        if let Some(acceptor) = issued.get(&address) {
            return Ok(acceptor.clone());
        }
        let acceptor = ca.issue(address)?;
        issued.insert(address, acceptor.clone());
        Ok(acceptor)
    }
}

impl LocalCa {
    /// The validity is rcgen's, from 1975 on, because a radio off the network may not know the date.
    fn issue(&self, address: IpAddr) -> Result<TlsAcceptor> {
        let mut names = vec![address.to_string(), "localhost".to_owned()];
        names.extend_from_slice(&self.host_names);
        let mut params = CertificateParams::new(names).map_err(cannot_issue)?;
        let name = &mut params.distinguished_name;
        name.push(DnType::CommonName, address.to_string());
        params.key_usages = vec![KeyUsagePurpose::DigitalSignature];
        params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
        params.use_authority_key_identifier_extension = true;
        let key = KeyPair::generate().map_err(cannot_issue)?;
        let certificate = params.signed_by(&key, &self.issuer).map_err(cannot_issue)?;
        let key = PrivatePkcs8KeyDer::from(key.serialize_der());
        acceptor(vec![certificate.der().clone()], key.into()).map_err(cannot_issue)
    }
}

fn ca_key(path: &Path, certificate: &Path) -> Result<KeyPair> {
    let lost = |cause: &dyn Display| {
        Problem::system(
            "ca-damaged",
            format!("the local CA's key {} is unusable: {cause}", path.display()),
            "Put the file back, or delete it and ca.pem and give the radios the new ca.pem.",
        )
    };
    if path.exists() {
        let pem = read(path)?;
        return KeyPair::from_pem(&String::from_utf8_lossy(&pem)).map_err(|error| lost(&error));
    }
    if certificate.exists() {
        return Err(lost(&"it is missing"));
    }
    let key = KeyPair::generate().map_err(cannot_issue)?;
    platform::write_private(path, key.serialize_pem().as_bytes())?;
    Ok(key)
}

/// The name comes from the key, so that a radio can trust the CAs of several laptops.
fn ca_params(key: &KeyPair) -> CertificateParams {
    let name = format!(
        "mcprov local CA {:.12}",
        secret::digest(key.public_key_raw())
    );
    let mut params = CertificateParams::default();
    params.distinguished_name.push(DnType::CommonName, name);
    params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
    params.key_usages = vec![KeyUsagePurpose::KeyCertSign, KeyUsagePurpose::CrlSign];
    params
}

fn acceptor(
    chain: Vec<CertificateDer<'static>>,
    key: PrivateKeyDer<'static>,
) -> Result<TlsAcceptor, rustls::Error> {
    #[expect(
        deprecated,
        reason = "ring has no post-quantum key exchange, but needs only a C compiler"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain, key)?;
    Ok(Arc::new(config).into())
}

fn read(path: &Path) -> Result<Vec<u8>> {
    platform::read_limited(path, MAX_PEM_BYTES)
}

fn unusable(path: &Path, cause: impl Display) -> Problem {
    Problem::input(
        "certificate-unusable",
        format!("cannot serve TLS with {}: {cause}", path.display()),
        "Give a PEM certificate chain, the server's own first, and that certificate's PEM key.",
    )
}

fn cannot_issue(cause: impl Display) -> Problem {
    Problem::system(
        "certificate-failed",
        format!("cannot make a certificate: {cause}"),
        "Check each --host-name, or give your own with --tls-cert and --tls-key.",
    )
}
