//! A database URL, as libpq reads it and managed databases write it.
//!
//! No error or log here repeats the URL, since it may hold a password.

mod parameters;
mod password_file;
#[cfg(test)]
mod tests;

use std::fmt;
use std::net::IpAddr;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use tokio_postgres::Config;
use tokio_postgres::config::{ChannelBinding, SslMode, SslNegotiation, TargetSessionAttrs};

use parameters::Parameters;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

/// A connection whose peer is gone is given up after this long. One that only waits is kept.
const DEAD_PEER: Duration = Duration::from_secs(10);

pub(crate) struct Url {
    pub(super) hosts: Vec<Host>,
    /// The time limit for connecting to one address of one host.
    pub(super) connect_timeout: Duration,
    pub(super) tls: Tls,
    /// The URL without its login, for logs and errors.
    shown: String,
}

pub(super) struct Host {
    name: String,
    pub config: Config,
}

#[derive(Debug, PartialEq)]
pub(super) struct Tls {
    pub root_file: Option<String>,
    pub identity_files: Option<(String, String)>,
    /// False for `verify-ca`.
    pub checks_name: bool,
}

impl Host {
    /// `None` for a socket, and for a host whose address is given.
    pub fn name_to_look_up(&self) -> Option<&str> {
        let is_socket = self.name.starts_with('/');
        let has_address = !self.config.get_hostaddrs().is_empty();
        if is_socket || has_address { None } else { Some(&self.name) }
    }
}

impl Url {
    pub fn parse(url: &str) -> Result<Self> {
        Self::from_parameters(&Parameters::parse(url, |variable| std::env::var(variable).ok())?)
    }

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        let list = |key| parameters.get(key).map_or(Vec::new(), |list| list.split(',').collect());
        let (names, addresses, ports) = (list("host"), list("hostaddr"), list("port"));
        let count = names.len().max(addresses.len()).max(1);
        ensure!(
            ports.len() <= 1 || ports.len() == count,
            "the URL must have one port for all its hosts, or one for each"
        );
        let mut hosts = Vec::new();
        for at in 0..count {
            let [name, address] = [&names, &addresses].map(|list| list.get(at).copied().filter(|it| !it.is_empty()));
            let port = ports.get(at).or(ports.first()).copied().filter(|port| !port.is_empty());
            hosts.push(host(parameters, name.or(address).unwrap_or(default_host()), address, port)?);
        }

        let places: Vec<_> = hosts.iter().map(|host| format!("{}:{}", host.name, host.config.get_ports()[0])).collect();
        let place = format!("{}/{}", places.join(","), parameters.get("dbname").unwrap_or_default());
        let seconds = parameters.get("connect_timeout").and_then(|seconds| seconds.parse::<u16>().ok());
        let owned = |key| parameters.get(key).map(str::to_owned);
        Ok(Self {
            hosts,
            connect_timeout: seconds.filter(|&it| it > 0).map_or(CONNECT_TIMEOUT, |it| Duration::from_secs(it.into())),
            tls: Tls {
                root_file: owned("sslrootcert").filter(|file| file != "system"),
                identity_files: owned("sslcert").zip(owned("sslkey")),
                checks_name: parameters.get("sslmode") != Some("verify-ca"),
            },
            shown: format!("postgres://{}", if parameters.is_ambiguous { "…" } else { &place }),
        })
    }
}

/// The socket's folder: where Debian and Red Hat put it, or else where PostgreSQL itself does.
fn default_host() -> &'static str {
    const DEBIAN_SOCKETS: &str = "/var/run/postgresql";
    if cfg!(windows) {
        "localhost"
    } else if Path::new(DEBIAN_SOCKETS).exists() {
        DEBIAN_SOCKETS
    } else {
        "/tmp"
    }
}

fn host(parameters: &Parameters, name: &str, address: Option<&str>, port: Option<&str>) -> Result<Host> {
    let mut config = Config::new();
    let port = port.map_or(Ok(5432), str::parse).ok().context(parameters::MALFORMED)?;
    config.host(name).port(port).target_session_attrs(TargetSessionAttrs::ReadWrite);
    if let Some(address) = address {
        config.hostaddr(address.parse().ok().context("the URL's hostaddr must be an IP address")?);
    }
    config.keepalives_idle(DEAD_PEER / 2).keepalives_interval(DEAD_PEER / 10).tcp_user_timeout(DEAD_PEER);
    config.ssl_mode(ssl_mode(parameters.get("sslmode"), address.unwrap_or(name))?);
    config.channel_binding(match parameters.get("channel_binding") {
        Some("disable") => ChannelBinding::Disable,
        None | Some("prefer") => ChannelBinding::Prefer,
        Some("require") => ChannelBinding::Require,
        Some(_) => bail!("the URL's channel_binding must be disable, prefer or require"),
    });
    config.ssl_negotiation(match parameters.get("sslnegotiation") {
        None | Some("postgres") => SslNegotiation::Postgres,
        Some("direct") => SslNegotiation::Direct,
        Some(_) => bail!("the URL's sslnegotiation must be postgres or direct"),
    });
    config.application_name(parameters.get("application_name").unwrap_or("dueline"));
    if let Some(user) = parameters.get("user") {
        config.user(user);
    }
    if let Some(database) = parameters.get("dbname") {
        config.dbname(database);
    }
    if let Some(options) = parameters.get("options") {
        config.options(options);
    }
    if let Some(password) = parameters.password.clone().or_else(|| password_file::look_up(parameters, name, port)) {
        config.password(password);
    }
    Ok(Host { name: name.to_owned(), config })
}

fn ssl_mode(mode: Option<&str>, host: &str) -> Result<SslMode> {
    let is_socket = host.starts_with('/');
    let is_local =
        is_socket || host == "localhost" || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback());
    Ok(match mode.unwrap_or("prefer") {
        "disable" => SslMode::Disable,
        "allow" | "prefer" if is_local => SslMode::Disable,
        "allow" | "prefer" => SslMode::Prefer,
        "require" | "verify-ca" | "verify-full" if is_socket => SslMode::Disable,
        "require" | "verify-ca" | "verify-full" => SslMode::Require,
        _ => bail!("the URL's sslmode must be disable, prefer, require, verify-ca or verify-full"),
    })
}

/// The hosts and the database, without the login.
impl fmt::Display for Url {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.shown)
    }
}
