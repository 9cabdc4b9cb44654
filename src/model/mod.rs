//! The bundle of learned tables, and its file. docs/model-format.md has the format.

mod adaptation;
mod base;
mod container;
mod mixing;
mod sparse;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, anyhow};

pub use adaptation::{Adaptation, Style};
pub use base::read_foreign;
pub use container::{FormatError, Kind, Sections};
pub use mixing::Mixing;

use crate::eval::{
    AddedFamily, Base, Connectivity, Evaluator, Family, FeatureSet, ForeignBase, Graph, Logit, Settings, Tied,
};
use crate::mate::MatePredictor;
use crate::persona::Persona;
use crate::policy::{MovePolicy, MoveProbabilities, QuietPolicy};
use crate::search::Knowledge;
use crate::system::files::write_with_backup;
use crate::system::text::Shown;

const MODEL: Kind = Kind { name: "model", magic: *b"MUSUBI\0M", version: 4, largest: 512 << 20 };
/// The [`Model::checksum`] of each model that `data/builtin.model` has been.
const EARLIER_BUILT_INS: [u32; 7] =
    [0x3d08ad1f, 0x35896295, 0xca2cad16, 0x2f5cff62, 0xa7d89303, 0x497b6296, 0x54f9dd9e];
const SETTINGS: &str = "settings";
const MOVE_COUNTS: &str = "move-counts";
const QUIET_POLICY: &str = "habits";
const POLICY: &str = "policy";
const PERSONA: &str = "persona";
const PERSONA_POLICY: &str = "persona-policy";
const MATE_PREDICTOR: &str = "mate-predictor";
const MIXING: &str = "mixing";
const BOARD_ONLY: &str = "board-only";
const CONNECTIVITY: &str = "connectivity";

/// Everything that the engine has learned.
pub struct Model {
    pub evaluator: Evaluator,
    pub move_probabilities: MoveProbabilities,
    pub quiet_policy: QuietPolicy,
    pub policy: Option<MovePolicy>,
    pub mate_predictor: MatePredictor,
    pub persona: Option<Persona>,
    /// For a shard's model, or a merged one.
    pub mixing: Option<Mixing>,
    /// For one that learned games on top of a trained model.
    pub adaptation: Option<Adaptation>,
}

/// A model whose search has learned nothing.
impl From<Evaluator> for Model {
    fn from(evaluator: Evaluator) -> Model {
        Model {
            evaluator,
            move_probabilities: MoveProbabilities::default(),
            quiet_policy: QuietPolicy::default(),
            policy: None,
            mate_predictor: MatePredictor::default(),
            persona: None,
            mixing: None,
            adaptation: None,
        }
    }
}

impl Model {
    /// The model that ships inside the binary.
    pub fn builtin() -> Model {
        Model::from_bytes(include_bytes!("../../data/builtin.model")).expect("the built-in model is valid")
    }

    /// A model that knows only the conventional piece values.
    pub fn material(settings: Settings) -> Model {
        Evaluator::material(Graph::new(settings, Connectivity::default())).into()
    }

    /// `builtin`, `material`, or else the file of that name.
    pub fn named(name: &Path) -> anyhow::Result<Model> {
        Model::scaled(name, ForeignBase::DEFAULT_FV_SCALE)
    }

    /// The same, with the `FV_SCALE` that an `nn.bin` gets. A model learned on top of one keeps its own.
    pub fn scaled(name: &Path, fv_scale: u8) -> anyhow::Result<Model> {
        match name.to_str() {
            Some("builtin") => Ok(Model::builtin()),
            Some("material") => Ok(Model::material(Settings { path_nodes: 2, ..Settings::default() })),
            _ => Model::read(name, fv_scale),
        }
    }

    pub fn load(path: &Path) -> anyhow::Result<Model> {
        Model::read(path, ForeignBase::DEFAULT_FV_SCALE)
    }

    /// A model's file; or another engine's network or its folder, which gets the built-in model's other tables.
    fn read(path: &Path, fv_scale: u8) -> anyhow::Result<Model> {
        let path = &if path.is_dir() { path.join(ForeignBase::USUAL_NAME) } else { path.into() };
        let read = || match read_foreign(path, fv_scale)? {
            Some(base) => {
                Ok(Model { evaluator: Evaluator::of_base(Base::Foreign(base)), ..Model::builtin() })
            }
            None => Model::decode(&MODEL.read_file(path)?, path.parent()).map_err(|error| {
                match error.downcast_ref() {
                    Some(FormatError::Foreign(_)) => {
                        anyhow!("{error}, nor an nn.bin with K-P or HalfKP inputs")
                    }
                    _ => error,
                }
            }),
        };
        read().with_context(|| format!("cannot load the model {}", path.shown()))
    }

