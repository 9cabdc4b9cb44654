//! How the ends of the two lines differ in the kings, the camps, the major pieces and the hands.

use super::walk::{Party, Walk, is_near_king, reach};
use super::{Candidate, Choice, Explanation, Invasion, Reason};
use crate::shogi::{Bitboard, Color, PieceKind, Position, attacks};
use crate::shogi::{capture_value, see_at_least};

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
const IGNORED_ATTACKER: i32 = 450;
const EXCHANGE: i32 = 160;
const ORDER: i32 = 90;
const SACRIFICE: i32 = 110;
const PREVENTABLE_REPLY: i32 = 130;
/// What the other line has too is no reason, unless it comes there so many plies later.
const HEAD_START: usize = 4;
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

fn guards_of(position: &Position, color: Color) -> u32 {
    let generals = position.pieces(color, PieceKind::Gold) | position.pieces(color, PieceKind::Silver);
    (generals & position.king(color).map_or(Bitboard::EMPTY, attacks::within_two_steps)).len()
}

/// The kind and the freedom of a side's rook or bishop, if it has just one on the board.
fn freedom(position: &Position, color: Color, kind: PieceKind) -> Option<(PieceKind, u32)> {
    let pieces = position.pieces(color, kind) | position.pieces(color, kind.promoted());
    let square = pieces.first().filter(|_| !pieces.has_several())?;
    Some((position.piece_at(square)?.kind(), (reach(position, square) - position.occupied_by(color)).len()))
}

