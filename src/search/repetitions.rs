//! Noticing that a line has come back to an earlier board.

use std::num::Wrapping;

use crate::shogi::{Hand, Key, Position};

/// What returning to an earlier board means for the side to move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    Draw,
    /// The opponent checked throughout, or has given up pieces for nothing.
    Won,
    Lost,
}

#[derive(Clone, Copy)]
struct Visit {
    board: Key,
    /// The mover's hand. With the board, it decides the other one.
    hand: Hand,
    /// For how many of its turns in a row the mover has been in check.
    checks: usize,
    /// How many plies back a repetition can start: not across a null move.
    reach: usize,
}

const FILTER_SLOTS: usize = 1 << 12;

/// The boards of the game and of the line searched.
pub struct Repetitions {
    visits: Vec<Visit>,
    /// How many visits have each of the key's low bits. It spares nearly every scan.
    filter: [Wrapping<u8>; FILTER_SLOTS],
    root: usize,
}

impl Repetitions {
    /// `game` ends with the root.
    pub fn new(game: &[Position]) -> Repetitions {
        let mut repetitions =
            Repetitions { visits: Vec::new(), filter: [Wrapping(0); FILTER_SLOTS], root: game.len() - 1 };
        for (ply, position) in game.iter().enumerate() {
            repetitions.push(position, ply == 0);
        }
        repetitions
    }

    #[inline(always)]
    pub fn push(&mut self, position: &Position, is_null_move: bool) {
        let back = |plies: usize| self.visits.len().checked_sub(plies).map(|index| self.visits[index]);
        let visit = Visit {
            board: position.board_key(),
            hand: position.hand(position.side_to_move()),
            checks: if position.in_check() { back(2).map_or(0, |visit| visit.checks) + 1 } else { 0 },
            reach: if is_null_move { 0 } else { back(1).map_or(0, |visit| visit.reach) + 1 },
        };
        self.filter[visit.board.0 as usize % FILTER_SLOTS] += 1;
        self.visits.push(visit);
    }

    pub fn pop(&mut self) {
        if let Some(visit) = self.visits.pop() {
            self.filter[visit.board.0 as usize % FILTER_SLOTS] -= 1;
        }
    }

    /// Judges the first return as the rules would the fourth occurrence: whoever chose the repetition
    /// once can choose it again.
    #[inline(always)]
    pub fn current(&self) -> Option<Repetition> {
        let now = self.visits.last()?;
        if self.filter[now.board.0 as usize % FILTER_SLOTS].0 == 1 { None } else { self.scan(now) }
    }

    fn scan(&self, now: &Visit) -> Option<Repetition> {
        let last = self.visits.len() - 1;
        (4..=now.reach).step_by(2).find_map(|plies| {
            let earlier = Some(&self.visits[last - plies]).filter(|earlier| earlier.board == now.board)?;
            if earlier.hand == now.hand {
                let won = (2 * now.checks >= plies).then_some(Repetition::Won);
                let lost = (2 * self.visits[last - 1].checks >= plies).then_some(Repetition::Lost);
                return won.or(lost).or(Some(Repetition::Draw));
            }
            // A worse hand than earlier in the real game is past mending, and no reason to give up.
            match (last - plies >= self.root, now.hand.covers(earlier.hand), earlier.hand.covers(now.hand)) {
                (true, true, _) => Some(Repetition::Won),
                (true, _, true) => Some(Repetition::Lost),
                _ => None,
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shogi::History;

    fn repetition(game: &str, root: usize) -> Option<Repetition> {
        let game: History = game.parse().unwrap();
        let mut repetitions = Repetitions::new(&game.positions()[..=root]);
        game.positions()[root + 1..].iter().for_each(|position| repetitions.push(position, false));
        repetitions.current()
    }

    #[test]
    fn cycles_are_judged_for_the_side_to_move() {
        assert_eq!(repetition("startpos moves 2h3h 8b7b 3h2h", 0), None);
        assert_eq!(repetition("startpos moves 2h3h 8b7b 3h2h 7b8b", 3), Some(Repetition::Draw));
        assert_eq!(
            repetition("8k/9/9/9/7R1/9/9/9/K8 b - moves 2e1e 1a2a 1e2e 2a1a", 0),
            Some(Repetition::Lost)
        );
        assert_eq!(
            repetition("8k/9/9/9/8R/9/9/9/K8 w - moves 1a2a 1e2e 2a1a 2e1e", 0),
            Some(Repetition::Won)
        );
        let gift = "8k/9/9/9/9/9/9/9/K8 b P moves P*1b 1a1b 9i9h 1b2a 9h8i 2a2b 8i9i 2b1a";
        assert_eq!(repetition(gift, 0), Some(Repetition::Lost));
        assert_eq!(repetition(gift, 1), None);
    }
}
