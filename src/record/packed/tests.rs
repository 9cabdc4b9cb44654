use super::*;
use crate::record::{Game, RecordedMove, Termination};
use crate::shogi::testing::random_game;
use crate::shogi::{Handicap, Position};

/// Among them are handicaps, whose pieces are out of play.
fn games() -> impl Iterator<Item = Game> {
    (0..).zip(Handicap::all()).map(|(seed, handicap)| {
        let (mut game, played) =
            (Game::new(handicap.position()), random_game(handicap.position(), seed, 150));
        let scored = |(ply, &mv): (i16, _)| RecordedMove::new(mv, Some(RecordedScore(37 * ply - 900)));
        game.moves = (0..).zip(played.moves()).map(scored).collect();
        game.outcome = read_winner((seed % 3) as u8).unwrap();
        game.termination = Some(Termination::Declaration);
        game
    })
}

#[test]
fn the_start_position_has_its_published_codes() {
    for (dialect, expected) in [
        (Dialect::YaneuraOu, "58a451220ceb67227e9653221caf447824c22b119e53221ceb6f223e9651220c"),
        (Dialect::Apery, "58a449210cd757217e8e4d212caf427814c2ab109e4d212cd75f213e8e49210c"),
    ] {
        let packed = dialect.pack(&Position::start()).unwrap();
        assert_eq!(packed.0.map(|byte| format!("{byte:02x}")).concat(), expected);
    }
}

#[test]
fn games_come_back_whole_and_no_part_of_one_passes_for_a_game() {
    for (game, format) in games().zip([GameFormat::Hcpe3, GameFormat::Pack].into_iter().cycle()) {
        let mut bytes = Vec::new();
        format.write(&game, &mut bytes);
        assert_eq!(format.read(&mut &bytes[..]), Ok(game));
        for len in (0..bytes.len()).step_by(7) {
            assert_eq!(format.read(&mut &bytes[..len]), Err(PackedError::Truncated));
        }
    }
}

#[test]
fn positions_come_back_with_their_moves_scores_and_results() {
    for (game, format) in games().zip([PositionFormat::Psv, PositionFormat::Hcpe].into_iter().cycle()) {
        let mut bytes = Vec::new();
        let mut packer = Packer::new(PackedFormat::Positions(format), Unscored::Zero);
        packer.add(game.clone(), &mut bytes);
        packer.finish(&mut bytes);
        assert_eq!(bytes.len(), game.moves.len() * format.record_bytes());
        for (record, (position, recorded)) in bytes.chunks(format.record_bytes()).zip(game.replay()) {
            let read = format.read(record).unwrap();
            assert_eq!(read.position.key(), position.key());
            assert_eq!(
                (read.mv, Some(read.score), read.outcome),
                (Some(recorded.mv), recorded.score, game.outcome)
            );
        }
    }
}
