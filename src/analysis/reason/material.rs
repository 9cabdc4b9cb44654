//! Pieces that change hands, and how.

use std::cmp::Reverse;

use super::walk::{Party, Walk, reach};
use super::{Candidate, Choice, Explanation, Reason};
use crate::shogi::conventional_value;
use crate::shogi::see_at_least;
use crate::shogi::{Color, PieceKind, Position, Square};

/// More than a pawn or two, which change hands in most lines.
const NOTABLE: i32 = 250;
/// A later capture is not put down to one trick.
const LAST_TACTIC: usize = 5;
/// A piece that one side loses, the other gains.
const POINTS_PER_VALUE: i32 = 2;

/// What the first so many `plies` of a line do to the mover's material.
struct Trade {
    plies: usize,
    value: i32,
    lost: Vec<PieceKind>,
    won: Vec<PieceKind>,
}

fn owned(position: &Position, color: Color, kind: PieceKind) -> i32 {
    let on_board = position.pieces(color, kind) | position.pieces(color, kind.promoted());
    on_board.len() as i32 + i32::from(position.hand(color).count(kind))
}

impl Walk {
    fn trade(&self, plies: usize) -> Trade {
        let mover = self.color(Party::Mover);
        let gain = |kind| owned(&self.positions[plies], mover, kind) - owned(&self.positions[0], mover, kind);
        let mut kinds = PieceKind::IN_HAND;
        kinds.sort_by_key(|&kind| Reverse(conventional_value(kind)));
        let listed = |sign: i32| {
            kinds
                .iter()
                .flat_map(|&kind| std::iter::repeat_n(kind, (sign * gain(kind)).max(0) as usize))
                .collect()
        };
        let value = kinds.iter().map(|&kind| gain(kind) * conventional_value(kind)).sum();
        Trade { plies, value, lost: listed(-1), won: listed(1) }
    }

    /// Up to the first lull by which the line has done most of what it does, and no more.
    fn lasting_trade(&self) -> Trade {
        let whole = self.trade(self.moves.len());
        let is_lull = |&ply: &usize| self.victim(ply).is_none() && !self.positions[ply].in_check();
        let is_borne_out = |early: &Trade| {
            let (early_gain, whole_gain) = (early.value * whole.value.signum(), whole.value.abs());
            early_gain >= NOTABLE.min(whole_gain).max(whole_gain / 2) && early_gain < whole_gain + NOTABLE
        };
        (2..self.moves.len()).filter(is_lull).map(|ply| self.trade(ply)).find(is_borne_out).unwrap_or(whole)
    }

    /// The last move of the trade by which `party` takes such a piece.
    fn capture(&self, party: Party, kind: PieceKind, trade: &Trade) -> Option<usize> {
        let takes = |&ply: &usize| self.victim(ply).is_some_and(|victim| victim.kind().unpromoted() == kind);
        self.plies_of(party).take_while(|&ply| ply < trade.plies).filter(takes).last()
    }

    /// Whether the move before the `capture` attacked two pieces, of which that takes one.
    fn is_fork(&self, capture: usize) -> bool {
        let Some(ply) = capture.checked_sub(2) else { return false };
        let (after, forker) = (&self.positions[ply + 1], self.moves[ply].to());
        let (them, worth) = (after.side_to_move(), conventional_value(self.piece(ply).kind()));
        let is_target = |&square: &Square| match after.piece_at(square).map(|piece| piece.kind()) {
            Some(PieceKind::King) => true,
            Some(PieceKind::Pawn) | None => false,
            Some(kind) => {
                conventional_value(kind) > worth || !after.is_attacked(them, square, after.occupied())
            }
        };
        let targets: Vec<Square> =
            (self.reach(ply) & after.occupied_by(them)).into_iter().filter(is_target).collect();
        let taking = self.moves[capture];
        targets.len() >= 2 && taking.from() == Some(forker) && targets.contains(&taking.to())
    }

    /// Whether the piece of the `capture` had been attacked by the move before, and had no safe move.
    fn is_trap(&self, capture: usize) -> bool {
        let Some(ply) = capture.checked_sub(2) else { return false };
        let (cornered, flight, taken) =
            (&self.positions[ply + 1], self.moves[ply + 1], self.moves[capture].to());
        let Some(square) = (if flight.to() == taken { flight.from() } else { Some(taken) }) else {
            return false;
        };
        let is_nimble = self.victim(capture).is_some_and(|victim| {
            matches!(
                victim.kind().unpromoted(),
                PieceKind::Rook | PieceKind::Bishop | PieceKind::Silver | PieceKind::Knight
            )
        });
        let mut flights = cornered.legal_moves().into_iter().filter(|mv| mv.from() == Some(square));
        is_nimble
            && !cornered.in_check()
            && self.reach(ply).contains(square)
            && !flights.any(|mv| see_at_least(cornered, mv, -NOTABLE))
    }

