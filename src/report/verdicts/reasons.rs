//! A sentence for each reason, which names the move that makes the point.

use super::Voice;
use crate::analysis::{Explanation, Invasion, Reason, Slip};
use crate::report::words::spelled;
use crate::shogi::PieceKind;
use crate::system::language::{Language, say};

/// The words that a sentence is made from.
struct Parts {
    language: Language,
    /// The side that made the mistake, and the other.
    side: &'static str,
    other: &'static str,
    /// The first move of the line that shows the point, not counting the move played.
    first: String,
    key: String,
    /// From `first` to `key`.
    way: String,
    better: String,
    lost: String,
    won: String,
}

/// As `a rook and 2 pawns`.
fn listed(language: Language, pieces: &[PieceKind]) -> String {
    let named = |same: &[PieceKind]| match (language.piece(same[0]), same.len()) {
        (name, 1) => say!(language, "a {name}", "{name}"),
        (name, count) => say!(language, "{count} {name}s", "{name}{count}枚"),
    };
    let mut names: Vec<String> = pieces.chunk_by(PartialEq::eq).map(named).collect();
    match (language, names.pop()) {
        (Language::English, Some(last)) if !names.is_empty() => format!("{} and {last}", names.join(", ")),
        (_, last) => names.into_iter().chain(last).collect::<Vec<_>>().join("・"),
    }
}

impl Voice {
    /// A whole sentence, or two.
    pub fn reason(self, slip: &Slip) -> String {
        let explanation = slip.mark.explanation.as_ref();
        explanation.and_then(|found| Some(self.parts(slip, found)?.sentence(found.reason))).unwrap_or_else(
            || {
                say!(
                    self.language,
                    "No simple reason: compare the two lines.",
                    "単純な理由はありません。二つの手順を比べてください。"
                )
            },
        )
    }

    fn parts(self, slip: &Slip, Explanation { key, lost, won, .. }: &Explanation) -> Option<Parts> {
        /// A longer way to the key move is left to the line itself.
        const MOST_SPELLED: usize = 3;
        let (language, mover) = (self.language, slip.mover());
        let line = if key % 2 == 0 { slip.better.clone() } else { slip.punished_line() };
        let steps = language.steps(&slip.position, slip.previous, line.get(..=*key)?);
        let steps = &steps[key % 2..];
        let (first, last) = (steps.first()?.text.clone(), steps.last()?.text.clone());
        Some(Parts {
            language,
            side: self.side(mover),
            other: self.side(!mover),
            way: match steps.len() {
                ..=MOST_SPELLED => spelled(steps),
                _ => say!(language, "{first} and later {last}", "{first}から{last}"),
            },
            first,
            key: last,
            better: self.mv(slip, slip.better[0]),
            lost: listed(language, lost),
            won: listed(language, won),
        })
    }
}

