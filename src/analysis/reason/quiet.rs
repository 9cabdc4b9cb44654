//! How the ends of the two lines differ in the kings, the camps, the major pieces and the hands.

use super::walk::{Party, Walk, is_near_king, reach};
use super::{Candidate, Choice, Explanation, Invasion, Reason};
use crate::shogi::{Bitboard, Color, PieceKind, Position, attacks};

// Rough worths in points, which only rank the reasons that hold.
const ATTACKED_SQUARE: i32 = 110;
const GUARD: i32 = 150;
const FREE_SQUARE: i32 = 20;
const MAJOR_INVADER: i32 = 400;
const MINOR_INVADER: i32 = 220;
const DROP_BONUS: i32 = 20;
const SPENT_PIECE: i32 = 200;
const GIVEN_PIECE: i32 = 180;
const TEMPO: i32 = 120;
/// What a side does after so many of its moves counts half.
const PROMPT_MOVES: usize = 2;
/// Smaller differences come and go with every move.
const FEWEST_ATTACKED: u32 = 2;
const FEWEST_FREE: u32 = 4;

const MAJORS: [PieceKind; 2] = [PieceKind::Rook, PieceKind::Bishop];

fn candidate(reason: Reason, key: usize, points: i32) -> Candidate {
    Candidate { explanation: Explanation::new(reason, key), points }
}

/// The squares next to a king that the enemy attacks.
fn pressure(position: &Position, color: Color) -> u32 {
    let ring = position.king(color).map_or(Bitboard::EMPTY, attacks::king);
    (ring & position.attack_map()[!color].at_least_once()).len()
}

fn guards(position: &Position, color: Color) -> u32 {
    let generals = position.pieces(color, PieceKind::Gold) | position.pieces(color, PieceKind::Silver);
    (generals & position.king(color).map_or(Bitboard::EMPTY, attacks::within_two_steps)).len()
}

/// The kind and the freedom of a side's rook or bishop, if it has just one on the board.
fn freedom(position: &Position, color: Color, kind: PieceKind) -> Option<(PieceKind, u32)> {
    let pieces = position.pieces(color, kind) | position.pieces(color, kind.promoted());
    let square = pieces.first().filter(|_| !pieces.has_several())?;
    Some((position.piece_at(square)?.kind(), (reach(position, square) - position.occupied_by(color)).len()))
}

fn invader_points(piece: PieceKind, ply: usize) -> i32 {
    let points = if MAJORS.contains(&piece) { MAJOR_INVADER } else { MINOR_INVADER };
    if ply < 2 * PROMPT_MOVES { points } else { points / 2 }
}

impl Walk {
    /// The piece that the move attacks, and that the next one moves away.
    fn chased(&self, ply: usize) -> Option<PieceKind> {
        let from = self.moves.get(ply + 1)?.from()?;
        let kind = self.piece(ply + 1).kind();
        let flees = self.reach(ply).contains(from) && self.victim(ply + 1).is_none();
        (flees && !matches!(kind, PieceKind::Pawn | PieceKind::King)).then_some(kind)
    }

    /// Drops into the other camp that stay on the board. A minor piece must also get something done.
    fn invasions(&self, party: Party) -> impl Iterator<Item = (usize, Invasion)> {
        let color = self.color(party);
        self.plies_of(party).filter_map(move |ply| {
            let (mv, piece, (later, end)) = (self.moves[ply], self.piece(ply).kind(), self.career(ply));
            let promotes = later.iter().any(|&later| self.moves[later].promotes());
            let near_king = is_near_king(self.end(), !color, end?);
            let invasion = Invasion { piece, chases: self.chased(ply), promotes, near_king };
            let tells = MAJORS.contains(&piece) || promotes || invasion.chases.is_some();
            (mv.is_drop() && Bitboard::promotion_zone(color).contains(mv.to()) && tells)
                .then_some((ply, invasion))
        })
    }

    /// Promotions of pieces that stay on the board.
    fn promotions(&self, party: Party) -> impl Iterator<Item = (usize, PieceKind)> {
        let lasts = |&ply: &usize| self.moves[ply].promotes() && self.career(ply).1.is_some();
        self.plies_of(party).filter(lasts).map(|ply| (ply, self.piece(ply).kind()))
    }

    /// The first move of `party` after which `measure` is above what it was at the start, or else its first.
    fn first_raising(&self, party: Party, measure: impl Fn(&Position) -> u32) -> usize {
        let start = measure(&self.positions[0]);
        let raises =
            |&ply: &usize| measure(&self.positions[ply + 1]) > start.max(measure(&self.positions[ply]));
        self.plies_of(party).find(raises).unwrap_or(party as usize)
    }
}

impl Choice {
    pub(super) fn quiet_reasons(&self) -> impl Iterator<Item = Candidate> {
        let parties = [Party::Mover, Party::Opponent].into_iter();
        let of_each =
            parties.flat_map(|party| [self.invasion(party), self.promotion(party), self.attack(party)]);
        let majors = MAJORS.into_iter().flat_map(|kind| [self.shut_in(kind), self.freed(kind)]);
        let others = [self.castle(), self.spent_piece(), self.given_piece(), self.tempo()];
        let has_reply = self.played.moves.len() > 1;
        of_each.chain(majors).chain(others).flatten().filter(move |_| has_reply)
    }

