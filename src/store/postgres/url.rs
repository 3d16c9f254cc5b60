//! A database URL, as libpq and managed databases write them.
//!
//! No error or log here repeats the URL, since it may hold a password.

use std::collections::HashMap;
use std::fmt;
use std::net::IpAddr;
use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use percent_encoding::percent_decode_str;
use tokio_postgres::Config;
use tokio_postgres::config::{Host, SslMode, TargetSessionAttrs};

/// The parameters that tokio-postgres reads as we want them read.
const PASSED_ON: [&str; 9] =
    ["user", "password", "dbname", "host", "port", "options", "application_name", "channel_binding", "sslnegotiation"];

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

pub(crate) struct Url {
    /// One for each host, so that a host that hangs does not keep us from the next.
    pub(super) hosts: Vec<Config>,
    pub(super) connect_timeout: Duration,
    pub(super) tls: Tls,
}

#[derive(Debug, PartialEq)]
pub(super) struct Tls {
    pub root_file: Option<String>,
    pub identity_files: Option<(String, String)>,
    /// False for `verify-ca`.
    pub checks_name: bool,
}

impl Url {
    pub fn parse(url: &str) -> Result<Self> {
        let (base, query) = url.rsplit_once('?').unwrap_or((url, ""));
        let pairs = query.split('&').filter(|pair| !pair.is_empty()).map(|pair| pair.split_once('='));
        let malformed = || {
            anyhow!(
                "the URL is malformed; write postgres://USER:PASSWORD@HOST:PORT/DATABASE, and percent-encode the password"
            )
        };
        // A key with other characters is the tail of a password that was not encoded.
        let is_key = |key: &str| key.chars().all(|letter| letter.is_ascii_alphabetic() || letter == '_');
        let pairs =
            pairs.map(|pair| pair.filter(|(key, _)| is_key(key))).collect::<Option<Vec<_>>>().ok_or_else(malformed)?;
        let (passed, ours): (Vec<_>, Vec<_>) = pairs.into_iter().partition(|(key, _)| PASSED_ON.contains(key));
        let passed: Vec<_> = passed.iter().map(|(key, value)| format!("{key}={value}")).collect();
        let all: Config = format!("{base}?{}", passed.join("&")).parse().map_err(|_| malformed())?;
        ensure!(!all.get_hosts().is_empty(), "the URL names no host");

        let mut ours: HashMap<_, _> =
            ours.into_iter().map(|(key, value)| (key, percent_decode_str(value).decode_utf8_lossy())).collect();
        let mut take = |key: &str| {
            ours.remove(key).map(String::from).or_else(|| std::env::var(format!("PG{}", key.to_uppercase())).ok())
        };
        let mode = take("sslmode").or_else(|| take("ssl").filter(|ssl| ssl == "true").map(|_| "require".to_owned()));
        let tls = Tls {
            root_file: take("sslrootcert").filter(|file| file != "system"),
            identity_files: take("sslcert").zip(take("sslkey")),
            checks_name: mode.as_deref() != Some("verify-ca"),
        };
        let seconds =
            take("connect_timeout").and_then(|seconds| seconds.parse::<u16>().ok()).filter(|&seconds| seconds > 0);
        let password = all.get_password().map(<[u8]>::to_vec).or_else(|| take("password").map(String::into_bytes));
        for key in ours.keys().filter(|&&key| key != "target_session_attrs") {
            tracing::warn!("the database URL's parameter {key:?} is not used");
        }

        let ports =
            all.get_ports().iter().copied().chain(std::iter::repeat(all.get_ports().last().copied().unwrap_or(5432)));
        let for_host = |(host, port)| for_host(&all, host, port, mode.as_deref(), password.as_deref());
        let hosts = all.get_hosts().iter().zip(ports).map(for_host).collect::<Result<_>>()?;
        Ok(Self {
            hosts,
            connect_timeout: seconds.map_or(CONNECT_TIMEOUT, |seconds| Duration::from_secs(seconds.into())),
            tls,
        })
    }
}

fn for_host(all: &Config, host: &Host, port: u16, mode: Option<&str>, password: Option<&[u8]>) -> Result<Config> {
    let mut one = Config::new();
    let (name, is_socket) = (host_name(host), !matches!(host, Host::Tcp(_)));
    let is_local =
        is_socket || name == "localhost" || name.parse::<IpAddr>().is_ok_and(|address| address.is_loopback());
    one.ssl_mode(match mode.unwrap_or("prefer") {
        "disable" => SslMode::Disable,
        "allow" | "prefer" if is_local => SslMode::Disable,
        "allow" | "prefer" => SslMode::Prefer,
        "require" | "verify-ca" | "verify-full" if is_socket => SslMode::Disable,
        "require" | "verify-ca" | "verify-full" => SslMode::Require,
        _ => bail!("the URL's sslmode must be disable, prefer, require, verify-ca or verify-full"),
    });
    one.host(name).port(port).target_session_attrs(TargetSessionAttrs::ReadWrite);
    one.application_name(all.get_application_name().unwrap_or("dueline"));
    one.channel_binding(all.get_channel_binding()).ssl_negotiation(all.get_ssl_negotiation());
    one.keepalives_idle(Duration::from_secs(30));
    all.get_user().map(|user| one.user(user));
    all.get_dbname().map(|name| one.dbname(name));
    all.get_options().map(|options| one.options(options));
    password.map(|password| one.password(password));
    Ok(one)
}

fn host_name(host: &Host) -> String {
    match host {
        Host::Tcp(name) => name.clone(),
        #[cfg(unix)]
        Host::Unix(folder) => folder.display().to_string(),
    }
}

/// The hosts and the database, without the login.
impl fmt::Display for Url {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hosts = self.hosts.iter().flat_map(|one| one.get_hosts().iter().zip(one.get_ports()));
        let hosts: Vec<_> = hosts.map(|(host, port)| format!("{}:{port}", host_name(host))).collect();
        write!(formatter, "postgres://{}/{}", hosts.join(","), self.hosts[0].get_dbname().unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_what_managed_databases_hand_out() {
        for (query, mode) in [
            ("sslmode=verify-full&sslrootcert=system", SslMode::Require),
            ("sslmode=require&channel_binding=require&options=endpoint%3Dep-1", SslMode::Require),
            ("ssl=true&pgbouncer=true&target_session_attrs=primary&gssencmode=disable", SslMode::Require),
            ("", SslMode::Prefer),
            ("sslmode=disable", SslMode::Disable),
        ] {
            let url =
                Url::parse(&format!("postgresql://shop:s%40c%3Fret@a.example,b.example:6543/plant?{query}")).unwrap();
            assert_eq!(url.to_string(), "postgres://a.example:5432,b.example:6543/plant");
            assert_eq!((url.hosts[1].get_ssl_mode(), url.hosts[1].get_password()), (mode, Some(&b"s@c?ret"[..])));
        }
        let url = Url::parse("postgres://db.example/plant?user=a%40b&sslmode=verify-ca&sslrootcert=%2Fca.pem").unwrap();
        assert_eq!(url.tls, Tls { root_file: Some("/ca.pem".into()), identity_files: None, checks_name: false });
    }

    #[test]
    fn an_error_does_not_repeat_the_password() {
        for url in [
            "postgres://u:secret@h:port/d",
            "postgres://u:secret@/d",
            "postgres://u:1?secret@h/d",
            "postgres://u:secret@h/d?sslmode=secret",
        ] {
            assert!(!format!("{:#}", Url::parse(url).err().unwrap()).contains("secret"));
        }
    }
}