impl Parts {
    fn sentence(&self, reason: Reason) -> String {
        let Parts { language, side, other, first, key, way, better, .. } = self;
        let (language, name) = (*language, |kind| self.language.piece(kind));
        let (loss, gain) = (self.loss(), self.gain());
        match reason {
            Reason::MissesMate { plies } => {
                say!(
                    language,
                    "Misses a mate in {plies}, from {key}.",
                    "{key}からの{plies}手詰を逃しています。"
                )
            }
            Reason::AllowsMate { plies } => {
                say!(
                    language,
                    "Allows a mate in {plies}, from {key}.",
                    "{key}からの{plies}手詰で、頓死です。"
                )
            }
            Reason::IgnoresThreat { plies } => say!(
                language,
                "Does not meet the threat of mate: {other} mates in {plies}, from {key}.",
                "詰めろが受かっていません。{key}からの{plies}手詰です。"
            ),
            Reason::LosesRace => say!(
                language,
                "The attack is too slow: with {way}, {other} gets to the king first.",
                "攻め合いは一手負けです。{way}で、先に自玉が詰む形になります。"
            ),
            Reason::AllowsThreat => {
                say!(
                    language,
                    "After {way}, {side} is threatened with mate.",
                    "{way}で、自玉が詰む形になります。"
                )
            }
            Reason::MissesThreat => {
                say!(
                    language,
                    "Misses {way}, which threatens mate.",
                    "{way}で相手玉が詰む形になる順を逃しています。"
                )
            }
            Reason::Repeats => say!(
                language,
                "Leads to a repetition, where {better} does better.",
                "千日手の筋に入ります。{better}で打開できました。"
            ),
            Reason::Loses { .. } => say!(language, "After {way}, {side} {loss}.", "{way}で、{loss}。"),
            Reason::BadExchange { .. } => {
                say!(language, "A bad exchange: after {key}, {side} {loss}.", "{key}と取り返されて、{loss}。")
            }
            Reason::AllowsFork { .. } => {
                say!(language, "Allows a fork: after {way}, {side} {loss}.", "{way}の両取りで、{loss}。")
            }
            Reason::Trapped { piece } => say!(
                language,
                "After {way} the {p} has no safe square, and {side} {loss}.",
                "{way}で{p}の逃げ場がなく、{loss}。",
                p = name(piece)
            ),
            Reason::LeavesUndefended { piece } => say!(
                language,
                "Leaves the {p} undefended: after {key}, {side} {loss}.",
                "{p}のひもが外れ、{key}で{loss}。",
                p = name(piece)
            ),
            Reason::DefenderDrawn { piece, defender } => say!(
                language,
                "With {way}, {other} draws the {d} away from the {p}, and {side} {loss}.",
                "{way}で{p}を守る{d}をそらされ、{loss}。",
                p = name(piece),
                d = name(defender)
            ),
            Reason::MissesFork { .. } => {
                say!(language, "Misses a fork: {way} {gain}.", "{way}の両取りで{gain}順を逃しています。")
            }
            Reason::MissesGain { .. } => {
                say!(language, "Misses {way}, which {gain}.", "{way}で{gain}順を逃しています。")
            }
            Reason::AllowsDrop(drop) => {
                let deed = self.invasion(drop, side);
                say!(language, "After {way}, {deed}.", "{way}と打ち込まれ、{deed}。")
            }
            Reason::MissesDrop(drop) => {
                let deed = self.invasion(drop, other);
                say!(language, "Misses {way}: {deed}.", "{way}の打ち込みを逃しています。{deed}。")
            }
            Reason::AllowsPromotion { piece } => {
                say!(
                    language,
                    "After {way}, {other} has a {p}.",
                    "{way}で{p}を作られます。",
                    p = name(piece.promoted())
                )
            }
            Reason::MissesPromotion { piece } => say!(
                language,
                "Misses {way}, which makes a {p}.",
                "{way}で{p}を作る順を逃しています。",
                p = name(piece.promoted())
            ),
            Reason::ExposesKing { squares, instead } => say!(
                language,
                "With {way}, {other} closes in: the line ends with {squares} squares beside {side}'s king attacked, against {instead} after {better}.",
                "{way}と迫られ、自玉の周りの{squares}マスに相手の駒が利いてきます（{better}なら{instead}マス）。"
            ),
            Reason::MissesAttack { squares, instead } => say!(
                language,
                "Misses the attack with {way}: that line ends with {instead} squares beside {other}'s king attacked, against {squares}.",
                "{way}の攻めを逃しています。相手玉の周りの{instead}マスに駒が利く順でした（この手では{squares}マス）。"
            ),
            Reason::WeakensCastle { guards, instead } => say!(
                language,
                "Thins the castle: the line from {first} leaves {guards} of {side}'s golds and silvers near the king, against {instead} after {better}.",
                "玉が薄くなります。{first}以下、自玉の近くの金銀は{guards}枚です（{better}なら{instead}枚）。"
            ),
            Reason::ShutsIn { piece, squares, instead } => say!(
                language,
                "The {p} ends up with less room: {squares} squares to go to in the line from {first}, against {instead} after {better}.",
                "{first}以下、{p}の働きが悪く、動けるのは{squares}マスです（{better}なら{instead}マス）。",
                p = name(piece)
            ),
            Reason::Frees { piece, squares, instead } => say!(
                language,
                "{other}'s {p} comes into play: it has {squares} squares in the line from {first}, against {instead} after {better}.",
                "{first}以下、相手の{p}が{squares}マスに動けて働いてきます（{better}なら{instead}マス）。",
                p = name(piece)
            ),
            Reason::SpendsPiece { piece } => say!(
                language,
                "Spends the {p}: after {first} it stays where it was dropped, while {better} keeps it in hand.",
                "{first}以下、打った{p}が動かないままです。{better}なら持駒に残せました。",
                p = name(piece)
            ),
            Reason::HandsOver { piece } => say!(
                language,
                "Hands {other} a {p}, which comes back with {key}.",
                "{p}を渡すため、{key}と使われます。",
                p = name(piece)
            ),
            Reason::LeavesAttacker { piece } => say!(
                language,
                "{better} would take the {p}. Left alone, it strikes in the line {way}.",
                "{better}と{p}を取るところでした。放置すると{way}が厳しい手です。",
                p = name(piece)
            ),
            Reason::AllowsExchange { piece } => say!(
                language,
                "After {way} the {p}s are exchanged, which {better} avoids.",
                "{way}で{p}の交換になります。{better}なら避けられました。",
                p = name(piece)
            ),
            Reason::MissesExchange { piece } => {
                say!(
                    language,
                    "Misses the exchange of {p}s with {way}.",
                    "{way}で{p}を交換する順を逃しています。",
                    p = name(piece)
                )
            }
            Reason::AllowsReply => say!(
                language,
                "Allows {key}, which {better} prevents.",
                "{key}を許します。{better}なら防げました。"
            ),
            Reason::Sacrifices { piece } => say!(
                language,
                "The {p} is simply taken, by {key}.",
                "{key}と{p}を取られ、取り返せません。",
                p = name(piece)
            ),
            Reason::WrongOrder => say!(
                language,
                "The wrong order: {better} has to come first. Now {other} gets in {key} before it.",
                "手順前後です。先に{better}とするところで、{key}が間に合ってしまいます。"
            ),
            Reason::MissesTempo { piece } => say!(
                language,
                "Misses {key}, which attacks the {p} and drives it away.",
                "{key}と{p}に当てて先手を取る手を逃しています。",
                p = name(piece)
            ),
            Reason::LosesTempo { piece } => say!(
                language,
                "Loses time: {key} attacks the {p} and drives it away.",
                "{key}と{p}に当てられ、手番を渡します。",
                p = name(piece)
            ),
        }
    }