    /// The line that `party` would choose, and the other.
    fn lines_for(&self, party: Party) -> (&Walk, &Walk) {
        if party == Party::Mover { (&self.better, &self.played) } else { (&self.played, &self.better) }
    }

    fn invasion(&self, party: Party) -> Option<Candidate> {
        let (line, other) = self.lines_for(party);
        let is_new =
            |(_, drop): &(usize, Invasion)| other.invasions(party).all(|(_, its)| its.piece != drop.piece);
        let found = line.invasions(party).filter(is_new).map(|(ply, drop)| {
            let reason =
                if party == Party::Mover { Reason::MissesDrop(drop) } else { Reason::AllowsDrop(drop) };
            candidate(reason, ply, invader_points(drop.piece, ply) + DROP_BONUS)
        });
        found.max_by_key(|found| found.points)
    }

    fn promotion(&self, party: Party) -> Option<Candidate> {
        let (line, other) = self.lines_for(party);
        let is_new = |&(_, piece): &(usize, PieceKind)| other.promotions(party).all(|(_, its)| its != piece);
        let found = line.promotions(party).filter(is_new).map(|(ply, piece)| {
            let reason = match party {
                Party::Mover => Reason::MissesPromotion { piece },
                Party::Opponent => Reason::AllowsPromotion { piece },
            };
            candidate(reason, ply, invader_points(piece, ply))
        });
        found.max_by_key(|found| found.points)
    }

    fn attack(&self, party: Party) -> Option<Candidate> {
        let ((line, other), king) = (self.lines_for(party), !self.played.color(party));
        let (more, fewer) = (pressure(line.end(), king), pressure(other.end(), king));
        let reason = match party {
            Party::Mover => Reason::MissesAttack { squares: fewer, instead: more },
            Party::Opponent => Reason::ExposesKing { squares: more, instead: fewer },
        };
        (more >= fewer + FEWEST_ATTACKED).then(|| {
            let key = line.first_raising(party, |position| pressure(position, king));
            candidate(reason, key, ATTACKED_SQUARE * (more - fewer) as i32)
        })
    }

    fn castle(&self) -> Option<Candidate> {
        let mover = self.played.color(Party::Mover);
        let [guards, instead] = [&self.played, &self.better].map(|line| guards(line.end(), mover));
        (guards < instead).then(|| {
            candidate(Reason::WeakensCastle { guards, instead }, 1, GUARD * (instead - guards) as i32)
        })
    }

    /// The piece, and its freedom after the played line and the better one, if it is of one kind in both.
    fn freedoms(&self, party: Party, kind: PieceKind) -> Option<(PieceKind, u32, u32)> {
        let [played, better] =
            [&self.played, &self.better].map(|line| freedom(line.end(), line.color(party), kind));
        let ((piece, squares), (same, instead)) = played.zip(better)?;
        (piece == same).then_some((piece, squares, instead))
    }

    fn shut_in(&self, kind: PieceKind) -> Option<Candidate> {
        let (piece, squares, instead) = self.freedoms(Party::Mover, kind)?;
        let lost = instead.checked_sub(squares).filter(|&lost| lost >= FEWEST_FREE)?;
        Some(candidate(Reason::ShutsIn { piece, squares, instead }, 1, FREE_SQUARE * lost as i32))
    }

    fn freed(&self, kind: PieceKind) -> Option<Candidate> {
        let (piece, squares, instead) = self.freedoms(Party::Opponent, kind)?;
        let gained = squares.checked_sub(instead).filter(|&gained| gained >= FEWEST_FREE)?;
        Some(candidate(Reason::Frees { piece, squares, instead }, 1, FREE_SQUARE * gained as i32))
    }

    fn spent_piece(&self) -> Option<Candidate> {
        let (line, mover) = (&self.played, self.played.color(Party::Mover));
        let (piece, (later, end)) = (line.piece(0).kind(), line.career(0));
        let is_idle =
            line.moves[0].is_drop() && piece != PieceKind::Pawn && later.is_empty() && end.is_some();
        (is_idle && self.better.end().hand(mover).count(piece) > line.end().hand(mover).count(piece))
            .then(|| candidate(Reason::SpendsPiece { piece }, 1, SPENT_PIECE))
    }

    fn given_piece(&self) -> Option<Candidate> {
        let (line, opponent) = (&self.played, self.played.color(Party::Opponent));
        let piece = line.piece(0).kind().unpromoted();
        let drop_in = |line: &Walk| {
            line.plies_of(Party::Opponent)
                .find(|&ply| line.moves[ply].is_drop() && line.piece(ply).kind() == piece)
        };
        let is_new =
            line.is_sacrifice(0) && piece != PieceKind::Pawn && !line.positions[0].hand(opponent).has(piece);
        let drop = drop_in(line).filter(|_| is_new && drop_in(&self.better).is_none())?;
        Some(candidate(Reason::HandsOver { piece }, drop, GIVEN_PIECE))
    }

    fn tempo(&self) -> Option<Candidate> {
        let piece = self.played.chased(1).filter(|_| self.better.chased(1).is_none())?;
        Some(candidate(Reason::LosesTempo { piece }, 1, TEMPO))
    }
}
