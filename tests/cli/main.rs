//! Black-box tests of the `engine` binary. They need nothing outside the package.

mod app;
mod cluster;
mod command_line;
mod connect;
mod convert;
mod data;
mod external;
mod imitate;
mod improve;
mod learn;
mod mate;
mod network;
mod nn_bin;
mod outputs;
mod packed;
mod perft;
mod play;
mod reports;
mod review;
mod selfplay;
mod support;
mod usi;
mod verdict;
