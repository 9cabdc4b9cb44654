//! What Ctrl-C does during long work.

use std::sync::OnceLock;

use super::note;

pub const RUN_AGAIN: &str = "Run the same command again to go on.";
/// The status that a shell gives a program ended by Ctrl-C.
const INTERRUPTED: i32 = 130;

static LATER_ADVICE: OnceLock<&str> = OnceLock::new();

/// For the last part of the work, which is not to be resumed.
pub fn advise_instead(advice: &'static str) {
    let _ = LATER_ADVICE.set(advice);
}

/// From now on Ctrl-C ends the program with `advice`. The first advice given stays.
pub fn advise(advice: &'static str) {
    let _ = ctrlc::set_handler(move || {
        note(format_args!("\nInterrupted. {}", LATER_ADVICE.get().unwrap_or(&advice)));
        std::process::exit(INTERRUPTED);
    });
}

/// From now on each Ctrl-C says the next of `words` and calls `step`. One more than there are words ends the program.
pub fn in_steps(words: &'static [&'static str], step: impl Fn() + Send + 'static) {
    let mut words = words.iter();
    let _ = ctrlc::set_handler(move || {
        let Some(word) = words.next() else { std::process::exit(INTERRUPTED) };
        step();
        note(format_args!("\n{word}"));
    });
}
