//! Tests against outside truth in `../shared`, which is not part of the project.
//! They are ignored by default: run `cargo test --test shared -- --ignored`.

mod faults;
mod mate;
mod network;
mod records;
mod rules;

use std::path::{Path, PathBuf};

fn shared(relative: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(relative);
    assert!(path.exists(), "{} is missing", path.to_string_lossy());
    path
}

fn shared_text(relative: &str) -> String {
    std::fs::read_to_string(shared(relative)).unwrap()
}