    /// Replaces `path` in one step, keeping what it held as `.bak`.
    pub fn save(&self, path: &Path) -> anyhow::Result<()> {
        write_with_backup(path, &self.to_bytes())
            .with_context(|| format!("cannot write the model {}", path.shown()))
    }

    pub fn knowledge(&self) -> Knowledge<'_> {
        Knowledge {
            evaluator: &self.evaluator,
            move_probabilities: &self.move_probabilities,
            quiet_policy: &self.quiet_policy,
            policy: self.policy.as_ref(),
            mate_predictor: &self.mate_predictor,
        }
    }

    /// `name` is the model's, for the error if it has none.
    pub fn persona(&self, name: &Path) -> anyhow::Result<&Persona> {
        self.persona.as_ref().with_context(|| {
            format!(
                "the model {} has no persona to imitate; `engine learn --kifu DIR --player NAME` makes one",
                name.shown()
            )
        })
    }

    /// Whether all that they store is the same. Their files may still differ, in how a release packed them.
    pub fn equals(&self, other: &Model) -> bool {
        self.sections(false) == other.sections(false)
    }

    /// A hash of all that it has learned, and of any network that it refers to, wherever that is.
    pub fn fingerprint(&self) -> u32 {
        match self.evaluator.base() {
            // Stored reviews have this one.
            None => crc32fast::hash(&self.to_bytes()),
            Some(_) => self.checksum(),
        }
    }

    /// Of its contents, however they are packed.
    pub fn checksum(&self) -> u32 {
        self.sections(false).checksum()
    }

    /// Whether that is the checksum of an earlier release's built-in model, which stored work may have begun with.
    pub fn was_built_in(checksum: u32) -> bool {
        EARLIER_BUILT_INS.contains(&checksum)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        // Earlier releases can still open a model that uses nothing of a later version.
        let version = match self.evaluator.graph().settings() {
            settings if settings.features == FeatureSet::Paths || self.evaluator.base().is_some() => 4,
            settings if settings.added.contains(&AddedFamily::Network) => 3,
            settings if settings.board_only || settings.added.contains(&AddedFamily::KingPaths) => 2,
            _ => 1,
        };
        Kind { version, ..MODEL }.pack(&self.sections(true))
    }

    /// `with_place` includes where a foreign network's file is.
    fn sections(&self, with_place: bool) -> Sections {
        let (graph, mut sections) = (self.evaluator.graph(), Sections::default());
        sections.put(SETTINGS, graph.settings());
        sections.put_bytes(
            CONNECTIVITY,
            sparse::encode(graph.connectivity().classes().iter().map(|logit| logit.0.into())),
        );
        for family in Family::all().filter(|&family| graph.settings().uses(family)) {
            let weights = &self.evaluator.weights()[family.range(graph.settings())];
            sections.put_bytes(family.name(), sparse::encode(weights.iter().copied()));
        }
        sections.put(MOVE_COUNTS, self.move_probabilities.counts());
        sections.put(MATE_PREDICTOR, &self.mate_predictor);
        if self.quiet_policy.is_trained() {
            sections.put_bytes(QUIET_POLICY, sparse::encode(self.quiet_policy.weights().iter().copied()));
        }
        self.policy.iter().for_each(|policy| sections.put_bytes(POLICY, sparse::encode(policy.weights())));
        if let Some(persona) = &self.persona {
            sections.put(PERSONA, &persona.profile);
            sections.put_bytes(PERSONA_POLICY, sparse::encode(persona.policy.weights()));
        }
        self.mixing.iter().for_each(|mixing| sections.put(MIXING, mixing));
        self.adaptation.iter().for_each(|adaptation| adaptation.put(&mut sections));
        if graph.settings().board_only {
            sections.put_bytes(BOARD_ONLY, Vec::new());
        }
        self.evaluator.base().into_iter().for_each(|base| base::put(base, with_place, &mut sections));
        sections
    }

    pub fn from_bytes(bytes: &[u8]) -> anyhow::Result<Model> {
        Model::decode(bytes, None)
    }

    /// `folder` is where the file is.
    fn decode(bytes: &[u8], folder: Option<&Path>) -> anyhow::Result<Model> {
        let sections = MODEL.unpack(bytes)?;
        let settings = Settings { board_only: sections.has(BOARD_ONLY), ..sections.get(SETTINGS)? };
        settings.validate().map_err(|_| FormatError::Section(SETTINGS))?;
        let table = |name: &'static str, table: &mut [i16]| {
            sparse::decode(sections.bytes(name)?, table).ok_or(FormatError::Section(name))
        };

        let move_probabilities =
            MoveProbabilities::new(sections.get(MOVE_COUNTS)?).ok_or(FormatError::Section(MOVE_COUNTS))?;
        let mate_predictor = Some(sections.get(MATE_PREDICTOR)?)
            .filter(MatePredictor::is_valid)
            .ok_or(FormatError::Section(MATE_PREDICTOR))?;

        let quiet_policy = if sections.has(QUIET_POLICY) {
            let mut weights = vec![0; QuietPolicy::WEIGHTS];
            table(QUIET_POLICY, &mut weights)?;
            QuietPolicy::learned(&weights)
        } else {
            QuietPolicy::default()
        };

        let policy = |name| {
            let mut weights = vec![0; MovePolicy::WEIGHTS];
            table(name, &mut weights).map(|()| MovePolicy::new(&weights))
        };
        let persona = || {
            Persona::new(policy(PERSONA_POLICY)?, sections.get(PERSONA)?).ok_or(FormatError::Section(PERSONA))
        };

        let mut logits = vec![0; Tied::ABSOLUTE_CLASSES];
        table(CONNECTIVITY, &mut logits)?;
        if logits.iter().any(|logit| !(-127..=127).contains(logit)) {
            return Err(FormatError::Section(CONNECTIVITY).into());
        }
        let mut weights = Evaluator::blank_weights(&settings);
        for family in Family::all().filter(|&family| settings.uses(family)) {
            table(family.name(), &mut weights[family.range(&settings)])?;
        }
        let connectivity = Connectivity::from_classes(|class| Logit(logits[class] as i8));
        let model = Model {
            evaluator: Evaluator::new(Graph::new(settings, connectivity), weights)
                .with_base(base::get(&sections, folder)?),
            move_probabilities,
            quiet_policy,
            policy: sections.has(POLICY).then(|| policy(POLICY)).transpose()?,
            mate_predictor,
            persona: sections.has(PERSONA).then(persona).transpose()?,
            mixing: sections.has(MIXING).then(|| sections.get(MIXING)).transpose()?,
            adaptation: None,
        };
        Ok(Model { adaptation: Adaptation::get(&sections, &model)?, ..model })
    }
}

