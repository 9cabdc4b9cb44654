//! Choosing the line that a problem book would print, out of a mate that has been proved.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::allowance::Allowance;
use super::convention::{exchanges, gap};
use super::fact::{Fact, Plies};
use super::search::{MAX_DEPTH, Question, Search};
use crate::shogi::{Color, Key, Move, Position};

/// Rival moves are compared until a reading has used the nodes of this many questions.
const QUESTIONS_FOR_RIVALS: u64 = 16;

/// A line from some position to the mate.
#[derive(Clone)]
pub struct MainLine {
    /// The last move first.
    moves: Vec<Move>,
    /// The pieces in the attacker's hand at the end.
    spare: u8,
    /// The most that the attacker could keep by other checks that mate as quickly.
    most_spare: u8,
    /// Whether it is shown to be the shortest attack against the longest defence.
    pub is_proved: bool,
}

impl MainLine {
    pub fn into_moves(mut self) -> Vec<Move> {
        self.moves.reverse();
        self.moves
    }

    fn plies(&self) -> Plies {
        Plies(self.moves.len() as u16)
    }

    fn preceded_by(mut self, mv: Move) -> MainLine {
        self.moves.push(mv);
        self
    }

    fn worth_as_a_defence(&self) -> impl Ord + use<> {
        (self.plies(), Reverse((self.spare > 0, self.most_spare, self.spare)))
    }
}

enum Answer {
    Within(Plies),
    Longer,
    Unknown,
}

/// One reading of the line. A later one with more nodes builds on the table that this leaves.
pub struct Reading<'a, 'b> {
    search: &'b mut Search<'a>,
    attacker: Color,
    /// For questions that only improve the line.
    allowance: Allowance<'a>,
    nodes_per_question: u64,
    /// For proving again what the table has lost.
    essential: Allowance<'a>,
    rivals_until: u64,
    attacks: HashMap<Key, MainLine>,
    depth: u16,
    /// Whether every question has been asked and answered, so that more nodes would change nothing.
    pub is_complete: bool,
}

impl<'a, 'b> Reading<'a, 'b> {
    pub fn new(
        search: &'b mut Search<'a>,
        attacker: Color,
        allowance: Allowance<'a>,
        nodes_per_question: u64,
    ) -> Reading<'a, 'b> {
        Reading {
            essential: allowance.with_grace_from(search.nodes()),
            rivals_until: search
                .nodes()
                .saturating_add(nodes_per_question.saturating_mul(QUESTIONS_FOR_RIVALS)),
            search,
            attacker,
            allowance,
            nodes_per_question,
            attacks: HashMap::new(),
            depth: 0,
            is_complete: true,
        }
    }

    /// The line of a position in which the attacker, to move, mates within `bound`.
    pub fn attack(&mut self, position: &Position, bound: Plies) -> Option<MainLine> {
        if let Some(known) = self.attacks.get(&position.key()) {
            return Some(known.clone());
        }
        if self.depth >= MAX_DEPTH {
            return None;
        }
        self.depth += 2;
        let line = self.quickest_attack(position, bound);
        self.depth -= 2;
        self.attacks.insert(position.key(), line.clone()?);
        line
    }

    fn quickest_attack(&mut self, position: &Position, mut bound: Plies) -> Option<MainLine> {
        let is_least = loop {
            match self.ask(position, bound.less(2)) {
                Answer::Within(plies) => bound = plies,
                answer => break matches!(answer, Answer::Longer),
            }
        };
        let question = Question { position, attacker: self.attacker, limit: bound };
        let Fact::Mate { plies, mv: Some(first) } = self.search.run(question, self.essential.watch()) else {
            return None;
        };
        let mut best = self.defence(&position.after(first), plies.shorter())?.preceded_by(first);

        let (mut most_spare, mut has_seen_all) = (best.most_spare, true);
        for check in position.checking_moves().to_vec().into_iter().filter(|&check| check != first) {
            let checked = position.after(check);
            let answer = match self.has_nodes_for_rivals() {
                true => self.ask(&checked, Some(best.plies().shorter())),
                false => Answer::Unknown,
            };
            has_seen_all &= !matches!(answer, Answer::Unknown);
            let Answer::Within(plies) = answer else { continue };
            let rival = self.defence(&checked, plies)?.preceded_by(check);
            has_seen_all &= rival.is_proved;
            // A line that is not proved may be short only because its defence is poor.
            if rival.plies() > best.plies() || !rival.is_proved {
                continue;
            }
            most_spare = rival.most_spare.max(if rival.plies() == best.plies() { most_spare } else { 0 });
            if (rival.plies(), rival.spare) < (best.plies(), best.spare) {
                best = rival;
            }
        }
        let is_proved = best.is_proved && is_least && (best.plies() == bound || has_seen_all);
        Some(MainLine { most_spare, is_proved, ..best })
    }

