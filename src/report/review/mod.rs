//! A review of one player's games: its page, its puzzles, its summary and its JSON.

mod json;
mod lessons;
mod page;
mod puzzles;

use std::fmt;

use crate::analysis::review::{Digest, GameId, Review};
use crate::system::language::{Language, say};

pub struct ReviewReport<'a> {
    pub review: &'a Review,
    pub language: Language,
}

/// Where each file is within the review's folder.
pub mod files {
    use super::GameId;

    pub const INDEX: &str = "index.html";
    pub const ANALYSES: &str = "analyses";

    pub fn game(id: GameId) -> String {
        format!("games/{id}.html")
    }

    pub fn puzzle(id: GameId, ply: usize) -> String {
        format!("puzzles/{id}-{}.kif", ply + 1)
    }
}

/// For the top of a game's page.
pub fn link_back(language: Language) -> String {
    format!(
        "<p class=\"up\"><a href=\"../{}\">← {}</a></p>",
        files::INDEX,
        language.pick("All games", "対局の一覧へ")
    )
}

impl ReviewReport<'_> {
    fn facts(&self) -> Vec<(&'static str, String)> {
        let (all, language) = (self.review.overall(), self.language);
        let (games, wins, losses, draws) = (all.games, all.wins, all.losses, all.draws);
        let ([inaccuracies, mistakes, blunders, mates], judged) = (all.play.flaws, all.play.judged);
        let accuracy = all.play.accuracy().map(|accuracy| {
            let text = say!(
                language,
                "{accuracy:.0}% of {judged} moves were good",
                "{judged}手のうち{accuracy:.0}%が正確な手"
            );
            (language.pick("Accuracy", "正確さ"), text)
        });
        let results = say!(
            language,
            "{games}: won {wins}, lost {losses}, drawn {draws}",
            "{games}局：{wins}勝 {losses}敗 {draws}分"
        );
        let marks = say!(
            language,
            "inaccuracies {inaccuracies}, mistakes {mistakes}, blunders {blunders}, missed mates {mates}",
            "緩手 {inaccuracies}、疑問手 {mistakes}、悪手 {blunders}、詰み逃し {mates}"
        );
        let puzzles = self.review.games.iter().map(|game| game.exercises.len()).sum::<usize>();
        let mut facts = vec![(language.pick("Games", "対局"), results)];
        facts.extend(accuracy);
        facts.extend([
            (language.pick("Marks", "評価"), marks),
            (language.pick("Puzzles", "問題"), puzzles.to_string()),
        ]);
        facts
    }

    fn opponent<'a>(&self, game: &'a Digest) -> &'a str {
        game.opponent.as_deref().unwrap_or(self.language.side(!game.side))
    }
}

impl fmt::Display for ReviewReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.facts().iter().try_for_each(|(label, text)| writeln!(f, "{label}: {text}"))?;
        self.lessons().iter().try_for_each(|lesson| writeln!(f, "- {lesson}"))
    }
}
