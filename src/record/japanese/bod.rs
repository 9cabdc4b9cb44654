//! BOD, the board diagram drawn in text.

use super::{NUMERALS, PIECE_LETTERS, SIDE_NAMES, digit, piece_kind, split_side};
use crate::record::csa::complete;
use crate::record::{Cause, Excerpt};
use crate::shogi::{Color, Piece, PieceKind, Position, Setup, Square};

const FILE_LABELS: &str = "  ９ ８ ７ ６ ５ ４ ３ ２ １";
const FRAME: &str = "+---------------------------+";
const RANKS: u8 = 9;

/// The board, both hands and the turn, with a line break after each line.
pub fn diagram(position: &Position) -> String {
    let mut lines = vec![hand_line(position, Color::White), FILE_LABELS.into(), FRAME.into()];
    for (rank, numeral) in (0..).zip(NUMERALS) {
        let pieces = (0..9).rev().filter_map(|file| Square::new(file, rank)).map(|at| position.piece_at(at));
        let cell = |piece: Piece| [[' ', 'v'][piece.color()], PIECE_LETTERS[piece.kind().index()]];
        let cells: String = pieces.flat_map(|piece| piece.map_or([' ', '・'], cell)).collect();
        lines.push(format!("|{cells}|{numeral}"));
    }
    lines.extend([FRAME.into(), hand_line(position, Color::Black)]);
    lines.push(format!("{}番", SIDE_NAMES[0][position.side_to_move()]));
    lines.join("\n") + "\n"
}

fn hand_line(position: &Position, color: Color) -> String {
    use PieceKind::*;
    let mut held = Vec::new();
    for kind in [Rook, Bishop, Gold, Silver, Knight, Lance, Pawn] {
        let count = usize::from(position.hand(color).count(kind));
        if count > 0 {
            let ten = (count >= 10).then_some('十');
            let units = (count > 1 && count != 10).then(|| NUMERALS[count % 10 - 1]);
            held.push(
                [Some(PIECE_LETTERS[kind.index()]), ten, units].into_iter().flatten().collect::<String>(),
            );
        }
    }
    format!(
        "{}の持駒：{}",
        SIDE_NAMES[0][color],
        if held.is_empty() { "なし".into() } else { held.join("　") }
    )
}

/// What one line of a diagram gives.
enum Part<'a> {
    Row(&'a str),
    Hand(Color, &'a str),
    Turn(Color),
    PliesPlayed(&'a str),
}

fn part(line: &str) -> Option<Part<'_>> {
    if let Some(row) = line.strip_prefix('|') {
        // A table in a note has no empty squares and no rank label.
        return (row.contains('・') || row.ends_with(NUMERALS)).then_some(Part::Row(row));
    }
    if let Some(count) = line.strip_prefix("手数＝").or_else(|| line.strip_prefix("手数=")) {
        return Some(Part::PliesPlayed(count));
    }
    let (color, rest) = split_side(line)?;
    let Some(hand) = rest.strip_prefix("の持駒").or_else(|| rest.strip_prefix("の持ち駒")) else {
        return (rest == "番").then_some(Part::Turn(color));
    };
    Some(Part::Hand(color, hand.trim_start().trim_start_matches(['：', ':']).trim_start()))
}

/// Collects the lines of a diagram from among a record's headers.
#[derive(Default)]
pub struct Diagram {
    setup: Setup,
    rows: u8,
    has_hand: [bool; 2],
    holds_the_rest: Option<Color>,
    turn: Option<Color>,
}

impl Diagram {
    pub fn recognises(line: &str) -> bool {
        part(line).is_some()
    }

    pub fn has_board(&self) -> bool {
        self.rows > 0
    }

    /// Whether `line` can only belong to another diagram.
    pub fn is_repeated_by(&self, line: &str) -> bool {
        match part(line) {
            Some(Part::Row(row)) => self.rows == RANKS && row.ends_with(NUMERALS[0]),
            Some(Part::Hand(color, _)) => self.rows == RANKS && self.has_hand[color],
            _ => false,
        }
    }

    pub fn add(&mut self, line: &str) -> Result<(), Cause> {
        let understood = part(line).and_then(|part| match part {
            Part::Row(row) => self.add_row(row),
            Part::Hand(color, hand) => self.add_hand(color, hand),
            Part::Turn(color) => {
                self.turn = Some(color);
                Some(())
            }
            Part::PliesPlayed(count) => {
                let plies = count.split_whitespace().next().and_then(|plies| plies.parse::<u16>().ok());
                self.setup.move_number = u32::from(plies.unwrap_or(0)) + 1;
                Some(())
            }
        });
        understood.ok_or_else(|| Cause::BadPosition(format!("cannot make sense of {}", Excerpt::from(line))))
    }

    fn add_row(&mut self, row: &str) -> Option<()> {
        let (cells, label) = row.split_once('|').unwrap_or((row, ""));
        label.trim().chars().next().and_then(digit).is_none_or(|rank| rank == self.rows + 1).then_some(())?;
        let mut letters =
            cells.chars().filter(|&letter| !letter.is_whitespace() && !matches!(letter, '^' | '+'));
        for file in (0..9).rev() {
            self.setup.board[Square::new(file, self.rows)?.index()] = match letters.next()? {
                '・' => None,
                'v' | 'V' => Some(Piece::new(Color::White, piece_kind(letters.next()?)?)),
                letter => Some(Piece::new(Color::Black, piece_kind(letter)?)),
            };
        }
        self.rows += 1;
        letters.next().is_none().then_some(())
    }

    fn add_hand(&mut self, color: Color, hand: &str) -> Option<()> {
        self.has_hand[color] = true;
        if hand.starts_with("残") {
            self.holds_the_rest = Some(color);
        } else if !matches!(hand, "なし" | "無し") {
            let mut letters =
                hand.chars().filter(|&letter| !letter.is_whitespace() && letter != '、').peekable();
            while let Some(letter) = letters.next() {
                let held = self.setup.hands[color].get_mut(piece_kind(letter)?.index())?;
                let numerals = std::iter::from_fn(|| letters.next_if(|&next| piece_kind(next).is_none()));
                *held = held.saturating_add(count(&numerals.collect::<Vec<_>>())?);
            }
        }
        Some(())
    }

    /// Without a board, the other lines apply to the position that the record names, `otherwise`.
    /// `first_mover` is the side of the first move, if that is marked.
    pub fn finish(
        self,
        otherwise: Result<Position, Cause>,
        first_mover: Option<Color>,
    ) -> Result<Position, Cause> {
        let mut setup = self.setup;
        match self.rows {
            0 => {
                let named = otherwise?.setup();
                (setup.board, setup.side_to_move) = (named.board, self.turn.unwrap_or(named.side_to_move));
            }
            RANKS => setup.side_to_move = self.turn.or(first_mover).unwrap_or(Color::Black),
            rows => return Err(Cause::BadPosition(format!("the diagram has {rows} ranks"))),
        }
        complete(setup, self.holds_the_rest)
    }
}

/// The number after a piece in a hand.
fn count(numerals: &[char]) -> Option<u8> {
    match *numerals {
        [] => Some(1),
        ['十'] => Some(10),
        [units] => digit(units),
        ['十' | '1' | '１', units] => Some(10 + digit(units)?),
        _ => None,
    }
}
