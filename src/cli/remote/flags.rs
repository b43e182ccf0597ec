//! Flags that name the servers, and say how to authenticate to them.

use std::path::PathBuf;

use tonic::transport::Uri;

use crate::cli::failure::Failure;

#[derive(clap::Args)]
#[command(next_help_heading = "Server")]
pub struct RemoteFlags {
    /// Solve on these servers, such as http://127.0.0.1:50051. Repeat it or use commas; every address of a name is used
    #[arg(long, value_name = "URL", value_delimiter = ',')]
    server: Vec<String>,
    /// Trust this authority, in PEM, instead of the system's
    #[arg(long, value_name = "FILE", requires = "server")]
    pub(super) tls_ca: Option<PathBuf>,
    /// Expect this name in the server's certificate [default: the URL's host]
    #[arg(long, value_name = "NAME", requires = "server")]
    pub(super) tls_name: Option<String>,
    /// Show this client certificate, in PEM
    #[arg(long, value_name = "FILE", requires_all = ["server", "tls_key"])]
    pub(super) tls_cert: Option<PathBuf>,
    /// The client certificate's private key, in PEM
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    pub(super) tls_key: Option<PathBuf>,
    /// Send the first bearer token in this file
    #[arg(long, value_name = "FILE", requires = "server")]
    pub(super) token_file: Option<PathBuf>,
}

impl RemoteFlags {
    pub fn is_given(&self) -> bool {
        !self.server.is_empty()
    }

    /// The servers' URLs. One without a scheme uses TLS if any TLS flag is given.
    pub(super) fn urls(&self) -> Result<Vec<Uri>, Failure> {
        let wants_tls = self.tls_ca.is_some() || self.tls_name.is_some() || self.tls_cert.is_some();
        let parse = |text: &String| {
            let text = text.trim();
            let full = if text.contains("://") {
                text.into()
            } else {
                format!("{}://{text}", if wants_tls { "https" } else { "http" })
            };
            // The text is not repeated, since it could hold a password.
            let fault = |cause: &str| Failure::Input(format!("--server: {cause}"));
            let url: Uri = full.parse().map_err(|_| fault("is not a URL such as http://127.0.0.1:50051"))?;
            let has_bad_port =
                url.port().is_none() && url.authority().map(|authority| authority.as_str()) != url.host();
            match url.scheme_str() {
                _ if text.contains('@') => Err(fault("takes no user name; use --token-file")),
                _ if has_bad_port || url.path() != "/" => Err(fault("takes a host and a port, and nothing after them")),
                Some("http") if wants_tls => {
                    Err(fault("begins with http://, so the TLS flags would have no effect; use https://"))
                }
                Some("http" | "https") => Ok(url),
                _ => Err(fault("must begin with http:// or https://")),
            }
        };
        self.server.iter().map(parse).collect()
    }
}
