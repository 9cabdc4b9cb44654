//! A player's openings, and what they suggest in a position that is the same or alike.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::shogi::{Color, History, Key, Move, Piece, PieceKind, Position, Square};

const PLIES: usize = 50;
/// A move that the player made within so many more of their own was part of the plan.
const PLANNED_MOVES: usize = 4;
/// For a strict likeness and a loose one: so many differing squares, of the player's own pieces
/// and of the opponent's, make a position count e times less.
const TOLERANCES: [[f32; 2]; 2] = [[1.0, 6.0], [3.0, 20.0]];
/// Counts as this much of a like position in which something else was played.
const DOUBT: f32 = 0.2;

/// The first moves of a game, and by [`Color`] whose they are.
#[derive(Clone, Serialize, Deserialize)]
pub struct Opening {
    #[serde(serialize_with = "write_game", deserialize_with = "read_game")]
    game: Line,
    sides: [bool; 2],
}

#[derive(Clone)]
struct Line(Position, Vec<Move>);

impl Line {
    fn of(game: &History) -> Line {
        Line(game.start().clone(), game.moves().iter().take(PLIES).copied().collect())
    }

    fn history(&self) -> History {
        let mut game = History::new(self.0.clone());
        self.1.iter().for_each(|&mv| game.play(mv).expect("they come from a game"));
        game
    }
}

fn write_game<S: Serializer>(line: &Line, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&line.history())
}

fn read_game<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Line, D::Error> {
    Ok(Line::of(&String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)?))
}

impl Opening {
    pub fn new(game: &History, sides: [bool; 2]) -> Opening {
        Opening { game: Line::of(game), sides }
    }

    /// The game, once for each side that is the player's.
    pub fn sides(&self) -> impl Iterator<Item = (History, Color)> {
        Color::ALL.into_iter().filter(|&side| self.sides[side]).map(|side| (self.game.history(), side))
    }
}

/// A move from the mover's seat, so that an opening carries over to the other colour.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Step(PieceKind, Move);

impl Step {
    fn of(position: &Position, mv: Move) -> Step {
        Step(
            position.moved_piece(mv).kind(),
            if position.side_to_move() == Color::Black { mv } else { mv.rotated() },
        )
    }
}

/// From the mover's seat: the mover's pieces, then the opponent's.
struct Layout([[u8; 96]; 2]);

impl Layout {
    fn of(position: &Position) -> Layout {
        let (us, mut layout) = (position.side_to_move(), Layout([[0; _]; 2]));
        for (square, piece) in Square::all().filter_map(|square| Some((square, position.piece_at(square)?))) {
            layout.0[usize::from(piece.color() != us)][square.seen_by(us).index()] =
                Piece::code(Some(Piece::new(Color::Black, piece.kind()))) as u8;
        }
        layout
    }

    fn differences(&self, other: &Layout) -> [u8; 2] {
        [0, 1].map(|side| self.0[side].iter().zip(&other.0[side]).map(|(a, b)| u8::from(a != b)).sum())
    }
}

struct Entry {
    key: Key,
    layout: Layout,
    step: Step,
}

/// For each side of each game, the player's moves in order.
pub struct Repertoire(Vec<Vec<Entry>>);

impl Repertoire {
    pub const MOST_GAMES: usize = 1000;
    pub const HINTS: usize = 4;

    pub fn new<'a>(openings: impl IntoIterator<Item = &'a Opening>) -> Repertoire {
        let entries = |(game, side): (History, Color)| {
            let own = game
                .positions()
                .iter()
                .zip(game.moves())
                .filter(|(position, _)| position.side_to_move() == side);
            own.map(|(position, &mv)| Entry {
                key: position.key(),
                layout: Layout::of(position),
                step: Step::of(position, mv),
            })
            .collect()
        };
        Repertoire(openings.into_iter().flat_map(Opening::sides).map(entries).collect())
    }

    /// For each of `moves`, from 0 to 1: how usual it is next in positions strictly alike, and in
    /// those loosely alike; soon after the latter; and anywhere in the opening.
    pub fn hints(&self, position: &Position, moves: &[Move]) -> Vec<[f32; Repertoire::HINTS]> {
        let (layout, mut hints, mut totals) =
            (Layout::of(position), vec![[0.0; Repertoire::HINTS]; moves.len()], [DOUBT; 2]);
        let mut index_by_bits = vec![None; 1 << u16::BITS];
        let steps: Vec<Step> = moves.iter().map(|&mv| Step::of(position, mv)).collect();
        (0u16..)
            .zip(&steps)
            .for_each(|(index, step)| index_by_bits[usize::from(step.1.bits())] = Some(index));
        let index_of = |entry: &Entry| {
            index_by_bits[usize::from(entry.step.1.bits())]
                .map(usize::from)
                .filter(|&index| steps[index] == entry.step)
        };
        for game in &self.0 {
            for (number, entry) in game.iter().enumerate() {
                let [own, other] = layout.differences(&entry.layout).map(f32::from);
                let [strict, loose] =
                    TOLERANCES.map(|tolerance| (-own / tolerance[0] - other / tolerance[1]).exp());
                totals = [totals[0] + strict, totals[1] + loose];
                if let Some(hint) = index_of(entry).map(|index| &mut hints[index]) {
                    *hint = [hint[0] + strict, hint[1] + loose, hint[2], hint[3] + 1.0];
                }
                game[number..]
                    .iter()
                    .take(PLANNED_MOVES)
                    .filter_map(index_of)
                    .for_each(|index| hints[index][2] += loose);
            }
        }
        let totals = [totals[0], totals[1], totals[1], self.0.len() as f32 + 1.0];
        hints.iter().map(|hint| std::array::from_fn(|kind| (hint[kind] / totals[kind]).min(1.0))).collect()
    }

    /// In a position that the player has had, draws `probabilities` toward what they played there.
    /// By Witten-Bell smoothing, the more they varied, the likelier is something new.
    pub fn insist(&self, position: &Position, moves: &[Move], probabilities: &mut [f64]) {
        let played: Vec<Step> = self
            .0
            .iter()
            .flatten()
            .filter(|entry| entry.key == position.key())
            .map(|entry| entry.step)
            .collect();
        let count = |&mv: &Move| played.iter().filter(|&&step| step == Step::of(position, mv)).count() as f64;
        let counts: Vec<f64> = moves.iter().map(count).collect();
        let (total, novelty) =
            (counts.iter().sum::<f64>(), counts.iter().filter(|&&count| count > 0.0).count() as f64);
        if total > 0.0 {
            probabilities.iter_mut().zip(counts).for_each(|(probability, count)| {
                *probability = (count + novelty * *probability) / (total + novelty)
            });
        }
    }
}
