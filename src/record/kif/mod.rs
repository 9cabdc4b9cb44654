//! KIF and KI2, which differ only in how they write moves, and BOD, which has none.

mod ending;
mod header;
mod line;
mod read;
mod write;

pub use ending::statement;
pub use line::recognises;
pub use read::read;
pub use write::{UTF8_DECLARATION, to_cp932, write};
