//! One player against several opponents: a match with each, and one table.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::ensure;
use serde_json::json;

use super::Args;
use crate::arena::{Folder, Hypothesis, Match, Side, Summary};
use crate::cli::progress::Console;
use crate::system::text::Shown;
use crate::workflow::matches;

pub fn run(args: &Args, contests: &[Match]) -> anyhow::Result<()> {
    for (number, contest) in contests.iter().enumerate() {
        let is_new = contests[..number].iter().all(|earlier| earlier.setup() != contest.setup());
        ensure!(is_new, "the opponent {} is there twice", contest.names()[Side::Opponent]);
    }
    let (parent, mut summaries, mut folders) =
        (args.out.as_deref().unwrap_or(super::FOLDERS.as_ref()), Vec::new(), Vec::new());
    for contest in contests {
        let (folder, size) =
            (Folder::open_within(parent, contest.setup(), args.shard)?, (args.games.get(), args.jobs()));
        summaries.push(matches::play(contest, &folder, size, args.sprt, &Console::default())?.0);
        folders.push(folder.path().to_owned());
    }
    let text = if args.json {
        as_json(&summaries, &folders)?
    } else {
        table(contests[0].player_name(), &summaries, &folders)
    };
    Ok(writeln!(io::stdout(), "{text}")?)
}

fn as_json(summaries: &[Summary], folders: &[PathBuf]) -> anyhow::Result<String> {
    let each = summaries.iter().zip(folders).map(|(summary, folder)| super::as_json(summary, Some(folder)));
    let Summary { games, wins, losses, draws, pairs, score, elo, elo_interval, p_value, .. } =
        Summary::total(summaries);
    let total = json!({
        "games": games, "wins": wins, "losses": losses, "draws": draws, "pairs": pairs,
        "score": score, "elo": elo, "elo_interval": elo_interval, "p_value": p_value,
    });
    Ok(format!("{:#}", json!({ "matches": each.collect::<Result<Vec<_>, _>>()?, "total": total })))
}

fn cells(summary: &Summary, folder: &Path, opponent: &str) -> Vec<String> {
    let Summary { games, wins, losses, draws, score, sprt, .. } = summary;
    let verdict = sprt.map_or("", |state| match state.accepted {
        Some(Hypothesis::H0) => ", H0 accepted",
        Some(Hypothesis::H1) => ", H1 accepted",
        None => ", undecided",
    });
    let counts = [games.to_string(), wins.to_string(), losses.to_string(), draws.to_string()];
    let rest =
        [format!("{:.1}%", 100.0 * score), summary.elo_text() + verdict, folder.shown(), opponent.into()];
    counts.into_iter().chain(rest).collect()
}

/// Names come last, since their width on a terminal is not known.
fn table(player: &str, summaries: &[Summary], folders: &[PathBuf]) -> String {
    const HEADINGS: [&str; 8] = ["Games", "Wins", "Losses", "Draws", "Score", "Elo", "Folder", "Opponent"];
    const FIGURES: usize = 5;
    let mut rows = vec![HEADINGS.map(String::from).to_vec()];
    rows.extend(
        summaries
            .iter()
            .zip(folders)
            .map(|(summary, folder)| cells(summary, folder, &summary.sides[Side::Opponent].name)),
    );
    rows.push(cells(&Summary::total(summaries), "".as_ref(), "All"));
    let mut lines = vec![format!("Player: {player}")];
    for row in &rows {
        let padded = row.iter().enumerate().map(|(column, cell)| {
            let width = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            if column < FIGURES { format!("{cell:>width$}  ") } else { format!("{cell:<width$}  ") }
        });
        lines.push(padded.collect::<String>().trim_end().into());
    }
    for summary in summaries {
        let [own, theirs] = summary.sides.each_ref().map(|side| side.time_losses + side.faults);
        if own + theirs > 0 {
            let opponent = &summary.sides[Side::Opponent].name;
            lines.push(format!("Lost by time or a fault: {own} by the player, and {theirs} by {opponent}"));
        }
    }
    lines.join("\n")
}
