//! Puzzles in the page, and as records.

use std::collections::BTreeMap;

use maud::{Markup, html};
use serde_json::{Value, json};

use super::{ReviewReport, files};
use crate::analysis::review::Exercise;
use crate::analysis::{Flaw, Slip, Turn, WrongTry};
use crate::record::{self, Format, Game, RecordedMove};
use crate::report::board::{self, line_buttons};
use crate::report::layout::{self, prose};
use crate::report::verdicts::percent;
use crate::report::words::{mark, spelled};
use crate::shogi::{Move, Position};
use crate::system::language::say;

/// The page has the latest so many. The JSON and the records have all.
const MOST_IN_PAGE: usize = 300;

/// A turn of a puzzle, with its position and the move that led to it.
struct Posed<'a> {
    turn: &'a Turn,
    position: Position,
    previous: Option<Move>,
}

fn posed(Exercise { slip, puzzle }: &Exercise) -> impl Iterator<Item = Posed<'_>> {
    puzzle.turns.iter().enumerate().map(|(number, turn)| {
        let before = &puzzle.best[..2 * number];
        let position = before.iter().fold(slip.position.clone(), |position, &mv| position.after(mv));
        Posed { turn, position, previous: before.last().copied().or(slip.previous) }
    })
}

impl ReviewReport<'_> {
    /// Each with the index of its game, the latest game first.
    fn exercises(&self) -> impl Iterator<Item = (usize, &Exercise)> {
        let games = self.review.games.iter().enumerate().rev();
        games.flat_map(|(index, game)| game.exercises.iter().map(move |exercise| (index, exercise)))
    }

    fn task(&self, game: usize, slip: &Slip) -> String {
        let (language, side) =
            (self.language, format!("{}{}", mark(slip.mover()), self.voice(game).side(slip.mover())));
        match slip.mark.flaw {
            Flaw::MissedMate => {
                say!(language, "{side} to move and mate.", "{side}番。相手玉を詰ませてください。")
            }
            _ => {
                say!(language, "{side} to move. Find the best move.", "{side}番。最善手を見つけてください。")
            }
        }
    }

    /// What was played instead, and what is wrong with it.
    fn moral(&self, game: usize, slip: &Slip) -> String {
        let (played, reason) = (self.voice(game).mv(slip, slip.played), self.voice(game).reason(slip));
        say!(self.language, "In the game: {played}. {reason}", "実戦は{played}。{reason}")
    }

    /// The other moves that are accepted.
    fn alternatives(&self, Posed { turn, position, previous }: &Posed<'_>) -> Option<String> {
        let texts: Vec<String> =
            turn.accepted.iter().map(|&mv| self.language.mv(position, mv, *previous)).collect();
        let (best, others) = (&texts[0], texts[1..].join(" "));
        (!others.is_empty())
            .then(|| say!(self.language, "As good as {best}: {others}", "{best}の別解：{others}"))
    }

    /// Each puzzle as KIF, with the solution as the moves, by its file's name.
    pub fn puzzle_files(&self) -> BTreeMap<String, Vec<u8>> {
        let file = |(index, exercise): (usize, &Exercise)| {
            let (game, Exercise { slip, puzzle }) = (&self.review.games[index], exercise);
            let mut moves: Vec<_> = puzzle.best.iter().map(|&mv| RecordedMove::new(mv, None)).collect();
            for (number, posed) in posed(exercise).enumerate() {
                let moral = (number == 0).then(|| self.moral(index, slip));
                let remarks: Vec<String> = moral.into_iter().chain(self.alternatives(&posed)).collect();
                moves[2 * number].comment = (!remarks.is_empty()).then(|| remarks.join("\n").into());
            }
            let comment = Some(self.task(index, slip).into());
            let mut record = Game { moves, comment, ..Game::new(slip.position.clone()) };
            record.players[game.side].name = Some(self.review.player.clone());
            record.players[!game.side].name.clone_from(&game.opponent);
            (files::puzzle_name(game.id, slip.ply), record::write(&record, Format::Kif))
        };
        self.exercises().map(file).collect()
    }

    /// What the script needs to judge a try: see `Turn` in puzzles.js.
    fn turn_json(&self, Posed { turn, position, previous }: &Posed<'_>) -> Value {
        let wrong = |WrongTry { line, score }: &WrongTry| {
            let text = spelled(&self.language.steps(position, *previous, line));
            json!([Move::list(line), text, score.map(|score| percent(score.winning_chance()))])
        };
        let is_listed =
            |mv: &Move| turn.accepted.contains(mv) || turn.wrong.iter().any(|wrong| wrong.line[0] == *mv);
        let quiet: Vec<Move> = position.legal_moves().into_iter().filter(|mv| !is_listed(mv)).collect();
        json!({"accepted": turn.accepted, "wrong": Value::from_iter(turn.wrong.iter().map(wrong)), "quiet": quiet})
    }

    fn template(&self, index: usize, exercise: &Exercise) -> Markup {
        let (Exercise { slip, puzzle }, language) = (exercise, self.language);
        let file = files::puzzle(self.review.games[index].id, slip.ply);
        // In single quotes, of which JSON's would each be escaped to six letters. Moves and their names hold none.
        let turns = Value::from_iter(posed(exercise).map(|posed| self.turn_json(&posed)))
            .to_string()
            .replace('"', "'");
        html! {
            template.puzzle data-name=(file) data-sfen=(slip.position) data-move=[slip.previous] data-played=(slip.played) data-turns=(turns) {
                p { (prose(self.task(index, slip))) }
                div {
                    p.line.better {
                        span { (language.pick("Solution", "正解手順")) }
                        (line_buttons(&language.steps(&slip.position, slip.previous, &puzzle.best)))
                    }
                    @for others in posed(exercise).filter_map(|posed| self.alternatives(&posed)) { p { (prose(others)) } }
                    p { (prose(self.moral(index, slip))) }
                    p { (self.slip_link(index, slip)) " · " a href=(file) download { (language.pick("Save as a record", "棋譜ファイル")) } }
                }
            }
        }
    }

    /// If there is a puzzle. It needs the scripts of the board, its input, and puzzles.
    pub fn puzzle_card(&self) -> Option<Markup> {
        let language = self.language;
        let button =
            |id: &str, english, japanese| html! { button id=(id) { (language.pick(english, japanese)) } };
        let verdicts = [
            ("right", "c2", "Solved.", "正解です。"),
            ("onward", "c2", "Right. Go on.", "正解です。続けてどうぞ。"),
            ("other", "c2", "That is as good. Solved.", "それも正解です。"),
            ("wrong", "c1", "Not that. Try again.", "違います。もう一度どうぞ。"),
            (
                "again",
                "c1",
                "That is the move from the game. Try again.",
                "実戦と同じ手です。もう一度どうぞ。",
            ),
            ("escapes", "c1", "The king gets away. Try again.", "それでは逃げられます。もう一度どうぞ。"),
            ("quiet", "c1", "A mate goes by checks. Try again.", "王手の連続で詰ませてください。"),
        ];
        let content = html! {
            div.game id="puzzles" {
                (board::diagram(language))
                div {
                    div id="task" {}
                    p id="verdict" aria-live="polite" {
                        @for (id, class, english, japanese) in verdicts { b id=(id) class=(class) hidden { (language.pick(english, japanese)) } }
                    }
                    p.line.punished id="refutation" {}
                    p id="chance" hidden { (language.pick("Chance of winning after it: ", "その後の勝率：")) span {} }
                    div id="answer" {}
                    div.controls { (button("reveal", "Show the answer", "答えを見る")) (button("retry", "Start again", "やり直す")) (button("flip", "Flip", "反転")) }
                    div.controls { (button("previous", "Previous", "前の問題")) span id="count" {} (button("next", "Next", "次の問題")) }
                    p.faint { (language.pick("Solved at the first try: ", "一度で正解：")) span id="tally" {} }
                    p.faint { (language.pick(
                        "Drag a piece, or click it and then its square. On the board, the arrow keys and Enter do the same; \
                         n and p change the puzzle, and ← → step through an answer.",
                        "駒をドラッグするか、駒と移動先を順に選びます。盤上では矢印キーと Enter も使えます。n と p で問題を移り、← → で解答を進めます。",
                    )) }
                }
            }
            @for (index, exercise) in self.exercises().take(MOST_IN_PAGE) { (self.template(index, exercise)) }
        };
        let title = match self.is_rival() {
            true => language.pick("Positions that they got wrong", "相手が間違えた局面"),
            false => language.pick("Puzzles from your games", "実戦からの次の一手"),
        };
        self.exercises().next().map(|_| layout::card(title, content))
    }
}
