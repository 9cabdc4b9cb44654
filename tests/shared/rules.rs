use musubi::shogi::{Move, Position, perft};

use crate::shared_text;

fn sorted(moves: impl IntoIterator<Item = Move>) -> Vec<Move> {
    let mut moves: Vec<Move> = moves.into_iter().collect();
    moves.sort();
    moves
}

#[test]
#[ignore = "needs ../shared"]
fn every_legal_move_and_check_matches() {
    let table = shared_text("rules/legal-moves.tsv");
    assert_eq!(table.lines().count(), 9988);
    for row in table.lines() {
        let columns: Vec<&str> = row.split('\t').collect();
        let position: Position = columns[0].parse().unwrap_or_else(|error| panic!("{}: {error}", columns[0]));
        let listed = |column: usize| sorted(columns[column].split_whitespace().map(|mv| mv.parse().unwrap()));
        assert_eq!(sorted(position.legal_moves()), listed(1), "{position}");
        assert_eq!(sorted(position.checking_moves()), listed(2), "{position}");
    }
}

#[test]
#[ignore = "slow"]
fn deep_perft_counts_match() {
    assert_eq!(perft(&Position::start(), 6), 547_581_517);
    let crowded = "l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w GR5pnsg 1";
    assert_eq!(perft(&crowded.parse().unwrap(), 4), 516_925_165);
}
