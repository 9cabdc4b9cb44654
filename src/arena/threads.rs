//! Numbered tasks on several threads, whose results are taken in the order of their numbers.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use crate::search::Searcher;

/// Each of `jobs` threads makes a worker, which does one task after another.
/// `take` says whether it wants more results.
pub fn in_order<T: Send, W: FnMut(usize) -> anyhow::Result<T>>(
    tasks: Range<usize>,
    jobs: usize,
    new_worker: impl Fn() -> anyhow::Result<W> + Sync,
    mut take: impl FnMut(T) -> anyhow::Result<bool>,
) -> anyhow::Result<()> {
    let (next, end) = (AtomicUsize::new(tasks.start), tasks.end);
    let work = |sender: &mpsc::Sender<_>| {
        let mut worker = new_worker()?;
        loop {
            let task = next.fetch_add(1, Ordering::Relaxed);
            if task >= end || sender.send(Ok((task, worker(task)?))).is_err() {
                return anyhow::Ok(());
            }
        }
    };
    thread::scope(|scope| {
        // Workers stop when they find the receiver gone, whichever way this closure is left.
        let (sender, finished) = mpsc::channel();
        for _ in 0..jobs.min(tasks.len()) {
            let sender = sender.clone();
            thread::Builder::new().stack_size(Searcher::STACK_BYTES).spawn_scoped(scope, move || {
                if let Err(error) = work(&sender) {
                    let _ = sender.send(Err(error));
                }
            })?;
        }
        drop(sender);
        let mut waiting = BTreeMap::new();
        for task in tasks {
            let result = loop {
                match waiting.remove(&task) {
                    Some(result) => break result,
                    None => waiting.extend([finished.recv()??]),
                }
            };
            if !take(result)? {
                break;
            }
        }
        Ok(())
    })
}
