//! What the front end and the engine's thread share about one search.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

use crate::search::Signals;

#[derive(Default)]
pub struct Control {
    pub signals: Signals,
    /// Neither stopped nor answered.
    running: AtomicBool,
    /// The answer must wait.
    held: Mutex<bool>,
    released: Condvar,
}

impl Control {
    pub fn new(held: bool) -> Control {
        Control { running: true.into(), held: held.into(), ..Control::default() }
    }

    pub fn idle() -> Control {
        Control::default()
    }

    pub fn is_running(&self) -> bool {
        self.running.load(Ordering::SeqCst)
    }

    pub fn stop(&self) {
        self.running.store(false, Ordering::SeqCst);
        self.signals.stop();
        self.release();
    }

    pub fn release(&self) {
        *self.held.lock().unwrap_or_else(PoisonError::into_inner) = false;
        self.released.notify_all();
    }

    /// Returns when the answer may be given.
    pub fn wait_to_answer(&self) {
        let held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        drop(self.released.wait_while(held, |held| *held));
        self.running.store(false, Ordering::SeqCst);
    }
}
