mod args;
mod figures;
mod network;

use std::io::{self, Write};
use std::path::Path;

pub use args::Args;

use super::progress::Console;
use super::{interrupt, language};
use crate::report;
use crate::report::learning::{LearningReport, NextSteps};
use crate::system::language::{Language, say};
use crate::system::text::Shown;
use crate::workflow::learn::LearningJob;

pub fn run(args: Args) -> anyhow::Result<()> {
    let job = args.job()?;
    args.report.as_deref().map(report::check_destination).transpose()?;
    interrupt::advise("Run the same command with --resume to go on from the last checkpoint.");
    args.threads.install(|| learn(&args, &job))
}

fn learn(args: &Args, job: &LearningJob) -> anyhow::Result<()> {
    let (learned, language) = (job.run(&Console::default())?, language::current());
    let next_steps = next_steps(job, learned.persona.is_some(), language);
    let report = LearningReport { verdict: &learned.verdict, persona: learned.persona, language };
    if let Some(path) = &args.report {
        let facts = [
            (language.pick("Model", "モデル"), job.out.shown()),
            (language.pick("Run", "設定"), learned.plan.clone()),
        ];
        report::save(path, report.page(&next_steps, &facts, &learned.curve).as_bytes())?;
    }
    let mut out = io::stdout().lock();
    if args.json {
        let mut json = report.json();
        json["model"] = job.out.to_string_lossy().into();
        return Ok(writeln!(out, "{json:#}")?);
    }
    figures::print(&learned, &job.out, &mut out)?;
    // A shard's model is yet to be merged.
    if job.shard.is_none() {
        write!(out, "{}", report.text(&next_steps))?;
    }
    Ok(())
}

fn next_steps(job: &LearningJob, has_persona: bool, language: Language) -> NextSteps {
    let model = quoted(&job.out);
    let start = job.from.as_deref().filter(|&start| start != "flat" && start != job.out);
    let opponent = start.map(|start| format!(" --opponent {}", quoted(start))).unwrap_or_default();
    NextSteps {
        play: match has_persona {
            true => say!(
                language,
                "To play against it: engine play --model {model} --imitate\nIn a GUI, set EvalFile to that file and Imitate to Sample.",
                "対局するには: engine play --model {model} --imitate\nGUI では EvalFile にこのファイルを、Imitate に Sample を指定します。"
            ),
            false => say!(
                language,
                "To play against it: engine play --model {model}\nIn a GUI, set EvalFile to that file.",
                "対局するには: engine play --model {model}\nGUI では EvalFile にこのファイルを指定します。"
            ),
        },
        restyle: say!(
            language,
            "Another share needs no new training: engine learn --from {model} --style N --out {model}, or the USI option Style.",
            "割合の変更に再学習は不要です: engine learn --from {model} --style N --out {model}、または USI オプションの Style。"
        ),
        measure: say!(
            language,
            "A longer match tells more: engine selfplay --model {model}{opponent}",
            "より正確に測るには: engine selfplay --model {model}{opponent}"
        ),
    }
}

/// As one word for the system's shell.
fn quoted(path: &Path) -> String {
    let word = path.shown();
    let word = if word.starts_with('-') { format!("./{word}") } else { word };
    let is_plain = |letter: char| {
        letter.is_alphanumeric() || "._-/:".contains(letter) || cfg!(windows) && letter == '\\'
    };
    match word.chars().all(is_plain) {
        true => word,
        false if cfg!(windows) => format!("\"{word}\""),
        false => format!("'{}'", word.replace('\'', "'\\''")),
    }
}
