//! What the engine asks of the operating system and the processor.

pub mod cpu;
pub mod files;
pub mod memory;
