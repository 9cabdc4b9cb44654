//! The engine's settings. One table gives each its public name, its range and its field.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

use super::Level;
use super::resources::{Scaling, locate};
use crate::eval::ForeignBase;
use crate::mate::{Convention, MateBudget};
use crate::model::Style;
use crate::persona::Imitation;
use crate::score::Score;
use crate::search::DepthPolicy;
use crate::shogi::{DeclarationRule, MAX_MOVES};

/// docs/usi.md says what each does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub hash_megabytes: u32,
    /// Tells a GUI whether to ask for pondering. The engine ponders whenever it is asked.
    pub ponder: bool,
    pub threads: u32,
    pub multi_pv: u32,
    /// As for [`crate::model::Model::named`]. `None` is the built-in model.
    pub eval_file: Option<PathBuf>,
    /// A folder with an `nn.bin`, or with the file that `eval_file` names.
    pub eval_dir: Option<PathBuf>,
    pub fv_scale: u32,
    /// `None` leaves the model's own.
    pub style: Option<Style>,
    pub level: Level,
    /// Goes before the level and the book, if the model has a persona.
    pub imitation: Imitation,
    pub variety: bool,
    pub own_book: bool,
    pub book_file: Option<PathBuf>,
    /// No move is played that the book scores below this.
    pub book_score_floor: Score,
    pub network_delay_ms: u32,
    /// 0 for no limit.
    pub nodes_limit: u32,
    /// 0 for no limit.
    pub max_moves_to_draw: u32,
    pub resign_value: u32,
    pub entering_king_rule: DeclarationRule,
    pub depth_policy: DepthPolicy,
    pub mate_budget: MateBudget,
    pub mate_convention: Convention,
}

/// Beyond any score, even that of a mate.
const NEVER_RESIGN: u32 = 99_999;
const ANY_SCORE: RangeInclusive<i32> = -(NEVER_RESIGN as i32)..=NEVER_RESIGN as i32;
/// The least stands for the model's own.
const ANY_STYLE: RangeInclusive<i32> = -1..=100;

impl Default for Options {
    fn default() -> Options {
        Options {
            hash_megabytes: 128,
            ponder: false,
            threads: 1,
            multi_pv: 1,
            eval_file: None,
            eval_dir: None,
            fv_scale: ForeignBase::DEFAULT_FV_SCALE.into(),
            style: None,
            level: Level::FULL,
            imitation: Imitation::Off,
            variety: true,
            own_book: true,
            book_file: None,
            book_score_floor: Score(-400),
            network_delay_ms: 50,
            nodes_limit: 0,
            max_moves_to_draw: 0,
            resign_value: NEVER_RESIGN,
            entering_king_rule: DeclarationRule::default(),
            depth_policy: DepthPolicy::default(),
            mate_budget: MateBudget::default(),
            mate_convention: Convention::default(),
        }
    }
}

/// Lends out the field that an option stands for.
type Lens = fn(&mut Options) -> Field<'_>;

