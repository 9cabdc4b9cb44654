//! Every subcommand treats the paths that it writes alike.

use std::fs;

use crate::support::run_in;

/// Each ends with the flag of an output.
const WRITERS: [&str; 7] = [
    "book --kifu game.usi --min-games 1 --out",
    "analyze game.usi --model material --nodes 50 --kif",
    "analyze game.usi --model material --nodes 50 --html",
    "explain --model material --sfen startpos --html",
    "play --model material --out",
    "selfplay --model material --opponent material --games 1 --nodes 50 --max-moves 40 --report",
    "convert game.usi --to csa --out",
];

#[test]
fn a_missing_folder_is_made_and_an_impossible_one_stops_the_work() {
    for writer in WRITERS {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("game.usi"), "startpos moves 7g7f 3c3d\n").unwrap();
        let write_to = |path| run_in(folder.path(), &writer.split(' ').chain([path]).collect::<Vec<_>>());
        assert_eq!(write_to("game.usi/result").fails_with("game.usi/result").stdout, "", "{writer}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "{writer}");
        write_to("new/deeper/result").succeeds();
        assert!(folder.path().join("new/deeper/result").exists(), "{writer}");
    }
}
