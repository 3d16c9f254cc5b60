//! A typed client for a running daemon.
//!
//! Every write carries a request id and the instance's uid, so the client can try it again when a
//! daemon or its store is away: it happens once, and never to a new instance of the same name.
//! Given several addresses, the client moves on when one fails.
//!
//! ```no_run
//! use dueline::client::{Client, Update};
//! use dueline::instance::{Job, Settings};
//!
//! # async fn example() -> Result<(), dueline::client::Error> {
//! let client = Client::new("127.0.0.1:7468")?;
//! let mill = client.create("mill", Settings::default(), vec![]).await?;
//! let added = mill.add(Job::new("shaft", 4, 6)).await?;
//! println!("shaft is {:?}", added.event.decisions[0].state);
//!
//! let mut watch = mill.watch();
//! loop {
//!     if let Update::Event(record) = watch.next().await? {
//!         println!("{:?}", record.event.decisions);
//!     }
//! }
//! # }
//! ```

mod answers;
mod connection;
mod error;
mod reads;
mod watch;
mod writes;

use std::sync::Arc;

pub use crate::proto::Info;
pub use answers::{JobReport, Plan, Record};
pub use connection::Config;
use connection::Connection;
pub use error::{Error, Refusal};
pub use watch::{Update, Watch};
pub use writes::Options;

/// The way to a daemon, or to several that share a store. Clones share their connections.
#[derive(Clone, Debug)]
pub struct Client {
    connection: Arc<Connection>,
}

/// One instance on a daemon. It stays tied to that instance, even if the name is created anew.
#[derive(Clone, Debug)]
pub struct Remote {
    connection: Arc<Connection>,
    info: Info,
}

impl Client {
    /// A client for `HOST:PORT` or a URL, with the default [`Config`]. It connects when first
    /// used, and must be made within a tokio runtime.
    ///
    /// # Errors
    ///
    /// If the address is malformed.
    pub fn new(address: &str) -> Result<Self, Error> {
        Self::with_config([address], Config::default())
    }

    /// A client for one daemon or more.
    ///
    /// # Errors
    ///
    /// If there is no address, or an address, the token or a certificate is malformed.
    pub fn with_config(addresses: impl IntoIterator<Item = impl AsRef<str>>, config: Config) -> Result<Self, Error> {
        Ok(Self { connection: Arc::new(Connection::new(addresses, config)?) })
    }

    pub(crate) fn remote(&self, info: Info) -> Remote {
        Remote { connection: Arc::clone(&self.connection), info }
    }
}

impl Remote {
    /// The instance as it was when this handle was made.
    pub fn info(&self) -> &Info {
        &self.info
    }
}