    /// The line of a position in which the defender, to move, is mated within `bound`.
    fn defence(&mut self, position: &Position, mut bound: Plies) -> Option<MainLine> {
        let (mut evasions, gap) = (position.legal_moves().to_vec(), gap(position));
        // Of equal defences, the first is shown: the nearer an interposition, the less it looks futile.
        let king = position.king(position.side_to_move())?;
        evasions.sort_by_key(|mv| gap.contains(mv.to()).then(|| mv.to().distance(king)));
        while let Some(shorter) = bound.less(2) {
            if let Some(line) = self.longest_defence(position, &evasions, bound)? {
                return Some(line);
            }
            bound = shorter;
        }
        let spare = position.hand(self.attacker).iter().map(|(_, count)| count).sum();
        Some(MainLine { moves: Vec::new(), spare, most_spare: spare, is_proved: true })
    }

    /// The best of the `evasions` that last for all of `bound`, which may be none.
    fn longest_defence(
        &mut self,
        position: &Position,
        evasions: &[Move],
        bound: Plies,
    ) -> Option<Option<MainLine>> {
        let (mut best, mut delay) = (None::<MainLine>, None);
        for &evasion in evasions {
            if best.as_ref().is_some_and(|best| {
                (best.plies() >= bound && best.most_spare == 0) || !self.has_nodes_for_rivals()
            }) {
                break;
            }
            let (next, interposes) = (position.after(evasion), gap(position).contains(evasion.to()));
            let (mut is_quicker, mut is_proved) = (false, true);
            let exchanges = interposes.then(|| exchanges(position, evasion)).into_iter().flatten();
            for (after, limit) in
                exchanges.map(|after| (after, bound.less(2))).chain([(next.clone(), bound.less(3))])
            {
                match self.ask(&after, limit) {
                    Answer::Within(_) => is_quicker = true,
                    answer => is_proved &= matches!(answer, Answer::Longer),
                }
                if is_quicker {
                    break;
                }
            }
            if is_quicker {
                continue;
            }
            if interposes {
                let answer = self.ask(&next, bound.less(1));
                if !matches!(answer, Answer::Within(_)) {
                    delay = delay.or(Some((evasion, is_proved && matches!(answer, Answer::Longer))));
                    continue;
                }
            }
            let mut line = self.attack(&next, bound.shorter())?.preceded_by(evasion);
            line.is_proved &= is_proved;
            if best.as_ref().is_none_or(|best| line.worth_as_a_defence() > best.worth_as_a_defence()) {
                best = Some(line);
            }
        }
        // An interposition that outlasts every other defence even with its piece given back is not
        // futile, and costs the two plies that the search did not count.
        if let (None, Some((interposition, is_proved))) = (&best, delay) {
            let mut line =
                self.attack(&position.after(interposition), bound.longer())?.preceded_by(interposition);
            line.is_proved &= is_proved;
            best = Some(line);
        }
        Some(best)
    }

    fn has_nodes_for_rivals(&mut self) -> bool {
        let nodes = self.search.nodes();
        let has_nodes = nodes < self.rivals_until && !self.allowance.is_spent(nodes);
        self.is_complete &= has_nodes;
        has_nodes
    }

    /// Whether the mate comes within `limit`. `None` is less than no plies.
    fn ask(&mut self, position: &Position, limit: Option<Plies>) -> Answer {
        let Some(limit) = limit else { return Answer::Longer };
        let allowance = self.allowance.until(self.search.nodes().saturating_add(self.nodes_per_question));
        match self.search.run(Question { position, attacker: self.attacker, limit }, allowance.watch()) {
            Fact::Mate { plies, .. } => Answer::Within(plies),
            Fact::NoMate { .. } => Answer::Longer,
            Fact::Open { .. } | Fact::Repeats { .. } => {
                self.is_complete = false;
                Answer::Unknown
            }
        }
    }
}