const TABLE: &[(&str, Lens)] = &[
    ("USI_Hash", |options| Field::Spin(&mut options.hash_megabytes, 1..=1 << 20)),
    ("USI_Ponder", |options| Field::Check(&mut options.ponder)),
    ("Threads", |options| Field::Spin(&mut options.threads, 1..=256)),
    ("MultiPV", |options| Field::Spin(&mut options.multi_pv, 1..=MAX_MOVES as u32)),
    ("EvalFile", |options| Field::File(&mut options.eval_file)),
    ("EvalDir", |options| Field::Folder(&mut options.eval_dir)),
    ("FV_SCALE", |options| Field::Spin(&mut options.fv_scale, 1..=ForeignBase::GREATEST_FV_SCALE.into())),
    ("Style", |options| Field::Style(&mut options.style)),
    ("SkillLevel", |options| Field::Spin(&mut options.level.0, Level::NUMBERS)),
    ("Imitate", |options| Field::combo(&mut options.imitation, Imitation::NAMED)),
    ("OpeningVariety", |options| Field::Check(&mut options.variety)),
    ("USI_OwnBook", |options| Field::Check(&mut options.own_book)),
    ("BookFile", |options| Field::File(&mut options.book_file)),
    ("BookScoreFloor", |options| Field::Score(&mut options.book_score_floor)),
    ("NetworkDelay", |options| Field::Spin(&mut options.network_delay_ms, 0..=10_000)),
    ("NodesLimit", |options| Field::Spin(&mut options.nodes_limit, 0..=i32::MAX as u32)),
    ("MaxMovesToDraw", |options| Field::Spin(&mut options.max_moves_to_draw, 0..=100_000)),
    ("ResignValue", |options| Field::Spin(&mut options.resign_value, 0..=NEVER_RESIGN)),
    ("EnteringKingRule", |options| Field::combo(&mut options.entering_king_rule, ENTERING_KING_RULES)),
    ("DepthPolicy", |options| Field::combo(&mut options.depth_policy, DepthPolicy::ALL.map(self_named))),
    ("MateBudget", |options| Field::combo(&mut options.mate_budget, MateBudget::ALL.map(self_named))),
    ("MateConvention", |options| Field::combo(&mut options.mate_convention, Convention::ALL.map(self_named))),
];

fn self_named<T: ToString>(value: T) -> (String, T) {
    (value.to_string(), value)
}

/// Other names that GUIs use.
const ALIASES: [(&str, &str); 2] = [("USI_MultiPV", "MultiPV"), ("NumberOfThreads", "Threads")];

const ENTERING_KING_RULES: [(&str, DeclarationRule); 6] = [
    ("NoEnteringKing", DeclarationRule::Never),
    ("CSARule24", DeclarationRule::Points24),
    ("CSARule24H", DeclarationRule::Points24Handicap),
    ("CSARule27", DeclarationRule::Points27),
    ("CSARule27H", DeclarationRule::Points27Handicap),
    ("TryRule", DeclarationRule::Try),
];

/// What an option accepts, and its default.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OptionKind {
    Check {
        default: bool,
    },
    Spin {
        default: i64,
        range: RangeInclusive<i64>,
    },
    Combo {
        default: String,
        choices: Vec<String>,
    },
    /// Empty by default.
    File,
    /// Likewise.
    Folder,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum OptionError {
    #[error("there is no option {0:?}")]
    Unknown(String),
    #[error("{name} must be {expected}, not {value:?}")]
    Value { name: &'static str, expected: String, value: String },
}

impl Options {
    /// The model's name, unless it is the built-in one.
    pub fn model(&self) -> Option<PathBuf> {
        match (&self.eval_dir, &self.eval_file) {
            (Some(folder), None) => Some(folder.join(ForeignBase::USUAL_NAME)),
            (Some(folder), Some(file)) if !file.exists() && locate(&folder.join(file)).exists() => {
                Some(folder.join(file))
            }
            (_, file) => file.clone(),
        }
    }

    pub fn scaling(&self) -> Scaling {
        Scaling { fv_scale: self.fv_scale as u8, style: self.style }
    }

    pub fn declarations() -> impl Iterator<Item = (&'static str, OptionKind)> {
        TABLE.iter().map(|&(name, lens)| (name, lens(&mut Options::default()).kind()))
    }

    /// Sets an option by its USI name, in any case. An error changes nothing.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), OptionError> {
        let alias = ALIASES.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(name));
        let wanted = alias.map_or(name, |&(_, name)| name);
        let &(name, lens) = TABLE
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(wanted))
            .ok_or_else(|| OptionError::Unknown(name.into()))?;
        lens(self).set(value.trim()).map_err(|expected| OptionError::Value {
            name,
            expected,
            value: value.into(),
        })
    }
}

