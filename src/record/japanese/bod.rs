//! BOD, the board diagram drawn in text.

use super::hands::{self, Hands, Holder};
use super::{NUMERALS, PIECE_LETTERS, SIDE_NAMES, digit, marked_side, piece_kind, split_side};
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
    Hand(Holder, &'a str),
    Turn(Color),
    PliesPlayed(&'a str),
}

fn part(line: &str, is_below_board: bool) -> Option<Part<'_>> {
    if let Some(row) = line.strip_prefix('|') {
        // A table in a note has no empty squares and no rank label.
        return (row.contains('・') || row.ends_with(NUMERALS)).then_some(Part::Row(row));
    }
    if let Some(count) = line.strip_prefix("手数＝").or_else(|| line.strip_prefix("手数=")) {
        return Some(Part::PliesPlayed(count));
    }
    let hand = || hands::split_label(line, is_below_board).map(|(holder, hand)| Part::Hand(holder, hand));
    turn(line).map(Part::Turn).or_else(hand)
}

/// `後手番`, and as people type it: `△後手の番です`, `手番：後手`.
fn turn(line: &str) -> Option<Color> {
    let labelled = line.strip_prefix("手番");
    let is_filler = |c: char| c.is_whitespace() || "：:＝=は".contains(c) || marked_side(c).is_some();
    let (color, rest) = split_side(labelled.unwrap_or(line).trim_start_matches(is_filler))?;
    match rest.trim_start_matches('の').trim_end_matches('。').trim_end_matches("です") {
        "番" | "手番" => Some(color),
        "" => labelled.map(|_| color),
        _ => None,
    }
}

/// Collects the lines of a diagram from among a record's headers.
#[derive(Default)]
pub struct Diagram {
    setup: Setup,
    rows: u8,
    hands: Hands,
    turn: Option<Color>,
}

impl Diagram {
    pub fn recognises(line: &str) -> bool {
        part(line, false).is_some()
    }

    /// The edge of a board, or the numbers of its files.
    pub fn is_frame(line: &str) -> bool {
        let letters = || line.chars().filter(|letter| !letter.is_whitespace());
        line.starts_with("+--") && letters().all(|letter| matches!(letter, '+' | '-'))
            || letters().map(digit).eq((1..=9).rev().map(Some))
    }

    pub fn is_board(line: &str) -> bool {
        Diagram::is_frame(line) || matches!(part(line, false), Some(Part::Row(_)))
    }

    /// Whatever stands beside a row, other than the number of its rank.
    pub fn margin(line: &str) -> Option<&str> {
        let (_, label) = line.strip_prefix('|')?.split_once('|')?;
        Some(label.trim_start_matches(|c: char| c.is_whitespace() || digit(c).is_some()))
            .filter(|rest| !rest.is_empty())
    }

    pub fn has_board(&self) -> bool {
        self.rows > 0
    }

    /// Whether `line` can only belong to another diagram.
    pub fn is_repeated_by<'a>(&self, line: &str, following: impl Iterator<Item = &'a str>) -> bool {
        let is_bare_hand =
            |line: &str| matches!(part(line, true), Some(Part::Hand(Holder::Unsaid { .. }, _)));
        self.rows == RANKS
            && match part(line, true) {
                Some(Part::Row(row)) => row.ends_with(NUMERALS[0]),
                Some(Part::Hand(holder, _)) if self.hands.has(holder) => true,
                // Where a bare label stood above this board, the last before the next board is that one's.
                Some(Part::Hand(Holder::Unsaid { .. }, _))
                    if self.hands.has(Holder::Unsaid { is_below: false }) =>
                {
                    following.take_while(|line| !is_bare_hand(line)).any(Diagram::is_board)
                }
                _ => false,
            }
    }

    pub fn add(&mut self, line: &str) -> Result<(), Cause> {
        let understood = part(line, self.has_board()).and_then(|part| match part {
            Part::Row(row) => self.add_row(row),
            Part::Hand(holder, hand) => self.hands.add(holder, hand),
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
                setup.hands = named.hands;
                (setup.board, setup.side_to_move) = (named.board, self.turn.unwrap_or(named.side_to_move));
            }
            RANKS => setup.side_to_move = self.turn.or(first_mover).unwrap_or(Color::Black),
            rows => return Err(Cause::BadPosition(format!("the diagram has {rows} ranks"))),
        }
        let holds_the_rest = self.hands.deal(&mut setup)?;
        complete(setup, holds_the_rest)
    }
}
