use super::{ENDINGS, HEADER_KEYS, RATING_LABELS, SIGNS, date, may_declare, piece_code, summary};
use crate::record::text::one_line;
use crate::record::{Game, Outcome, Termination, comment};
use crate::shogi::{Color, Handicap, Move, Piece, Position, Square};

pub fn write(game: &Game) -> String {
    let mut lines = vec!["V2.2".to_owned()];
    write_headers(game, &mut lines);
    write_position(&game.start, &mut lines);
    lines.extend(comment::text_lines(game.comment.as_ref()).map(|line| format!("'*{line}")));
    for (position, recorded) in game.replay() {
        lines.push(move_text(&position, recorded.mv));
        lines.extend(recorded.time.map(|time| format!("T{}", time.seconds())));
        lines.extend(comment::floodgate_lines(recorded).map(|line| format!("'*{line}")));
    }
    write_ending(game, &mut lines);
    lines.join("\n") + "\n"
}

fn write_headers(game: &Game, lines: &mut Vec<String>) {
    let names = game.players.each_ref().map(|player| one_line(player.name.as_deref().unwrap_or_default()));
    lines.extend(Color::ALL.map(|color| format!("N{}{}", SIGNS[color], names[color])));
    for color in Color::ALL {
        if let Some(rating) = game.players[color].rating_beside_name() {
            lines.push(format!("'{}{}:{rating}", RATING_LABELS[color], names[color].replace(':', " ")));
        }
    }
    for (key, value) in &game.headers {
        let key = HEADER_KEYS.iter().find(|(_, kif)| kif == key).map_or(key.as_str(), |(csa, _)| csa);
        // Other headers, and dates that are none, go in comments, as shogi-server's do.
        let is_csa_key = key.bytes().all(|byte| byte.is_ascii_uppercase() || b"_+-".contains(&byte));
        let is_date = matches!(key, "START_TIME" | "END_TIME");
        let date = is_date.then(|| date::normalised(value)).flatten();
        let mark = if is_csa_key && is_date == date.is_some() { "$" } else { "'$" };
        let value = date.as_ref().unwrap_or(value);
        lines.push(format!("{mark}{}:{}", one_line(key).replace(':', " "), one_line(value)));
    }
}

fn write_position(position: &Position, lines: &mut Vec<String>) {
    if Handicap::of(position) == Some(Handicap::Even) {
        lines.push("PI".into());
    } else {
        let cell = |piece: Option<Piece>| {
            piece
                .map_or(" * ".into(), |piece| format!("{}{}", SIGNS[piece.color()], piece_code(piece.kind())))
        };
        for rank in 0..9 {
            let squares = (0..9).rev().filter_map(|file| Square::new(file, rank));
            let cells: String = squares.map(|square| cell(position.piece_at(square))).collect();
            lines.push(format!("P{}{cells}", rank + 1));
        }
        for color in Color::ALL.into_iter().filter(|&color| !position.hand(color).is_empty()) {
            let held = position.hand(color).iter();
            let held: String =
                held.map(|(kind, count)| format!("00{}", piece_code(kind)).repeat(count.into())).collect();
            lines.push(format!("P{}{held}", SIGNS[color]));
        }
    }
    lines.push(SIGNS[position.side_to_move()].into());
}

pub fn move_text(position: &Position, mv: Move) -> String {
    let digits = |square: Square| (square.file() + 1) * 10 + square.rank() + 1;
    let (sign, code) = (SIGNS[position.side_to_move()], piece_code(position.landed_piece(mv).kind()));
    format!("{sign}{:02}{}{code}", mv.from().map_or(0, digits), digits(mv.to()))
}

/// Other programs take the result from the `%` line alone, so a win always has one that gives the winner.
/// A summary line is added where that line does not tell the whole truth.
fn write_ending(game: &Game, lines: &mut Vec<String>) {
    let is_declaration = game.termination == Some(Termination::Declaration);
    // cshogi reads `%TSUMI` as a game without a winner.
    let exact = ENDINGS.word_for(game).filter(|_| game.termination != Some(Termination::Mate));
    let word = exact.or(match game.outcome {
        Outcome::Win(winner) if winner != game.final_mover() => Some("TORYO"),
        Outcome::Win(winner) => Some(["-ILLEGAL_ACTION", "+ILLEGAL_ACTION"][winner]),
        Outcome::Draw => Some("HIKIWAKE"),
        Outcome::Unknown => is_declaration.then_some("KACHI"),
    });
    lines.extend(word.map(|word| format!("%{word}")));
    if exact.is_none() || is_declaration && !may_declare(&game.final_position()) {
        lines.extend(summary::write(game));
    }
}