enum Field<'a> {
    Check(&'a mut bool),
    Spin(&'a mut u32, RangeInclusive<u32>),
    Score(&'a mut Score),
    Style(&'a mut Option<Style>),
    Combo { current: String, choices: Vec<String>, choose: Box<dyn FnOnce(usize) + 'a> },
    File(&'a mut Option<PathBuf>),
    Folder(&'a mut Option<PathBuf>),
}

impl<'a> Field<'a> {
    fn combo<T: Copy + PartialEq, const N: usize>(field: &'a mut T, all: [(impl ToString, T); N]) -> Self {
        let named = all.iter().find(|(_, value)| value == field);
        let current = named.map(|(name, _)| name.to_string()).unwrap_or_default();
        let choices = all.iter().map(|(name, _)| name.to_string()).collect();
        let values = all.map(|(_, value)| value);
        Field::Combo { current, choices, choose: Box::new(move |index| *field = values[index]) }
    }

    fn kind(self) -> OptionKind {
        match self {
            Field::Check(&mut default) => OptionKind::Check { default },
            Field::Spin(&mut default, range) => spin(default, range),
            Field::Score(default) => spin(default.0, ANY_SCORE),
            Field::Style(_) => spin(*ANY_STYLE.start(), ANY_STYLE),
            Field::Combo { current, choices, .. } => OptionKind::Combo { default: current, choices },
            Field::File(_) => OptionKind::File,
            Field::Folder(_) => OptionKind::Folder,
        }
    }

    /// The error says what would have been accepted.
    fn set(self, text: &str) -> Result<(), String> {
        match self {
            Field::Check(field) => *field = text.to_ascii_lowercase().parse().map_err(|_| "true or false")?,
            Field::Spin(field, range) => *field = number_in(text, range)?,
            Field::Score(field) => *field = Score(number_in(text, ANY_SCORE)?),
            Field::Style(field) => {
                *field =
                    u8::try_from(number_in(text, ANY_STYLE)?).ok().and_then(|share| share.try_into().ok())
            }
            Field::Combo { choices, choose, .. } => {
                let index = choices.iter().position(|choice| choice.eq_ignore_ascii_case(text));
                choose(index.ok_or_else(|| format!("one of {}", choices.join(", ")))?);
            }
            Field::File(field) | Field::Folder(field) => {
                *field = (!matches!(text, "" | "<empty>")).then(|| text.into())
            }
        }
        Ok(())
    }
}

fn spin<T: Into<i64>>(default: T, range: RangeInclusive<T>) -> OptionKind {
    let (least, most) = range.into_inner();
    OptionKind::Spin { default: default.into(), range: least.into()..=most.into() }
}

fn number_in<T: FromStr + PartialOrd + Display>(text: &str, range: RangeInclusive<T>) -> Result<T, String> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("from {} to {}", range.start(), range.end()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_option_has_a_field_of_its_own_and_its_default_restores_it() {
        let mut seen = vec![Options::default()];
        for (name, kind) in Options::declarations() {
            let (default, other) = match kind {
                OptionKind::Check { default } => (default.to_string(), (!default).to_string()),
                OptionKind::Spin { default, range } => (default.to_string(), (range.start() + 1).to_string()),
                OptionKind::Combo { default, choices } => {
                    (default.clone(), choices.into_iter().find(|choice| *choice != default).unwrap())
                }
                OptionKind::File | OptionKind::Folder => ("<empty>".into(), "a file".into()),
            };
            let mut options = Options::default();
            options.set(&name.to_lowercase(), &other).unwrap();
            assert!(!seen.contains(&options), "{name}");
            seen.push(options.clone());
            options.set(name, &default).unwrap();
            assert_eq!(options, Options::default(), "{name}");
        }
    }

    #[test]
    fn a_bad_value_changes_nothing() {
        let mut options = Options::default();
        for (name, value) in [("Threads", "0"), ("USI_Hash", "-1"), ("USI_Ponder", ""), ("Nothing", "1")] {
            assert!(options.set(name, value).unwrap_err().to_string().contains(name));
        }
        assert_eq!(options, Options::default());
    }
}
