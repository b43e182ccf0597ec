//! TLS and bearer tokens.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use axum::http::{HeaderMap, header::AUTHORIZATION};
use ring::digest::{Digest, SHA256, digest};
use subtle::{Choice, ConstantTimeEq};
use tokio_rustls::{
    TlsAcceptor,
    rustls::{
        RootCertStore, ServerConfig,
        pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
        server::WebPkiClientVerifier,
    },
};

use super::{StartError, renewal::Renewed};
use crate::formats::text::decode_unicode;

/// The paths of the server's TLS files, in PEM.
#[derive(Clone)]
pub struct TlsFiles {
    pub certificate: PathBuf,
    pub key: PathBuf,
    /// If set, every client must show a certificate that this authority signed.
    pub client_authority: Option<PathBuf>,
}

impl TlsFiles {
    /// An acceptor that follows changes to the files.
    pub(super) fn watch(self) -> Result<Renewed<TlsAcceptor>, StartError> {
        let files = [&self.certificate, &self.key].into_iter().chain(&self.client_authority).cloned().collect();
        Renewed::start("certificates", files, move || self.acceptor())
    }

    fn acceptor(&self) -> Result<TlsAcceptor, StartError> {
        #[allow(
            deprecated,
            reason = "ring has no post-quantum key exchange, but it is what tonic's client is built on"
        )]
        let provider = Arc::new(tokio_rustls::rustls::crypto::ring::default_provider());
        let verifier = match &self.client_authority {
            None => WebPkiClientVerifier::no_client_auth(),
            Some(path) => {
                let mut roots = RootCertStore::empty();
                certificates(path)?
                    .into_iter()
                    .try_for_each(|root| roots.add(root))
                    .map_err(|error| StartError::file(path, error))?;
                WebPkiClientVerifier::builder_with_provider(Arc::new(roots), provider.clone())
                    .build()
                    .map_err(|error| StartError::file(path, error))?
            }
        };
        let key = PrivateKeyDer::from_pem_slice(&read(&self.key)?)
            .map_err(|_| StartError::file(&self.key, "holds no private key in PEM"))?;
        let builder = ServerConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .map_err(StartError::other)?
            .with_client_cert_verifier(verifier);
        let mut config = builder
            .with_single_cert(certificates(&self.certificate)?, key)
            .map_err(|error| StartError::file(&self.key, error))?;
        config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
        Ok(TlsAcceptor::from(Arc::new(config)))
    }
}

fn read(path: &Path) -> Result<Vec<u8>, StartError> {
    fs::read(path).map_err(|error| StartError::file(path, error))
}

fn certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>, StartError> {
    let found = CertificateDer::pem_slice_iter(&read(path)?).collect::<Result<Vec<_>, _>>();
    found.ok().filter(|found| !found.is_empty()).ok_or_else(|| StartError::file(path, "holds no certificates in PEM"))
}

/// The tokens in a file: one a line, apart from empty lines and those that begin with `#`. There is at least one.
pub fn read_tokens(path: &Path) -> Result<Vec<String>, StartError> {
    let bytes = read(path)?;
    let text = decode_unicode(&bytes).ok_or_else(|| StartError::file(path, "is not text"))?;
    let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
    let token = |(number, line): (usize, &str)| {
        if line.bytes().all(|byte| byte.is_ascii_graphic()) {
            Ok(line.to_owned())
        } else {
            Err(StartError::file(path, format!("line {number} has a space or a character outside ASCII")))
        }
    };
    let tokens: Vec<String> = lines.map(token).collect::<Result<_, _>>()?;
    if tokens.is_empty() { Err(StartError::file(path, "holds no token")) } else { Ok(tokens) }
}

/// The accepted tokens. Only their digests are kept, so that comparing does not even reveal a token's length.
pub struct Tokens(Vec<Digest>);

impl Tokens {
    /// The tokens in the file at `path`, reloaded when the file changes.
    pub fn watch(path: PathBuf) -> Result<Renewed<Self>, StartError> {
        Renewed::start("tokens", vec![path.clone()], move || Self::load(&path))
    }

    fn load(path: &Path) -> Result<Self, StartError> {
        Ok(Self(read_tokens(path)?.iter().map(|token| digest(&SHA256, token.as_bytes())).collect()))
    }

    /// Whether `headers` carry an accepted bearer token. Tokens are compared in constant time.
    pub fn admit(&self, headers: &HeaderMap) -> bool {
        let credentials = headers.get(AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
        credentials.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).is_some_and(|(_, token)| {
            let shown = digest(&SHA256, token.trim().as_bytes());
            self.0.iter().fold(Choice::from(0), |found, known| found | known.as_ref().ct_eq(shown.as_ref())).into()
        })
    }
}