    /// Whether the move before the `capture` took a defender from its square, and left none.
    fn is_unguarded(&self, capture: usize) -> bool {
        let (before, after, taken) =
            (&self.positions[capture - 1], &self.positions[capture], self.moves[capture].to());
        let last = self.moves[capture - 1];
        last.to() != taken
            && last.from().is_some_and(|from| reach(before, from).contains(taken))
            && !after.is_attacked(before.side_to_move(), taken, after.occupied())
    }

    fn loss(&self, trade: &Trade) -> Option<(Reason, usize)> {
        let (piece, gets) = (*trade.lost.first()?, trade.won.first().copied());
        let capture = self.capture(Party::Opponent, piece, trade)?;
        let is_exchange = capture == 1 && self.is_sacrifice(0) && self.victim(0).is_some();
        Some(match gets {
            _ if piece == PieceKind::Pawn || capture > LAST_TACTIC => {
                (Reason::Loses { piece, gets }, capture)
            }
            Some(gets) if is_exchange && gets != PieceKind::Pawn => (Reason::BadExchange { piece, gets }, 1),
            _ if self.is_fork(capture) => (Reason::AllowsFork { piece }, capture - 2),
            _ if capture == 1 && self.is_unguarded(1) => (Reason::LeavesUndefended { piece }, 1),
            _ if capture > 1 && self.is_sacrifice(capture - 2) && self.is_unguarded(capture) => {
                (Reason::DefenderDrawn { piece, defender: self.piece(capture - 1).kind() }, capture - 2)
            }
            _ if self.is_trap(capture) => (Reason::Trapped { piece }, capture - 2),
            // Where the piece is taken back, the next capture is the one that wins something.
            _ if self.is_sacrifice(capture) && capture + 2 < trade.plies => {
                (Reason::Loses { piece, gets }, capture + 2)
            }
            _ => (Reason::Loses { piece, gets }, capture),
        })
    }

    fn gain(&self, trade: &Trade) -> Option<(Reason, usize)> {
        let piece = *trade.won.first()?;
        let capture = self.capture(Party::Mover, piece, trade)?;
        Some(match capture <= LAST_TACTIC && self.is_fork(capture) {
            true => (Reason::MissesFork { piece }, capture - 2),
            false => (Reason::MissesGain { piece, gives: trade.lost.first().copied() }, capture),
        })
    }
}

impl Choice {
    /// What the played line loses or the better one wins, whichever is more, as far as the lines differ by it.
    pub(super) fn material(&self) -> Option<Candidate> {
        let [better, played] = [&self.better, &self.played].map(|line| line.trade(line.moves.len()));
        let difference = Some(better.value - played.value).filter(|&difference| difference > 0)?;
        // A piece that both lines win or lose is not what parts them.
        let is_own = |pieces: &[PieceKind], others: &[PieceKind]| {
            let count = |list: &[PieceKind]| list.iter().filter(|&kind| Some(kind) == pieces.first()).count();
            count(pieces) > count(others)
        };
        let found = |line: &Walk, name: fn(&Walk, &Trade) -> Option<(Reason, usize)>| {
            let trade = line.lasting_trade();
            let (reason, key) = name(line, &trade)?;
            // Pieces of about one worth make no gain, and pawns are named only when they are all of it.
            let is_only_pawns = trade.lost.iter().chain(&trade.won).all(|&kind| kind == PieceKind::Pawn);
            (is_only_pawns || trade.value.abs().min(difference) >= NOTABLE).then(|| Candidate {
                points: POINTS_PER_VALUE * difference.min(2 * trade.value.abs()),
                explanation: Explanation { reason, key, lost: trade.lost, won: trade.won },
            })
        };
        let gain =
            found(&self.better, Walk::gain).filter(|_| better.value > 0 && is_own(&better.won, &played.won));
        let loss = found(&self.played, Walk::loss)
            .filter(|_| played.value < 0 && is_own(&played.lost, &better.lost));
        let sizes =
            gain.map(|gain| (gain, better.value)).into_iter().chain(loss.map(|loss| (loss, -played.value)));
        sizes.max_by_key(|(found, size)| (found.is_notable(), *size)).map(|(found, _)| found)
    }
}

impl Candidate {
    pub(super) fn is_notable(&self) -> bool {
        self.explanation.lost.iter().chain(&self.explanation.won).any(|&kind| kind != PieceKind::Pawn)
    }
}
