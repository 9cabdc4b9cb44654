//! What the engine asks of the operating system, the processor and a cluster.

pub mod cpu;
pub mod files;
pub mod floats;
pub mod language;
pub mod lock;
pub mod memory;
mod messages;
pub mod register;
pub mod shard;
pub mod simd;
pub mod text;
pub mod wide;
