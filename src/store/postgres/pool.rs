//! A fixed number of connections.
//!
//! A commit that waits for the standby keeps its session on the server even if its socket is closed.
//! So a connection is never abandoned. If its user gives up, it keeps its place in the pool until the
//! server has answered, or it has failed, or later commits show that the standby is not the reason.

use std::ops::Deref;
use std::sync::{Arc, Mutex};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;

use super::connection::{Connection, ROUND_TRIP_TIMEOUT};
use super::failure::Failure;
use super::primary::Dialer;
use crate::lock::lock;

/// A connection that is still silent after so many later commits is closed.
const PROBES_TO_GIVE_UP: u64 = 3;

#[derive(Clone)]
pub(super) struct Pool {
    dialer: Arc<Dialer>,
    places: Arc<Semaphore>,
    idle: Arc<Mutex<Vec<Arc<Connection>>>>,
}

/// Dropping it rolls back, and gives the connection back.
pub(super) struct Lease {
    pool: Pool,
    connection: Arc<Connection>,
    place: Option<OwnedSemaphorePermit>,
}

impl Pool {
    pub fn new(dialer: Arc<Dialer>, size: usize) -> Self {
        Self { dialer, places: Arc::new(Semaphore::new(size)), idle: Arc::default() }
    }

    pub async fn lease(&self) -> Result<Lease, Failure> {
        let busy =
            |_| Failure::pending("all connections to the database are waiting; is its synchronous standby there?");
        let place = timeout(ROUND_TRIP_TIMEOUT, Arc::clone(&self.places).acquire_owned()).await.map_err(busy)?.ok();
        let idle = std::iter::from_fn(|| lock(&self.idle).pop()).find(|connection| connection.is_usable());
        let connection = match idle {
            Some(connection) => connection,
            None => Arc::new(self.dialer.connect().await?),
        };
        Ok(Lease { pool: self.clone(), connection, place })
    }
}

impl Lease {
    /// For a task that must end before the lease does.
    pub fn share(&self) -> Arc<Connection> {
        Arc::clone(&self.connection)
    }
}

impl Deref for Lease {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.connection
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let idle = Arc::clone(&self.pool.idle);
        let connection = Arc::clone(&self.connection);
        if connection.is_idle() {
            lock(&idle).push(connection);
        } else if let Ok(runtime) = tokio::runtime::Handle::try_current() {
            let place = self.place.take();
            let mut probes = self.pool.dialer.good_probes.subscribe();
            runtime.spawn(async move {
                let enough = *probes.borrow() + PROBES_TO_GIVE_UP;
                tokio::select! {
                    reset = connection.reset() => lock(&idle).extend(reset.ok().map(|()| Arc::clone(&connection))),
                    _ = async { probes.wait_for(|&good| good >= enough).await.is_ok() } => {}
                }
                drop(place);
            });
        }
    }
}
