//! A review of one player's games: its page, its puzzles, its summary and its JSON.

mod json;
mod lessons;
mod page;
mod puzzles;
mod rival;
mod tables;

use std::fmt;

pub use lessons::theme;

use super::verdicts::Voice;
use crate::analysis::Defeat;
use crate::analysis::review::{Digest, GameId, Group, Review};
use crate::system::language::{Language, say};

pub struct ReviewReport<'a> {
    pub review: &'a Review,
    pub language: Language,
    /// The address of a game's page.
    pub game_address: &'a dyn Fn(GameId) -> String,
}

/// Where each file is within the review's folder.
pub mod files {
    use super::GameId;

    pub const INDEX: &str = "index.html";
    pub const INDEX_FROM_GAME: &str = "../index.html";
    pub const ANALYSES: &str = "analyses";
    pub const PUZZLES: &str = "puzzles";

    pub fn game(id: GameId) -> String {
        format!("games/{id}.html")
    }

    /// Within [`PUZZLES`].
    pub fn puzzle_name(id: GameId, ply: usize) -> String {
        format!("{id}-{}.kif", ply + 1)
    }

    pub fn puzzle(id: GameId, ply: usize) -> String {
        format!("{PUZZLES}/{}", puzzle_name(id, ply))
    }
}

impl<'r> ReviewReport<'r> {
    pub fn in_folder(review: &'r Review, language: Language) -> ReviewReport<'r> {
        ReviewReport { review, language, game_address: &files::game }
    }

    fn is_rival(&self) -> bool {
        !self.review.against.is_empty()
    }

    fn voice(&self, game: usize) -> Voice {
        Voice::new(self.language, &self.review.games[game].start)
    }

    fn results(&self, Group { games, wins, losses, draws, .. }: Group) -> String {
        say!(
            self.language,
            "{games}: won {wins}, lost {losses}, drawn {draws}",
            "{games}局：{wins}勝 {losses}敗 {draws}分"
        )
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let (review, all, language) = (self.review, self.review.overall(), self.language);
        let ([inaccuracies, mistakes, blunders, mates], judged) = (all.play.flaws, all.play.judged);
        let mut facts = vec![(language.pick("Games", "対局"), self.results(all))];
        if self.is_rival() {
            let together = Group::of(review.games.iter().filter(|game| review.is_together(game)));
            facts.push((language.pick("Their games with you", "うち対あなた"), self.results(together)));
        }
        facts.extend(self.defeats().map(|text| (language.pick("Lost by", "敗因"), text)));
        facts.extend(all.play.accuracy().map(|accuracy| {
            let text = say!(
                language,
                "{accuracy:.0}% of {judged} moves were good",
                "{judged}手のうち{accuracy:.0}%が正確な手"
            );
            (language.pick("Accuracy", "正確さ"), text)
        }));
        let marks = say!(
            language,
            "inaccuracies {inaccuracies}, mistakes {mistakes}, blunders {blunders}, missed mates {mates}",
            "緩手 {inaccuracies}、疑問手 {mistakes}、悪手 {blunders}、詰み逃し {mates}"
        );
        let puzzles = review.games.iter().map(|game| game.exercises.len()).sum::<usize>();
        facts.extend([
            (language.pick("Marks", "評価"), marks),
            (language.pick("Puzzles", "問題"), puzzles.to_string()),
        ]);
        facts
    }

    /// How many games were lost in each way.
    fn defeats(&self) -> Option<String> {
        let language = self.language;
        let way = |defeat| match defeat {
            Defeat::Move { .. } => language.pick("one move", "敗着"),
            Defeat::Drift { .. } => language.pick("a slow slide", "じり貧"),
            Defeat::Time => language.pick("the clock", "時間切れ"),
            Defeat::Resignation => language.pick("resigning early", "早い投了"),
            Defeat::Forfeit => language.pick("forfeit", "反則など"),
            Defeat::Start => language.pick("the starting position", "開始局面"),
        };
        let ways = self.review.by(|game| game.defeat.map(way)).into_iter();
        let ways: Vec<String> = ways
            .filter_map(|(way, group)| {
                Some(say!(language, "{w} ({n})", "{w} {n}局", w = way?, n = group.games))
            })
            .collect();
        (!ways.is_empty()).then(|| ways.join(language.pick(", ", "、")))
    }

    fn opponent<'a>(&self, game: &'a Digest) -> &'a str {
        game.opponent.as_deref().unwrap_or(Voice::new(self.language, &game.start).side(!game.side))
    }
}

impl fmt::Display for ReviewReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.facts().iter().try_for_each(|(label, text)| writeln!(f, "{label}: {text}"))?;
        let lessons = self.review.lessons();
        if lessons.is_empty() {
            writeln!(f, "- {}", self.no_lessons())?;
        }
        lessons
            .iter()
            .map(|lesson| self.advice(lesson))
            .try_for_each(|(title, text)| writeln!(f, "- {title}: {text}"))
    }
}
