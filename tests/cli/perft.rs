use crate::support::run;

#[test]
fn prints_only_the_count() {
    assert_eq!(run(&["perft", "3"]).succeeds().stdout, "25470\n");
    let most_moves = "R8/2K1S1SSk/4B4/9/9/9/9/9/1L1L1L3 b RBGSNLP3g3n17p 1";
    assert_eq!(run(&["perft", "1", "--sfen", most_moves]).succeeds().stdout, "593\n");
}

#[test]
fn a_bad_position_is_named() {
    run(&["perft", "1", "--sfen", "9/9 b -"]).fails_with("nine ranks");
}
