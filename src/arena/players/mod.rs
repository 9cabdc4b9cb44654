//! Who plays: this engine, or another program.

pub(super) mod contestant;
pub(super) mod external;
pub(super) mod player;
pub(super) mod process;
pub(super) mod program;
