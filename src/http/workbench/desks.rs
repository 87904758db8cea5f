//! The conversions that people have open. They live in this process only, and not for long.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::convert::desk::Desk;

const IDLE: Duration = Duration::from_secs(2 * 3600);
const FOR_EACH_KEY: usize = 8;

struct Open {
    id: String,
    /// The id of a key.
    owner: String,
    used: Instant,
    desk: Arc<Desk>,
}

/// The latest last.
#[derive(Default)]
pub struct Desks(Mutex<Vec<Open>>);

impl Desks {
    fn in_use(&self) -> MutexGuard<'_, Vec<Open>> {
        let mut open = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        open.retain(|open| open.used.elapsed() < IDLE);
        open
    }

    pub fn put(&self, owner: &str, id: &str, desk: Desk) {
        let mut open = self.in_use();
        open.retain(|open| open.id != id);
        let own: Vec<_> = (0..open.len()).filter(|at| open[*at].owner == owner).collect();
        if own.len() >= FOR_EACH_KEY {
            open.remove(own[0]);
        }
        open.push(Open { id: id.into(), owner: owner.into(), used: Instant::now(), desk: Arc::new(desk) });
    }

    pub fn get(&self, owner: &str, id: &str) -> Option<Arc<Desk>> {
        let mut open = self.in_use();
        let found = open.iter_mut().find(|open| open.id == id && open.owner == owner)?;
        found.used = Instant::now();
        Some(found.desk.clone())
    }

    pub fn remove(&self, owner: &str, id: &str) {
        self.in_use().retain(|open| open.id != id || open.owner != owner);
    }

    /// Ids and desks, the latest first.
    pub fn of(&self, owner: &str) -> Vec<(String, Arc<Desk>)> {
        let open = self.in_use();
        open.iter().rev().filter(|open| open.owner == owner).map(|open| (open.id.clone(), open.desk.clone())).collect()
    }
}