impl Kind {
    /// Reads no further than a file of this kind can go, or than its first bytes if they are wrong.
    pub fn read_file(&self, path: &Path) -> io::Result<Vec<u8>> {
        let (mut file, mut bytes) = (File::open(path)?, Vec::new());
        file.by_ref().take(self.magic.len() as u64).read_to_end(&mut bytes)?;
        if bytes == self.magic {
            file.take(self.largest as u64).read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::testing::every_kind_of_evaluator;
    use crate::shogi::testing::random_positions;

    #[test]
    fn a_stored_model_evaluates_as_it_did() {
        for evaluator in [0, 3, 4, 5].map(|kind| &every_kind_of_evaluator()[kind]) {
            let graph =
                Graph::new(evaluator.graph().settings().clone(), evaluator.graph().connectivity().clone());
            let bytes = Model::from(Evaluator::new(graph, evaluator.weights().to_vec())).to_bytes();
            let loaded = Model::from_bytes(&bytes).unwrap();
            for position in random_positions(30, 600).iter().step_by(5) {
                assert_eq!(loaded.evaluator.evaluate(position), evaluator.evaluate(position));
            }
        }
    }

    #[test]
    fn absurd_settings_are_refused_before_anything_is_allocated() {
        let mut sections = Sections::default();
        sections.put(SETTINGS, &Settings { hash_bits: 60, ..Settings::default() });
        assert_eq!(
            Model::from_bytes(&MODEL.pack(&sections)).err().and_then(|error| error.downcast().ok()),
            Some(FormatError::Section(SETTINGS))
        );
    }
}
