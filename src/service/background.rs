//! Work that goes on for as long as the process lives.

use std::thread::Thread;
use std::time::Duration;

use crate::error::Result;
use crate::graph;

/// How often it looks for more, which other replicas may bring too.
const POLL: Duration = Duration::from_millis(200);
const AFTER_A_FAULT: Duration = Duration::from_secs(3);

/// Does a round of work again and again on a thread of its own: at once if it says there is more, or else after a pause.
pub fn repeat(name: &'static str, mut round: impl FnMut() -> Result<bool> + Send + 'static) -> Result<Thread> {
    let thread = std::thread::Builder::new().name(name.into()).spawn(move || {
        graph::give_way();
        loop {
            match round() {
                Ok(true) => {}
                Ok(false) => std::thread::park_timeout(POLL),
                Err(error) => {
                    log::error!("{name}: {error}");
                    std::thread::sleep(AFTER_A_FAULT);
                }
            }
        }
    });
    Ok(thread?.thread().clone())
}
