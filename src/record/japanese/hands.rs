//! The pieces in hand beside a diagram, under the labels that programs and people give them.

use super::{digit, marked_side, piece_kind, split_side};
use crate::record::Cause;
use crate::shogi::{Color, Piece, PieceKind, Setup};

const HAND_WORDS: [&str; 10] =
    ["持駒", "持ち駒", "持ごま", "持ちごま", "持ゴマ", "持ちゴマ", "もち駒", "もちごま", "手駒", "駒台"];
const ATTACKERS: [&str; 6] = ["攻方", "攻め方", "詰方", "詰め方", "攻め手", "攻撃側"];
const DEFENDERS: [&str; 7] = ["玉方", "王方", "受方", "受け方", "受け手", "守備側", "玉側"];
const NOTHING: [&str; 6] = ["なし", "無し", "無", "ナシ", "-", "－"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Side(Color),
    Attacker,
    Defender,
    /// A bare `持駒`, above the board or below it.
    Unsaid {
        is_below: bool,
    },
}

/// Whose hand a line gives, and the text of it.
pub fn split_label(line: &str, is_below: bool) -> Option<(Holder, &str)> {
    let line = line.trim_start_matches(['【', '［', '[', '（', '(']);
    let marked = line.chars().next().and_then(marked_side).map(Holder::Side);
    let line = line.trim_start_matches(|letter| marked_side(letter).is_some()).trim_start();
    let after = |words: &[&str]| words.iter().find_map(|word| line.strip_prefix(word));
    let (holder, rest) = (split_side(line).map(|(color, rest)| (Holder::Side(color), rest)))
        .or_else(|| Some((Holder::Attacker, after(&ATTACKERS)?)))
        .or_else(|| Some((Holder::Defender, after(&DEFENDERS)?)))
        .unwrap_or((marked.unwrap_or(Holder::Unsaid { is_below }), line));
    let rest = rest.trim_start_matches(|c: char| c.is_whitespace() || "の・".contains(c));
    let hand = HAND_WORDS.iter().find_map(|word| rest.strip_prefix(word))?;
    let hand = hand.trim_start_matches(|c: char| c.is_whitespace() || "：:＝=は】］]）)".contains(c));
    // Without a side, it may well be a sentence.
    (matches!(holder, Holder::Side(_)) || Held::default().add(hand).is_some()).then_some((holder, hand))
}

#[derive(Clone, Copy, Default)]
struct Held {
    counts: [u8; PieceKind::IN_HAND.len()],
    has_the_rest: bool,
}

impl Held {
    fn add(&mut self, text: &str) -> Option<()> {
        let is_filler = |letter: char| letter.is_whitespace() || "、,，・×xX枚個車将馬兵".contains(letter);
        if text.starts_with('残') || text.starts_with("全部") {
            self.has_the_rest = true;
            return text
                .chars()
                .all(|c| c.is_whitespace() || "残りの駒全部てすべぜんぶ".contains(c))
                .then_some(());
        }
        if NOTHING.contains(&text) {
            return Some(());
        }
        // `馬` ends the long name of a knight, and is otherwise a piece that no hand holds.
        (text.matches('馬').count() == text.matches("桂馬").count()).then_some(())?;
        let mut letters = text.chars().filter(|&letter| !is_filler(letter)).peekable();
        while let Some(letter) = letters.next() {
            let held = self.counts.get_mut(piece_kind(letter)?.index())?;
            let numerals = std::iter::from_fn(|| letters.next_if(|&next| piece_kind(next).is_none()));
            *held = held.saturating_add(count(&numerals.collect::<Vec<_>>())?);
        }
        Some(())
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

/// The hands of one diagram. Whose they are can depend on the board.
#[derive(Default)]
pub struct Hands(Vec<(Holder, Held)>);

impl Hands {
    pub fn has(&self, holder: Holder) -> bool {
        self.0.iter().any(|&(known, _)| known == holder)
    }

    pub fn add(&mut self, holder: Holder, text: &str) -> Option<()> {
        if !self.has(holder) {
            self.0.push((holder, Held::default()));
        }
        self.0.iter_mut().find(|(known, _)| *known == holder)?.1.add(text)
    }

    /// Fills the hands of `setup`, and returns the side that holds the rest.
    pub fn deal(&self, setup: &mut Setup) -> Result<Option<Color>, Cause> {
        let has_king = |color| setup.board.contains(&Some(Piece::new(color, PieceKind::King)));
        let mover = setup.side_to_move;
        let attacker = if has_king(mover) && !has_king(!mover) { !mover } else { mover };
        let (mut is_dealt, mut holds_the_rest) = ([false; 2], None);
        for &(holder, held) in &self.0 {
            let color = match holder {
                Holder::Side(color) => color,
                Holder::Attacker => attacker,
                Holder::Defender => !attacker,
                // Each side's hand lies at its own end of the board.
                Holder::Unsaid { is_below } if self.has(Holder::Unsaid { is_below: !is_below }) => {
                    if is_below { Color::Black } else { Color::White }
                }
                Holder::Unsaid { .. }
                    if held.has_the_rest
                        || self.has(Holder::Attacker)
                        || self.has(Holder::Side(attacker)) =>
                {
                    !attacker
                }
                Holder::Unsaid { .. } => attacker,
            };
            if std::mem::replace(&mut is_dealt[color], true) {
                return Err(Cause::BadPosition(format!("{color}'s hand is given twice")));
            }
            setup.hands[color] = held.counts;
            holds_the_rest = holds_the_rest.or(held.has_the_rest.then_some(color));
        }
        Ok(holds_the_rest)
    }
}
