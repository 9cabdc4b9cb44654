//! Black-box tests of the `engine` binary. They need nothing outside the package.

mod convert;
mod mate;
mod perft;
mod support;
