//! What a match shows, in a sentence or two.

use crate::arena::{Comparison, Strength};
use crate::system::language::{Language, say};

/// Under this many Elo either way, two sides are as good as equal.
const SLIGHT_ELO: f64 = 30.0;

/// `subject` and `other` name the sides, as the subject and the object of a sentence.
pub fn conclusion(strength: &Strength, (subject, other): (&str, &str), language: Language) -> String {
    let Strength { wins, losses, draws, games, .. } = *strength;
    let whole = |elo: f64| elo.round() as i32;
    let (elo, low, high) = (whole(strength.elo), strength.low.map(whole), strength.high.map(whole));
    let is_tight =
        [strength.low, strength.high].iter().all(|bound| bound.is_some_and(|elo| elo.abs() < SLIGHT_ELO));
    let finding = match strength.comparison(0.0) {
        Comparison::Stronger => {
            say!(language, "{subject} is stronger than {other}.", "{subject}は{other}より強いです。")
        }
        Comparison::Weaker => {
            say!(language, "{subject} is weaker than {other}.", "{subject}は{other}より弱いです。")
        }
        Comparison::Undecided if is_tight => {
            say!(
                language,
                "{subject} is about as strong as {other}.",
                "{subject}と{other}の強さはほぼ同じです。"
            )
        }
        Comparison::Undecided => say!(
            language,
            "{games} games cannot tell whether {s} is stronger or weaker than {other}.",
            "{games}局では、{s}が{other}より強いか弱いかは分かりません。",
            s = subject.strip_prefix("The ").map_or(subject.to_owned(), |rest| format!("the {rest}"))
        ),
    };
    let range = match (low, high) {
        (Some(low), Some(high)) => say!(
            language,
            "{elo:+} Elo, and with 95% confidence between {low:+} and {high:+}",
            "レーティング差は {elo:+}（95%信頼区間 {low:+}〜{high:+}）"
        ),
        (Some(low), None) => say!(
            language,
            "with 95% confidence {low:+} Elo or more",
            "レーティング差は95%の確かさで {low:+} 以上"
        ),
        (None, Some(high)) => say!(
            language,
            "with 95% confidence {high:+} Elo or less",
            "レーティング差は95%の確かさで {high:+} 以下"
        ),
        (None, None) => language.pick("too few for an estimate", "差を見積もるには少なすぎる局数").into(),
    };
    let result = say!(
        language,
        "It won {wins}, lost {losses} and drew {draws}: {range}.",
        "{wins}勝{losses}敗{draws}分で、{range}です。"
    );
    language.paragraph([finding, result])
}
