//! The engine as any front end sees it, free of any protocol.
//!
//! An [`Engine`] chooses moves on the caller's thread. A [`Background`] runs one on a thread of
//! its own, for front ends that must keep listening while it thinks.

mod background;
mod book;
mod go;
mod level;
mod mates;
mod options;
mod resources;
mod think;
mod variety;

pub use background::{Background, Event};
pub use book::{Book, BookDraft};
pub use go::{Go, TimeControl};
pub use level::Level;
pub use options::{OptionError, OptionKind, Options};
pub use resources::{Resources, Scaling};
pub use think::{Answer, Engine};
