//! A bound on how many callers do something at once.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::error::{Error, Result};

/// How many may wait, and for how long. Each holds a thread meanwhile.
const QUEUE: usize = 32;
const PATIENCE: Duration = Duration::from_secs(5);

pub struct Gate {
    /// Those inside, and those waiting.
    count: Mutex<(usize, usize)>,
    freed: Condvar,
    room: usize,
}

/// Gives its place back when dropped.
pub struct Pass<'a>(&'a Gate);

impl Gate {
    pub fn new(room: usize) -> Self {
        Self { count: Mutex::default(), freed: Condvar::new(), room }
    }

    /// Waits a little for a place. `what` names, in the plural, the things that it bounds.
    pub fn enter(&self, what: &str) -> Result<Pass<'_>> {
        let mut count = self.count.lock().unwrap_or_else(PoisonError::into_inner);
        if count.1 < QUEUE {
            count.1 += 1;
            let waited = self.freed.wait_timeout_while(count, PATIENCE, |count| count.0 >= self.room);
            count = waited.unwrap_or_else(PoisonError::into_inner).0;
            count.1 -= 1;
        }
        if count.0 >= self.room {
            return Err(Error::Busy(format!(
                "{} {what} are running, which is the limit; try again shortly",
                self.room
            )));
        }
        count.0 += 1;
        Ok(Pass(self))
    }
}

impl Drop for Pass<'_> {
    fn drop(&mut self) {
        self.0.count.lock().unwrap_or_else(PoisonError::into_inner).0 -= 1;
        self.0.freed.notify_one();
    }
}
