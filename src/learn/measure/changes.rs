//! The patterns that learning changed most, each with a move of the user's games that it changes.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::eval::{Evaluator, Pattern, PatternKind, Place};
use crate::learn::Corpus;
use crate::score::Score;
use crate::search::LeafSearch;
use crate::shogi::{Move, Position};

const SHOWN: usize = 5;
const WIDEST_SHAPE: u8 = 3;
const MOST_POSITIONS: usize = 2500;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ChangedPattern {
    pub pattern: Pattern,
    /// What learning added to its worth, for the side to move in `position`.
    pub points: f64,
    pub position: Position,
    /// The choices of the start and of the learned model, by one ply and quiescence.
    pub old_move: Move,
    pub new_move: Move,
    /// Whether the game went on with the new move.
    pub was_played: bool,
    /// Whether the new move makes or keeps the pattern. Otherwise it avoids what the old one would leave.
    pub follows_new_move: bool,
    /// Whether the old move would still be chosen without the change to this one pattern.
    pub decides: bool,
}

/// The best move, with the position that its score is of.
fn choice(evaluator: &Evaluator, position: &Position) -> Option<(Move, Score, Position)> {
    let (mut search, mut best) = (LeafSearch::new(evaluator, position), None::<(Move, Score, Position)>);
    for mv in search.moves() {
        let floor = best.as_ref().map_or(-Score::INFINITE, |best| best.1);
        best = search.leaf(mv, 1, floor).map(|leaf| (mv, leaf.score, leaf.position)).or(best);
    }
    best
}

/// Whether a player would see it as a shape: two pieces or more, of which none on the board is far from another.
fn is_a_shape(pattern: &Pattern) -> bool {
    let squares = || {
        pattern.nodes.iter().filter_map(|node| match node.place() {
            Place::Board(square) => Some(square),
            Place::Hand(_) => None,
        })
    };
    matches!(pattern.kind, PatternKind::Pair | PatternKind::Path | PatternKind::Square)
        && pattern.nodes.len() > 1
        && squares().all(|square| squares().all(|other| square.distance(other) <= WIDEST_SHAPE))
}

/// Of each shape, for the side that has just moved.
fn changes_in(after: &Position, [start, learned]: [&Evaluator; 2]) -> BTreeMap<Pattern, (Pattern, f64)> {
    let (mut changes, mover) = (BTreeMap::new(), after.side_to_move());
    for (evaluator, sign) in [(start, -1.0), (learned, 1.0)] {
        for term in evaluator.pattern_terms(after) {
            if is_a_shape(&term.pattern) {
                let entry = changes.entry(term.pattern.clone().unordered());
                let points = sign * term.value(mover) * f64::from(-mover.sign());
                entry.or_insert((term.pattern, 0.0)).1 += points;
            }
        }
    }
    changes
}

/// The shape that does most for the new move against the old, if the choice differs and both are quiet.
fn strongest_change(position: Position, played: Move, evaluators: [&Evaluator; 2]) -> Option<ChangedPattern> {
    let [Some((old_move, _, old_leaf)), Some((new_move, score, new_leaf))] =
        evaluators.map(|evaluator| choice(evaluator, &position))
    else {
        return None;
    };
    let is_quiet = |mv, leaf: &Position| position.key_after(mv) == leaf.key();
    if old_move == new_move || !is_quiet(old_move, &old_leaf) || !is_quiet(new_move, &new_leaf) {
        return None;
    }
    let lead =
        f64::from(score - LeafSearch::new(evaluators[1], &position).score(old_move, 1, -Score::INFINITE)?);
    let [old, new] = [&old_leaf, &new_leaf].map(|leaf| changes_in(leaf, evaluators));
    let made = new.iter().filter(|(key, _)| !old.contains_key(key)).map(|(_, change)| (change, true));
    let avoided = old.iter().filter(|(key, _)| !new.contains_key(key)).map(|(_, change)| (change, false));
    let help = |&(change, is_made): &(&(Pattern, f64), bool)| if is_made { change.1 } else { -change.1 };
    let best =
        made.chain(avoided).filter(|each| help(each) > 0.0).max_by(|a, b| help(a).total_cmp(&help(b)))?;
    let ((pattern, points), follows_new_move) = best;
    Some(ChangedPattern {
        pattern: pattern.clone(),
        points: *points,
        position,
        old_move,
        new_move,
        was_played: new_move == played,
        follows_new_move,
        decides: help(&best) > lead,
    })
}

/// The largest changes, of those that lead to a move that was really played if there are enough.
pub fn changed_patterns(start: &Evaluator, learned: &Evaluator, corpus: &Corpus) -> Vec<ChangedPattern> {
    let positions = corpus.spread(MOST_POSITIONS).into_par_iter().map(|sample| corpus.position(sample));
    let mut found: Vec<ChangedPattern> = positions
        .filter_map(|(position, played)| strongest_change(position, played, [start, learned]))
        .collect();
    found.sort_by(|a, b| b.was_played.cmp(&a.was_played).then(b.points.abs().total_cmp(&a.points.abs())));
    // A reader sees one shape, however often its pieces are attacked.
    let pieces = |pattern: &Pattern| BTreeSet::from_iter(pattern.nodes.iter().copied());
    let mut shown: Vec<ChangedPattern> = Vec::new();
    for change in found {
        let is_twin = |other: &ChangedPattern| {
            (0..4).any(|image| pieces(&change.pattern.image(image)) == pieces(&other.pattern))
                || [change.new_move, change.new_move.rotated()].contains(&other.new_move)
        };
        if shown.len() < SHOWN && !shown.iter().any(is_twin) {
            shown.push(change);
        }
    }
    shown.sort_by(|a, b| b.points.abs().total_cmp(&a.points.abs()));
    shown
}
