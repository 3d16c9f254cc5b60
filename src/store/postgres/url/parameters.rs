//! A URL taken apart into libpq's parameters: `postgres://user:password@host:port,…/dbname?key=value&…`.
//!
//! The query overrides the rest, and variables stand in for what neither gives.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use percent_encoding::percent_decode_str;

pub(super) const MALFORMED: &str =
    "the URL is malformed; write postgres://USER:PASSWORD@HOST:PORT/DATABASE, and percent-encode the password";

/// Each parameter that is used, and its variable.
const USED: [(&str, &str); 16] = [
    ("host", "PGHOST"),
    ("hostaddr", "PGHOSTADDR"),
    ("port", "PGPORT"),
    ("dbname", "PGDATABASE"),
    ("user", "PGUSER"),
    ("password", "PGPASSWORD"),
    ("passfile", "PGPASSFILE"),
    ("options", "PGOPTIONS"),
    ("application_name", "PGAPPNAME"),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("sslmode", "PGSSLMODE"),
    ("sslnegotiation", "PGSSLNEGOTIATION"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslcert", "PGSSLCERT"),
    ("sslkey", "PGSSLKEY"),
];

/// Parameters that are ignored without a warning: the daemon always looks for the primary, and works behind a pooler.
const NEEDLESS: [&str; 2] = ["target_session_attrs", "pgbouncer"];

#[derive(Default)]
pub(super) struct Parameters {
    values: HashMap<&'static str, String>,
    /// It need not be UTF-8.
    pub password: Option<Vec<u8>>,
    /// What was taken for the host or the database may be a part of a password that was not encoded.
    pub is_ambiguous: bool,
}

impl Parameters {
    pub fn parse(url: &str, variable: impl Fn(&str) -> Option<String>) -> Result<Self> {
        let (_, rest) = url.split_once("://").context(MALFORMED)?;
        let (base, query) = split_query(rest);
        let (login, place) = split_login(base);
        let mut parameters = Self { is_ambiguous: place.contains('@'), ..Self::default() };

        let (user, password) = login.split_once(':').unwrap_or((login, ""));
        let (hosts, database) = place.split_once('/').unwrap_or((place, ""));
        let (names, ports): (Vec<_>, Vec<_>) = hosts.split(',').map(split_port).unzip();
        for (key, value) in [
            ("user", user),
            ("password", password),
            ("dbname", database),
            ("host", &names.join(",")),
            ("port", &ports.join(",")),
        ] {
            parameters.set(key, value);
        }
        parameters.take_query(query, login.is_empty())?;

        for (key, value) in USED.into_iter().filter_map(|(key, name)| Some((key, variable(name)?))) {
            if key == "password" {
                parameters.password.get_or_insert(value.into_bytes());
            } else if !value.is_empty() {
                parameters.values.entry(key).or_insert(value);
            }
        }
        Ok(parameters)
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.values.get(key).map(String::as_str)
    }

    fn take_query(&mut self, query: &str, lacks_login: bool) -> Result<()> {
        let mut follows_password = false;
        for (pair, number) in query.split('&').filter(|pair| !pair.is_empty()).zip(1..) {
            let (key, value) = pair.split_once('=').filter(|(key, _)| is_key(key)).context(MALFORMED)?;
            match USED.iter().find(|(used, _)| *used == key) {
                Some((key, _)) => self.set(key, value),
                None if key == "ssl" && value == "true" => _ = self.values.entry("sslmode").or_insert("require".into()),
                None if NEEDLESS.contains(&key) => {}
                // An unknown key may be the tail of a password that was not encoded.
                None if follows_password => tracing::warn!("the database URL's parameter number {number} is not used"),
                None => {
                    ensure!(!(lacks_login && value.contains('@')), MALFORMED);
                    tracing::warn!("the database URL's parameter {key:?} is not used");
                }
            }
            follows_password |= key == "password";
        }
        Ok(())
    }

    /// An empty value, or a list of them, is none.
    fn set(&mut self, key: &'static str, encoded: &str) {
        let decoded = percent_decode_str(encoded);
        match key {
            "password" if !encoded.is_empty() => self.password = Some(decoded.collect()),
            _ if encoded.trim_matches(',').is_empty() => {}
            _ => _ = self.values.insert(key, decoded.decode_utf8_lossy().into_owned()),
        }
    }
}

fn is_key(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|letter| letter.is_ascii_alphabetic() || letter == '_')
}

/// The query begins at the first `?` that a key follows, or that ends the URL. Others are in the password.
fn split_query(text: &str) -> (&str, &str) {
    let begins_query = |&(at, _): &(usize, _)| {
        let query = &text[at + 1..];
        query.is_empty() || query.split_once('=').is_some_and(|(key, _)| is_key(key))
    };
    text.match_indices('?').find(begins_query).map_or((text, ""), |(at, _)| (&text[..at], &text[at + 1..]))
}

/// The login ends at an `@`: the last before the path that follows the first.
fn split_login(base: &str) -> (&str, &str) {
    let Some(first) = base.find('@') else { return ("", base) };
    let path = base[first..].find('/').map_or(base.len(), |slash| first + slash);
    let at = base[..path].rfind('@').unwrap_or(first);
    (&base[..at], &base[at + 1..])
}

/// `host`, `host:port`, or the same with an IPv6 address in brackets.
fn split_port(host: &str) -> (&str, &str) {
    match host.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        Some((address, port)) => (address, port.strip_prefix(':').unwrap_or(port)),
        None => host.split_once(':').unwrap_or((host, "")),
    }
}