fn invader_points(piece: PieceKind) -> i32 {
    if MAJORS.contains(&piece) { MAJOR_INVADER } else { MINOR_INVADER }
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

    /// Promotions of pieces that stay on the board, or that move on before they are taken.
    fn promotions(&self, party: Party) -> impl Iterator<Item = (usize, PieceKind)> {
        let lasts = |&ply: &usize| {
            let (later, end) = self.career(ply);
            self.moves[ply].promotes() && (end.is_some() || !later.is_empty())
        };
        self.plies_of(party).filter(lasts).map(|ply| (ply, self.piece(ply).kind()))
    }

    /// The move that completes an exchange of such pieces.
    fn exchange_of(&self, kind: PieceKind) -> Option<usize> {
        let takes = |ply: usize| self.victim(ply).is_some_and(|victim| victim.kind().unpromoted() == kind);
        (1..self.moves.len()).find(|&ply| takes(ply - 1) && takes(ply))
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
        let of_each = parties.flat_map(|party| {
            [self.invasion(party), self.promotion(party), self.attack(party), self.tempo(party)]
        });
        let majors =
            MAJORS.into_iter().flat_map(|kind| [self.shut_in(kind), self.freed(kind), self.exchange(kind)]);
        let others = [
            self.castle(),
            self.spent_piece(),
            self.given_piece(),
            self.attacker(),
            self.reply(),
            self.sacrifice(),
            self.order(),
        ];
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
            candidate(reason, ply, invader_points(drop.piece) + DROP_BONUS)
        });
        found.max_by(|a, b| a.weight().total_cmp(&b.weight()))
    }

    fn promotion(&self, party: Party) -> Option<Candidate> {
        let (line, other) = self.lines_for(party);
        let is_new = |&(ply, piece): &(usize, PieceKind)| {
            other.promotions(party).all(|(later, its)| its != piece || later >= ply + HEAD_START)
        };
        let found = line.promotions(party).filter(is_new).map(|(ply, piece)| {
            let reason = match party {
                Party::Mover => Reason::MissesPromotion { piece },
                Party::Opponent => Reason::AllowsPromotion { piece },
            };
            candidate(reason, ply, invader_points(piece))
        });
        found.max_by(|a, b| a.weight().total_cmp(&b.weight()))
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
        let [guards, instead] = [&self.played, &self.better].map(|line| guards_of(line.end(), mover));
        let guards_after = |line: &Walk, ply: usize| guards_of(&line.positions[ply + 1], mover);
        let line = &self.played;
        let takes_guard = |ply: usize| {
            line.victim(ply).is_some() && guards_after(line, ply) < guards_of(&line.positions[ply], mover)
        };
        let is_caused = guards_after(line, 0) < guards_after(&self.better, 0)
            || line.plies_of(Party::Opponent).any(takes_guard);
        (guards < instead && is_caused).then(|| {
            candidate(Reason::WeakensCastle { guards, instead }, 1, GUARD * (instead - guards) as i32)
        })
    }

    /// The piece, and its freedom after the played line and the better one, if it is of one kind in both.
    fn freedoms(&self, party: Party, kind: PieceKind) -> Option<(PieceKind, u32, u32)> {
        let [played, better] =
            [&self.played, &self.better].map(|line| freedom(line.end(), line.color(party), kind));
        let ((piece, squares), (same, instead)) = played.zip(better)?;
        // The first two moves must already point the same way.
        let [early, early_instead] = [&self.played, &self.better]
            .map(|line| freedom(line.positions.get(2)?, line.color(party), kind).map(|(_, squares)| squares));
        (piece == same && early?.cmp(&early_instead?) == squares.cmp(&instead))
            .then_some((piece, squares, instead))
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

    fn tempo(&self, party: Party) -> Option<Candidate> {
        let ((line, other), ply) = (self.lines_for(party), party as usize);
        let piece = line.chased(ply).filter(|_| other.chased(ply).is_none())?;
        let reason =
            if party == Party::Mover { Reason::MissesTempo { piece } } else { Reason::LosesTempo { piece } };
        Some(candidate(reason, ply, TEMPO))
    }

    fn exchange(&self, piece: PieceKind) -> Option<Candidate> {
        // The key is the last move up to then of the side that chooses the line.
        let key = |ply: usize, party: Party| ply - (ply + party as usize) % 2;
        let (reason, key) = match (self.better.exchange_of(piece), self.played.exchange_of(piece)) {
            (Some(ply), None) => (Reason::MissesExchange { piece }, key(ply, Party::Mover)),
            (None, Some(ply)) => (Reason::AllowsExchange { piece }, key(ply, Party::Opponent)),
            _ => return None,
        };
        Some(candidate(reason, key, EXCHANGE))
    }

    fn attacker(&self) -> Option<Candidate> {
        let (line, piece, square) = (&self.played, self.better.victim(0)?.kind(), self.better.moves[0].to());
        let first = line.moves.iter().position(|mv| mv.from() == Some(square) || mv.to() == square)?;
        let strikes = line.moves[first].from() == Some(square)
            && (line.moves[first].promotes() || line.victim(first).is_some());
        strikes.then(|| candidate(Reason::LeavesAttacker { piece }, first, IGNORED_ATTACKER))
    }

    fn sacrifice(&self) -> Option<Candidate> {
        let line = &self.played;
        (line.victim(0).is_none() && line.is_sacrifice(0) && !line.is_sacrifice(1))
            .then(|| candidate(Reason::Sacrifices { piece: line.piece(0).kind() }, 1, SACRIFICE))
    }

    fn order(&self) -> Option<Candidate> {
        let follows = |line: &Walk, other: &Walk| {
            line.plies_of(Party::Mover).find(|&ply| line.moves[ply] == other.moves[0])
        };
        let is_soon = follows(&self.played, &self.better).is_some_and(|ply| ply <= HEAD_START);
        (is_soon && follows(&self.better, &self.played).is_some())
            .then(|| candidate(Reason::WrongOrder, 1, ORDER))
    }

    fn reply(&self) -> Option<Candidate> {
        let reply = *self.played.moves.get(1)?;
        let is_sound = |line: &Walk| {
            line.positions[1].is_legal(reply)
                && see_at_least(&line.positions[1], reply, -capture_value(PieceKind::Pawn))
        };
        // A check or a capture prevents nearly everything, and an answer to the move played is no threat.
        let is_quiet =
            [&self.better, &self.played].iter().all(|line| !line.checks(0) && line.victim(0).is_none());
        (is_quiet && !self.played.is_sacrifice(0) && is_sound(&self.played) && !is_sound(&self.better))
            .then(|| candidate(Reason::AllowsReply, 1, PREVENTABLE_REPLY))
    }
}