    fn loss(&self) -> String {
        let Parts { language, lost, won, .. } = self;
        match won.is_empty() {
            true => say!(*language, "loses {lost}", "{lost}を損します"),
            false => say!(*language, "loses {lost} for {won}", "{lost}と{won}の交換になり駒損です"),
        }
    }

    fn gain(&self) -> String {
        let Parts { language, lost, won, .. } = self;
        match lost.is_empty() {
            true => say!(*language, "wins {won}", "{won}を得する"),
            false => say!(*language, "wins {won} for {lost}", "{lost}と{won}の交換で駒得する"),
        }
    }

    /// What comes of a drop into the camp of `owner`.
    fn invasion(&self, Invasion { piece, chases, promotes, near_king }: Invasion, owner: &str) -> String {
        let (language, name) = (self.language, self.language.piece(piece));
        let chase = chases.map(|kind| {
            say!(language, "the {c} is driven away, and ", "{c}が追われて、", c = language.piece(kind))
        });
        let place = match near_king {
            true => say!(language, "near {owner}'s king", "{owner}玉の近く"),
            false => say!(language, "in {owner}'s camp", "{owner}陣"),
        };
        let subject = language.pick(name, language.piece(if promotes { piece.promoted() } else { piece }));
        let deed = match (promotes, near_king) {
            (true, true) => {
                say!(language, "the {subject} promotes and ends {place}", "{place}に{subject}ができます")
            }
            (true, false) => say!(language, "the {subject} promotes", "{subject}ができます"),
            (false, _) => {
                say!(language, "the {subject} gets a foothold {place}", "{place}に{subject}が入ります")
            }
        };
        chase.unwrap_or_default() + &deed
    }
}

/// What such reasons have in common.
pub fn kind_of_reason(language: Language, reason: Option<Reason>) -> &'static str {
    let Some(reason) = reason else { return language.pick("No simple reason", "単純な理由なし") };
    let (english, japanese) = match reason {
        Reason::MissesMate { .. } => ("Missing a mate", "詰み逃し"),
        Reason::AllowsMate { .. } => ("Walking into a mate", "頓死"),
        Reason::IgnoresThreat { .. } => ("Not meeting a threat of mate", "詰めろの見落とし"),
        Reason::LosesRace => ("Losing the race to mate", "攻め合い負け"),
        Reason::AllowsThreat => ("Allowing a mating attack", "寄せを許す"),
        Reason::MissesThreat => ("Missing a mating attack", "寄せ逃し"),
        Reason::Repeats => ("Allowing a repetition", "千日手"),
        Reason::Loses { .. } => ("Losing material", "駒損"),
        Reason::Sacrifices { .. } => ("A needless sacrifice", "無理な捨て駒"),
        Reason::WrongOrder => ("Moves in the wrong order", "手順前後"),
        Reason::BadExchange { .. } => ("A bad exchange", "損な交換"),
        Reason::AllowsFork { .. } => ("Allowing a fork", "両取りの見落とし"),
        Reason::Trapped { .. } => ("A trapped piece", "駒が捕まる"),
        Reason::LeavesUndefended { .. } | Reason::DefenderDrawn { .. } => {
            ("A defender drawn away", "守りの駒が外れる")
        }
        Reason::MissesFork { .. } => ("Missing a fork", "両取り逃し"),
        Reason::MissesGain { .. } => ("Missing a win of material", "駒得逃し"),
        Reason::AllowsDrop(_) => ("Allowing a drop into the camp", "打ち込みを許す"),
        Reason::AllowsPromotion { .. } => ("Allowing a promotion", "成り込みを許す"),
        Reason::MissesDrop(_) | Reason::MissesPromotion { .. } => {
            ("Missing a way into the camp", "敵陣への侵入を逃す")
        }
        Reason::ExposesKing { .. } | Reason::WeakensCastle { .. } => ("Exposing the king", "玉が薄くなる"),
        Reason::MissesAttack { .. } => ("Missing an attack", "攻め逃し"),
        Reason::ShutsIn { .. } | Reason::Frees { .. } => ("The rooks' and bishops' activity", "大駒の働き"),
        Reason::SpendsPiece { .. } | Reason::HandsOver { .. } => ("Misusing the hand", "持駒の使い方"),
        Reason::LosesTempo { .. } | Reason::MissesTempo { .. } => ("Losing the initiative", "手番を渡す"),
        Reason::LeavesAttacker { .. } | Reason::AllowsReply => ("Not meeting a threat", "狙いの見落とし"),
        Reason::AllowsExchange { .. } | Reason::MissesExchange { .. } => {
            ("Exchanging rooks or bishops", "大駒の交換")
        }
    };
    language.pick(english, japanese)
}
