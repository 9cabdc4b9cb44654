//! How a generation's test came out, and the page of a run's tests.

use std::path::Path;
use std::{fs, io};

use anyhow::Context;

use crate::arena::{Summary, elo};
use crate::report::{Chart, Series, chart_page};
use crate::system::files::write_atomically;
use crate::system::text::Shown;

const FILE: &str = "verdict.txt";
const KEPT: &str = "kept";

pub struct Trial {
    pub is_kept: bool,
    /// One line, which is also how it is stored.
    pub text: String,
}

impl Trial {
    pub fn of(summary: &Summary) -> Trial {
        let Summary { wins, losses, draws, .. } = summary;
        let outcome = if wins > losses { KEPT } else { "dropped" };
        let text = format!(
            "{outcome}, after {wins} wins, {losses} losses and {draws} draws: Elo {}",
            summary.elo_text()
        );
        Trial { is_kept: wins > losses, text }
    }

    /// `None` for a generation that is not finished.
    pub fn read(folder: &Path) -> anyhow::Result<Option<Trial>> {
        let path = folder.join(FILE);
        match fs::read_to_string(&path) {
            Ok(text) => Ok(Some(Trial { is_kept: text.starts_with(KEPT), text: text.trim_end().into() })),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error).with_context(|| format!("cannot read {}", path.shown())),
        }
    }

    pub fn write(&self, folder: &Path) -> io::Result<()> {
        write_atomically(&folder.join(FILE), format!("{}\n", self.text).as_bytes())
    }

    /// The candidate's lead. One more draw is counted, so that a clean sweep has a place on a chart.
    fn elo(&self) -> f64 {
        let mut counts = self.text.split(' ').filter_map(|word| word.parse::<f64>().ok());
        let [wins, losses, draws] = [(); 3].map(|()| counts.next().unwrap_or(0.0));
        elo((wins + (draws + 1.0) / 2.0) / (wins + losses + draws + 1.0)).unwrap_or(0.0)
    }
}

pub fn page(trials: &[Trial]) -> String {
    let (mut champions, mut candidates, mut lead) = (vec![(0.0, 0.0)], Vec::new(), 0.0);
    let labels: Vec<String> = (1..=trials.len()).map(|number| format!("Generation {number}")).collect();
    for (number, trial) in (1..).map(f64::from).zip(trials) {
        candidates.push((number, lead + trial.elo()));
        lead += if trial.is_kept { trial.elo() } else { 0.0 };
        champions.push((number, lead));
    }
    let series = [Series::new("Champion", champions), Series::new("Candidate", candidates)];
    let caution = ("Elo", "the sum of the tests' results, which overstates: the lucky are kept".into());
    let facts = labels.iter().zip(trials).map(|(label, trial)| (label.as_str(), trial.text.clone()));
    chart_page(
        "Generations",
        &facts.chain([caution]).collect::<Vec<_>>(),
        &[Chart::new("Elo above the first champion", "Generation", series)],
    )
}
