//! Builds the upstream's address, headers and trusted certificates from the flags. No error here repeats a value that
//! may be secret.

use std::path::Path;

use axum::http::{HeaderMap, HeaderValue, Uri, header};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hyper_rustls::{ConfigBuilderExt, HttpsConnector, HttpsConnectorBuilder};
use hyper_util::client::legacy::connect::HttpConnector;
use percent_encoding::percent_decode_str;
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, RootCertStore};

use super::flags::PrometheusFlags;
use crate::server::flag_values::trimmed;

const URL_ADVICE: &str = "--prometheus-url must be like http://prometheus:9090 or https://host/prefix, with no query \
    string. Put query parameters in --prometheus-parameters.";
/// The parameters that each call sets for itself, so that --prometheus-parameters may not.
const RESERVED_PARAMETERS: [&str; 7] = ["query", "time", "start", "end", "step", "match[]", "limit"];

pub(super) struct Connector {
    /// The upstream's URL, without credentials and without a closing slash.
    pub base: String,
    /// The parameters of every call, encoded for a URL.
    pub fixed_parameters: String,
    pub headers: HeaderMap,
    /// Each form in which the credentials are sent.
    pub secrets: Vec<String>,
    pub https: HttpsConnector<HttpConnector>,
}

impl Connector {
    pub fn new(url: &str, flags: &PrometheusFlags) -> Result<Self, String> {
        let uri: Uri = url.parse().map_err(|_| URL_ADVICE)?;
        let (Some(scheme @ ("http" | "https")), Some(authority), None) =
            (uri.scheme_str(), uri.authority(), uri.query())
        else {
            return Err(URL_ADVICE.to_owned());
        };
        let (user_and_password, host) = match authority.as_str().rsplit_once('@') {
            Some((credentials, host)) => (Some(percent_decode_str(credentials).decode_utf8_lossy().into_owned()), host),
            None => (None, authority.as_str()),
        };
        let has_valid_port = host == authority.host() || authority.port_u16().is_some();
        if authority.host().is_empty() || !has_valid_port || url.contains('#') {
            return Err(URL_ADVICE.to_owned());
        }
        let mut connector = Self {
            base: format!("{scheme}://{host}{}", uri.path().trim_end_matches('/')),
            fixed_parameters: fixed_parameters(flags.parameters.as_deref().unwrap_or_default())?,
            headers: HeaderMap::new(),
            secrets: Vec::new(),
            https: https(scheme == "https", flags.ca_file.as_deref())?,
        };
        connector.authenticate(user_and_password, flags)?;
        if let Some(tenant) = &flags.tenant {
            let tenant = tenant.parse().map_err(|_| "--prometheus-tenant must be one line of text.")?;
            connector.headers.insert(&flags.tenant_header, tenant);
        }
        Ok(connector)
    }

    fn authenticate(&mut self, in_url: Option<String>, flags: &PrometheusFlags) -> Result<(), String> {
        if flags.password.is_some() && flags.user.is_none() {
            return Err("--prometheus-password needs --prometheus-user.".to_owned());
        }
        let in_flags = flags.user.as_ref().map(|user| format!("{user}:{}", flags.password.as_deref().unwrap_or("")));
        let (scheme, credentials) = match (&flags.token, in_flags, in_url) {
            (None, None, None) => return Ok(()),
            (Some(token), None, None) => ("Bearer", token.clone()),
            (None, Some(pair), None) | (None, None, Some(pair)) => {
                let (user, password) = pair.split_once(':').unwrap_or((&pair, ""));
                self.secrets.push(password.to_owned());
                ("Basic", STANDARD.encode(format!("{user}:{password}")))
            }
            _ => return Err("give only one of --prometheus-token, --prometheus-user and a user in the URL.".to_owned()),
        };
        let mut value: HeaderValue =
            format!("{scheme} {credentials}").parse().map_err(|_| "--prometheus-token must be one line of text.")?;
        value.set_sensitive(true);
        self.headers.insert(header::AUTHORIZATION, value);
        self.secrets.insert(0, credentials);
        self.secrets.retain(|secret| !secret.is_empty());
        Ok(())
    }
}

fn fixed_parameters(text: &str) -> Result<String, String> {
    let mut encoded = form_urlencoded::Serializer::new(String::new());
    for (name, value) in form_urlencoded::parse(trimmed(text).trim_start_matches('?').as_bytes()) {
        if name.is_empty() || name.contains(char::is_whitespace) || value.is_empty() {
            return Err("--prometheus-parameters must be like dedup=true&partial_response=false.".to_owned());
        }
        if RESERVED_PARAMETERS.contains(&&*name) {
            return Err(format!(
                "--prometheus-parameters cannot set `{name}`, which arimad sets in each call to Prometheus. Leave it \
                 out."
            ));
        }
        encoded.append_pair(&name, &value);
    }
    Ok(encoded.finish())
}

#[expect(deprecated, reason = "ring has no post-quantum key exchange, but the other provider needs a long build")]
fn https(is_used: bool, ca_file: Option<&Path>) -> Result<HttpsConnector<HttpConnector>, String> {
    let builder = ClientConfig::builder_with_provider(rustls::crypto::ring::default_provider().into());
    let builder = builder.with_safe_default_protocol_versions().map_err(|error| error.to_string())?;
    let trusting = match (is_used, ca_file) {
        (true, Some(file)) => builder.with_root_certificates(authorities(file)?),
        (true, None) => builder.with_native_roots().map_err(
            |_| "this system has no trusted CA certificates. Name a PEM file of them with --prometheus-ca-file.",
        )?,
        (false, Some(_)) => return Err("--prometheus-ca-file needs an https address in --prometheus-url.".to_owned()),
        (false, None) => builder.with_root_certificates(RootCertStore::empty()),
    };
    Ok(HttpsConnectorBuilder::new()
        .with_tls_config(trusting.with_no_client_auth())
        .https_or_http()
        .enable_http1()
        .build())
}

fn authorities(file: &Path) -> Result<RootCertStore, String> {
    let refusal = |why: String| format!("cannot use --prometheus-ca-file {}: {why}. Give a PEM file.", file.display());
    let mut store = RootCertStore::empty();
    for certificate in CertificateDer::pem_file_iter(file).map_err(|error| refusal(error.to_string()))? {
        let certificate = certificate.map_err(|error| refusal(error.to_string()))?;
        store.add(certificate).map_err(|error| refusal(error.to_string()))?;
    }
    if store.is_empty() { Err(refusal("it has no certificate".to_owned())) } else { Ok(store) }
}
