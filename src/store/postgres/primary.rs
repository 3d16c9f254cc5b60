//! Finding the server that takes writes, and keeping all connections on it.

use std::net::IpAddr;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use tokio::time::timeout;
use tokio_postgres::error::SqlState;
use tokio_postgres_rustls::MakeRustlsConnect;
use tokio_util::sync::CancellationToken;

use super::connection::Connection;
use super::failure::Failure;
use super::{Url, tls};
use crate::lock::lock;

pub(super) struct Dialer {
    url: Url,
    tls: MakeRustlsConnect,
    primary: Mutex<Option<Primary>>,
    /// Set once it is proven that a connection keeps its session, as it does not behind a pooler.
    pub has_sessions: AtomicBool,
    /// One search at a time.
    searching: tokio::sync::Mutex<()>,
    /// How many probes have been committed and replicated.
    pub good_probes: tokio::sync::watch::Sender<u64>,
}

#[derive(Clone)]
struct Primary {
    server: Server,
    deposed: CancellationToken,
}

/// One of the URL's hosts, at one of its addresses. A socket has none.
#[derive(Clone, Copy, PartialEq)]
struct Server {
    host: usize,
    address: Option<IpAddr>,
}

impl Dialer {
    pub fn new(url: Url) -> anyhow::Result<Self> {
        Ok(Self {
            tls: tls::connector(&url.tls)?,
            url,
            primary: Mutex::default(),
            has_sessions: AtomicBool::new(false),
            searching: tokio::sync::Mutex::default(),
            good_probes: tokio::sync::watch::Sender::new(0),
        })
    }

    pub async fn connect(&self) -> Result<Connection, Failure> {
        let mut tried = None;
        if let Some(primary) = self.primary() {
            match self.connect_to(&primary).await {
                // A server that is full or refuses the login is the primary all the same.
                Err(failure) if failure.code.is_none() || failure.is(&SqlState::CANNOT_CONNECT_NOW) => {
                    tried = Some(primary.server);
                }
                outcome => return outcome,
            }
        }
        let _searching = self.searching.lock().await;
        match self.primary().filter(|primary| Some(primary.server) != tried) {
            Some(found_meanwhile) => self.connect_to(&found_meanwhile).await,
            None => self.search(tried).await,
        }
    }

    fn primary(&self) -> Option<Primary> {
        lock(&self.primary).clone().filter(|primary| !primary.deposed.is_cancelled())
    }

    /// Tries every address of every host, each with a time limit of its own. `suspect` comes last.
    async fn search(&self, suspect: Option<Server>) -> Result<Connection, Failure> {
        let count = self.url.hosts.len();
        let mut failures = Vec::new();
        let first = suspect.map_or(0, |suspect| suspect.host + 1);
        for host in (first..first + count).map(|host| host % count) {
            let mut servers = self.servers_of(host).await.unwrap_or_else(|failure| {
                failures.push(failure);
                Vec::new()
            });
            servers.sort_by_key(|&server| Some(server) == suspect);
            for server in servers {
                let known = self.primary().filter(|known| known.server == server);
                let primary = known.unwrap_or(Primary { server, deposed: CancellationToken::new() });
                match self.connect_to(&primary).await {
                    Ok(connection) => {
                        self.follow(primary);
                        return Ok(connection);
                    }
                    Err(failure) => failures.push(failure),
                }
            }
        }
        let mut messages: Vec<_> = failures.iter().map(|failure| failure.message.as_str()).collect();
        messages.dedup();
        Err(Failure {
            is_transient: failures.iter().all(|it| it.is_transient),
            ..Failure::transient(messages.join("; "))
        })
    }

    fn follow(&self, primary: Primary) {
        let server = primary.server;
        if let Some(old) = lock(&self.primary).replace(primary).filter(|old| old.server != server) {
            tracing::info!("the database has a new primary: host {} of the URL", server.host + 1);
            old.deposed.cancel();
        }
    }

    async fn servers_of(&self, host: usize) -> Result<Vec<Server>, Failure> {
        let Some(name) = self.url.hosts[host].name_to_look_up() else {
            return Ok(vec![Server { host, address: None }]);
        };
        let found = timeout(self.url.connect_timeout, tokio::net::lookup_host((name, 0))).await;
        let Ok(Ok(addresses)) = found else { return Err(Failure::transient("the host's name cannot be looked up")) };
        Ok(addresses.map(|address| Server { host, address: Some(address.ip()) }).collect())
    }

    async fn connect_to(&self, Primary { server, deposed }: &Primary) -> Result<Connection, Failure> {
        let mut config = self.url.hosts[server.host].config.clone();
        if let Some(address) = server.address {
            config.hostaddr(address);
        }
        let open = async {
            let mut connection = Connection::open(&config, self.tls.clone(), deposed.clone()).await?;
            if self.has_sessions.load(Relaxed) {
                connection.keep_plans().await?;
            }
            Ok(connection)
        };
        timeout(self.url.connect_timeout, open)
            .await
            .unwrap_or_else(|_| Err(Failure::transient("the database does not answer")))
    }
}
