//! Where a daemon gets the present from.

use std::sync::Arc;
use std::time::SystemTime;

#[derive(Clone)]
pub(crate) struct Clock(Arc<dyn Fn() -> SystemTime + Send + Sync>);

impl Clock {
    pub fn new(read: impl Fn() -> SystemTime + Send + Sync + 'static) -> Self {
        Self(Arc::new(read))
    }

    pub fn system() -> Self {
        Self::new(SystemTime::now)
    }

    pub fn now(&self) -> SystemTime {
        (self.0)()
    }

    /// The present in Unix seconds.
    pub fn seconds(&self) -> i64 {
        prost_types::Timestamp::from(self.now()).seconds
    }
}
