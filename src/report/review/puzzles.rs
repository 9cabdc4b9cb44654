//! Puzzles in the page, and as records.

use super::{ReviewReport, files};
use crate::analysis::Flaw;
use crate::analysis::review::{Digest, Exercise, Slip};
use crate::record::{Game, RecordedMove};
use crate::report::board::line_buttons;
use crate::report::html;
use crate::report::words::mark;
use crate::shogi::Move;
use crate::system::language::say;

/// The page has the latest so many. The JSON and the records have all.
const MOST_IN_PAGE: usize = 300;

impl ReviewReport<'_> {
    fn task(&self, Slip { position, flaw, .. }: &Slip) -> String {
        let (language, mover) = (self.language, position.side_to_move());
        let side = format!("{}{}", mark(mover), language.side(mover));
        match flaw {
            Some(Flaw::MissedMate) => {
                say!(language, "{side} to move and mate.", "{side}番。相手玉を詰ませてください。")
            }
            _ => {
                say!(language, "{side} to move. Find the best move.", "{side}番。最善手を見つけてください。")
            }
        }
    }

    /// What was played instead, and what is wrong with it.
    fn moral(&self, slip: &Slip) -> String {
        let (language, played) =
            (self.language, self.language.mv(&slip.position, slip.played, slip.previous));
        let reason = slip.reason.map(|reason| language.reason(reason)).unwrap_or_default();
        say!(language, "In the game: {played}. {reason}", "実戦は{played}。{reason}").trim_end().into()
    }

    /// The other moves that solve it.
    fn alternatives(&self, Exercise { slip, puzzle }: &Exercise) -> Option<String> {
        let others = puzzle.accepted.iter().filter(|&&mv| mv != puzzle.best[0] && slip.position.is_legal(mv));
        let others: Vec<String> =
            others.map(|&mv| self.language.mv(&slip.position, mv, slip.previous)).collect();
        (!others.is_empty()).then(|| say!(self.language, "Also good: {m}", "別解: {m}", m = others.join(" ")))
    }

    /// Each puzzle's file name, and its position with the solution as the moves.
    pub fn puzzle_records(&self) -> impl Iterator<Item = (String, Game)> {
        self.review.games.iter().flat_map(move |game| {
            game.exercises.iter().map(move |exercise @ Exercise { slip, puzzle }| {
                let mut moves: Vec<_> = puzzle.best.iter().map(|&mv| RecordedMove::new(mv, None)).collect();
                let remarks: Vec<String> =
                    [self.moral(slip)].into_iter().chain(self.alternatives(exercise)).collect();
                moves[0].comment = Some(remarks.join("\n").into());
                let mut record =
                    Game { moves, comment: Some(self.task(slip).into()), ..Game::new(slip.position.clone()) };
                record.players[game.side].name = Some(self.review.player.clone());
                record.players[!game.side].name.clone_from(&game.opponent);
                (files::puzzle(game.id, slip.ply), record)
            })
        })
    }

    fn template(&self, (number, game): (usize, &Digest), exercise: &Exercise) -> String {
        let Exercise { slip, puzzle } = exercise;
        format!(
            "<template class=\"puzzle\" data-sfen=\"{}\" data-move=\"{}\" data-legal=\"{}\" data-accepted=\"{}\" \
             data-played=\"{}\" data-best=\"{}\"><p>{}</p><div><p class=\"better\">{}</p>{}<p>{}</p>\
             <p>{} · <a href=\"{}\">KIF</a></p></div></template>\n",
            slip.position,
            Move::list(slip.previous.as_slice()),
            Move::list(&slip.position.legal_moves()),
            Move::list(&puzzle.accepted),
            slip.played,
            puzzle.best[0],
            self.task(slip),
            line_buttons(&self.language.steps(&slip.position, slip.previous, &puzzle.best)),
            self.alternatives(exercise).map(|others| format!("<p>{others}</p>")).unwrap_or_default(),
            self.moral(slip),
            self.link(number, Some(slip.ply)),
            files::puzzle(game.id, slip.ply),
        )
    }

    /// `None` if there is no puzzle.
    pub(super) fn puzzle_card(&self) -> Option<String> {
        let (language, games) = (self.language, self.review.games.iter().enumerate().rev());
        let templates =
            games.flat_map(|game| game.1.exercises.iter().map(move |exercise| self.template(game, exercise)));
        let templates =
            Some(templates.take(MOST_IN_PAGE).collect::<String>()).filter(|all| !all.is_empty())?;
        let button = |id: &str, english, japanese| {
            format!("<button id=\"{id}\">{}</button>", language.pick(english, japanese))
        };
        let verdicts = [
            ("right", "c2", language.pick("Right.", "正解です。")),
            ("wrong", "c1", language.pick("Not that. Try again.", "違います。もう一度どうぞ。")),
            (
                "again",
                "c1",
                language.pick("That is what you played. Try again.", "実戦と同じ手です。もう一度どうぞ。"),
            ),
        ]
        .map(|(id, class, text)| format!("<b id=\"{id}\" class=\"{class}\" hidden>{text}</b>"));
        let content = format!(
            "<div class=\"game\"><div><div id=\"diagram\"></div><div class=\"controls\" id=\"promotion\" hidden>{}{}</div></div>\
             <div><div class=\"controls\">{}<span id=\"count\"></span>{}{}</div><div id=\"task\"></div>\
             <p id=\"verdict\" aria-live=\"polite\">{}</p><div class=\"controls\">{}{}</div><div id=\"answer\"></div></div></div>\n{templates}",
            button("promote", "Promote", "成る"),
            button("decline", "Do not promote", "成らない"),
            button("previous", "Previous", "前の問題"),
            button("next", "Next", "次の問題"),
            button("flip", "Flip", "反転"),
            verdicts.concat(),
            button("reveal", "Show the answer", "答えを見る"),
            button("retry", "Start again", "やり直す"),
        );
        Some(html::card(language.pick("Puzzles from your games", "実戦からの次の一手"), &content))
    }
}
