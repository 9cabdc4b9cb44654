//! Playing what a folder lacks of a match, or of games for data.

use super::{Stage, Watcher};
use crate::arena::{DataRun, Folder, GameResult, Match, Reason, Sprt, Summary, Tally};
use crate::report::MatchCurves;
use crate::system::text::Shown;

/// So many games, on so many threads.
pub fn play(
    contest: &Match,
    folder: &Folder,
    (games, jobs): (usize, usize),
    sprt: Option<Sprt>,
    watcher: &dyn Watcher,
) -> anyhow::Result<(Summary, MatchCurves)> {
    let [player, opponent] = contest.names();
    watcher.note(&format_args!("{player} against {opponent}, in {}", folder.path().shown()));
    if let Some(release) = folder.other_release() {
        watcher.note(&format_args!(
            "Musubi {release} began this match; its games are kept, and this release plays any others"
        ));
    }

    let (mut summary, schedule) = (Summary::new([player, opponent], sprt), folder.plan(games)?);
    let (mut curves, mut played) = (MatchCurves::default(), 0);
    watcher.begin(Stage::Games, schedule.games() as u64);
    contest.run(folder, (schedule, jobs), &mut summary, |summary, game, new_index| {
        curves.add(summary, game);
        if let Some(index) = new_index {
            played += 1;
            note_any_fault(index, game, watcher);
            show_standing(summary, watcher);
        }
        watcher.check().is_ok()
    })?;
    watcher.end();
    watcher.check()?;
    match played {
        0 if schedule.games() == 0 => watcher.note(&"the match is so short that this shard has no game"),
        0 => watcher.note(
            &"the folder already holds this whole match; for new games, raise --games or change --seed",
        ),
        played if played < summary.games => {
            watcher.note(&format_args!("resumed: {played} of the games are new"))
        }
        _ => {}
    }
    Ok((summary, curves))
}

fn note_any_fault(index: usize, game: &GameResult, watcher: &dyn Watcher) {
    if let Some(winner) = game.winner.filter(|_| game.ending.is_fault() || game.ending == Reason::Time) {
        let (loser, reason) = ((!winner).name(), game.ending.name());
        watcher.note(&format_args!("game {}: the {loser} loses by {reason}", index + 1));
    }
}

pub(super) fn show_standing(summary: &Summary, watcher: &dyn Watcher) {
    let Summary { games, wins, losses, draws, .. } = summary;
    let test = summary.sprt.map(|state| format!("LLR {:.2}  ", state.llr)).unwrap_or_default();
    watcher.advance(*games as u64, &format!("+{wins} -{losses} ={draws}  {test}Elo {}", summary.elo_text()));
}

/// The same for `games` games for data, or the folder's shard of them.
pub fn play_for_data(
    run: &DataRun,
    folder: &Folder,
    (games, jobs): (usize, usize),
    watcher: &dyn Watcher,
) -> anyhow::Result<Tally> {
    let schedule = folder.plan(games)?;
    watcher.begin(Stage::Games, schedule.games() as u64);
    let tally = run.run(folder, (schedule, jobs), |Tally { games, positions }| {
        watcher.advance(games as u64, &format!("{positions} positions"));
        watcher.check().is_ok()
    });
    watcher.end();
    watcher.check()?;
    tally
}
