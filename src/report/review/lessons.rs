//! The few conclusions that a player's games bear out.

use super::ReviewReport;
use crate::analysis::Phase;
use crate::analysis::review::{Group, Slip};
use crate::system::language::say;

const FEWEST_GAMES: usize = 10;
/// A kind of mistake must occur in so many games to be called a habit.
const FEWEST_GAMES_WITH_IT: usize = 4;
const MOST_KINDS: usize = 2;

impl ReviewReport<'_> {
    /// The marked moves that have a reason, by its kind, the commonest first.
    pub(super) fn kinds_of_mistake(&self) -> Vec<(&'static str, Vec<(usize, &Slip)>)> {
        self.review.slips_by(|slip| Some(self.language.kind_of_reason(slip.reason?)))
    }

    pub(super) fn lessons(&self) -> Vec<String> {
        let (review, language, all) = (self.review, self.language, self.review.overall());
        if all.games < FEWEST_GAMES {
            return vec![say!(
                language,
                "Too few games for conclusions: those need {FEWEST_GAMES}.",
                "対局数が少ないため、傾向は判断しません（{FEWEST_GAMES}局以上必要です）。"
            )];
        }
        let mut lessons = Vec::new();
        let costliest = Phase::ALL
            .into_iter()
            .max_by(|&a, &b| review.in_phase(a).loss.total_cmp(&review.in_phase(b).loss));
        lessons.extend(costliest.filter(|_| all.play.loss > 0.0).map(|phase| {
            let play = review.in_phase(phase);
            say!(
                language,
                "{phase}: {loss:.0}% of the chances that you gave up went there, in {moves:.0}% of your moves.",
                "{phase}：指し手の{moves:.0}%にあたりますが、失った勝率の{loss:.0}%がここに集まっています。",
                phase = language.phase(phase),
                loss = 100.0 * play.loss / all.play.loss,
                moves = 100.0 * f64::from(play.moves) / f64::from(all.play.moves)
            )
        }));
        for (kind, slips) in self.kinds_of_mistake().into_iter().take(MOST_KINDS) {
            let (times, games) = (slips.len(), slips.chunk_by(|a, b| a.0 == b.0).count());
            if games >= FEWEST_GAMES_WITH_IT {
                lessons.push(say!(
                    language,
                    "{kind}: {times} times, in {games} games.",
                    "{kind}：{games}局で{times}回ありました。"
                ));
            }
        }
        let thrown = review.games.iter().filter(|game| game.thrown_away.flatten().is_some()).count();
        if thrown >= FEWEST_GAMES_WITH_IT {
            let all = all.losses + all.draws;
            lessons.push(say!(
                language,
                "Of the {all} games that you did not win, {thrown} had been won.",
                "勝てなかった{all}局のうち{thrown}局は、勝勢からの逆転でした。"
            ));
        }
        for whose in [0, 1] {
            let weak = review
                .by(|game| game.openings[whose])
                .into_iter()
                .filter(|(_, group)| group.falls_short_of(&all));
            lessons.extend(weak.filter_map(|(name, Group { wins, losses, .. })| {
                let name = name?.text(language);
                Some(match whose {
                    0 => say!(
                        language,
                        "You do worse with {name}: won {wins}, lost {losses}.",
                        "{name}を指した対局は{wins}勝{losses}敗で、苦戦しています。"
                    ),
                    _ => say!(
                        language,
                        "You do worse against {name}: won {wins}, lost {losses}.",
                        "対{name}は{wins}勝{losses}敗で、苦戦しています。"
                    ),
                })
            }));
        }
        lessons
    }
}
