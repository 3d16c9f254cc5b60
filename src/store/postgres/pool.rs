//! A few connections, of which only those that ended well are used again.
//!
//! After a timeout or a cancelled call, a connection may be within a transaction or on a dead
//! host. General pools hand such a one out again; here it is closed unless it is given back.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::{Semaphore, SemaphorePermit};
use tokio_postgres::Row;

use super::connection::{Connection, Dialer, Params, STEP_TIMEOUT, within};
use crate::store::{Error, Result};

pub(super) struct Pool {
    dialer: Arc<Dialer>,
    places: Semaphore,
    idle: Mutex<Vec<Connection>>,
}

pub(super) struct Lease<'a> {
    pool: &'a Pool,
    connection: Connection,
    _place: SemaphorePermit<'a>,
}

impl Pool {
    pub fn new(dialer: Arc<Dialer>, size: usize) -> Self {
        Self { dialer, places: Semaphore::new(size), idle: Mutex::default() }
    }

    pub async fn lease(&self) -> Result<Lease<'_>> {
        let place = async { self.places.acquire().await.map_err(|error| Error::Unavailable(error.to_string())) };
        let place = within(STEP_TIMEOUT, place).await?;
        let idle = std::iter::from_fn(|| self.idle().pop()).find(|connection| !connection.client.is_closed());
        let connection = match idle {
            Some(connection) => connection,
            None => self.dialer.connect().await?,
        };
        Ok(Lease { pool: self, connection, _place: place })
    }

    /// One statement, as a transaction of its own.
    pub async fn query(&self, sql: &'static str, params: Params<'_>) -> Result<Vec<Row>> {
        let mut lease = self.lease().await?;
        let rows = lease.query(sql, params).await.inspect_err(|_| self.distrust())?;
        lease.give_back();
        Ok(rows)
    }

    /// One connection has failed, so the idle ones are probably dead too.
    pub fn distrust(&self) {
        self.idle().clear();
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Connection>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Lease<'_> {
    pub fn give_back(self) {
        self.pool.idle().push(self.connection);
    }
}

impl Deref for Lease<'_> {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.connection
    }
}

impl DerefMut for Lease<'_> {
    fn deref_mut(&mut self) -> &mut Connection {
        &mut self.connection
    }
}
