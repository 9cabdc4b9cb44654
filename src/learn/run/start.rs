//! The model that learning starts from.

use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};

use crate::eval::{AddedFamily, Evaluator, Family, FeatureSet, Graph, Settings, WEIGHT_STEPS};
use crate::model::Model;
use crate::shogi::PieceKind;
use crate::shogi::conventional_value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Conventional piece values, and nothing else.
    Material,
    /// Every piece worth the same.
    Flat,
    /// `builtin` or a file.
    Model(PathBuf),
}

impl From<&Path> for Origin {
    fn from(name: &Path) -> Origin {
        match name.to_str() {
            Some("material") => Origin::Material,
            Some("flat") => Origin::Flat,
            _ => Origin::Model(name.into()),
        }
    }
}

/// The evaluator's settings that the user has chosen. The others come from the starting model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SettingsChanges {
    pub features: Option<FeatureSet>,
    pub added: Vec<AddedFamily>,
    pub path_nodes: Option<u8>,
    pub threshold: Option<f64>,
    pub decay: Option<f64>,
    pub hash_bits: Option<u8>,
    pub board_only: bool,
}

impl SettingsChanges {
    fn apply(&self, base: &Settings) -> anyhow::Result<Settings> {
        let mut added = [&base.added[..], &self.added].concat();
        added.sort_by_key(|&family| family as u8);
        added.dedup();
        let mut settings = Settings {
            features: self.features.unwrap_or(base.features),
            added,
            path_nodes: self.path_nodes.unwrap_or(base.path_nodes),
            threshold: self.threshold.unwrap_or(base.threshold),
            decay: self.decay.unwrap_or(base.decay),
            hash_bits: self.hash_bits.unwrap_or(base.hash_bits),
            board_only: self.board_only || base.board_only,
        };
        if !settings.allows_king_paths() {
            ensure!(
                !self.added.contains(&AddedFamily::KingPaths),
                "king-paths need --features graph with --path-nodes 3 or more, and without --board-only"
            );
            settings.added.retain(|&family| family != AddedFamily::KingPaths);
        }
        if !settings.uses(Family::NETWORK) {
            ensure!(!self.added.contains(&AddedFamily::Network), "the network needs king-paths");
            settings.added.retain(|&family| family != AddedFamily::Network);
        }
        settings.validate()?;
        Ok(settings)
    }

    /// A network's few paths cannot hold what games teach, so it gets the graph's other families too.
    fn room_on(&self, network: &Settings) -> Settings {
        let wants_network = self.added.contains(&AddedFamily::Network);
        Settings {
            features: self
                .features
                .filter(|&features| features == FeatureSet::Paths)
                .unwrap_or(FeatureSet::Graph),
            added: wants_network.then_some(AddedFamily::KingPaths).into_iter().collect(),
            hash_bits: self.hash_bits.filter(|&bits| bits > network.hash_bits).unwrap_or(network.hash_bits),
            ..Settings::default()
        }
    }

    /// Whether weights learned under `base` would keep their meaning.
    fn keeps_weights_of(&self, base: &Settings) -> bool {
        self.features.is_none_or(|features| features == base.features)
            && self.decay.is_none_or(|decay| decay == base.decay)
            && self.hash_bits.is_none_or(|bits| bits == base.hash_bits)
            && (base.board_only || !self.board_only)
    }
}

pub struct Start {
    pub model: Model,
    /// The families that were learned before. Empty unless a trained model is being adapted.
    pub inherited: Vec<Family>,
}

impl Start {
    /// For a run that leaves the evaluator just as it is. Without an origin it is the built-in model.
    pub fn unchanged(origin: Option<&Origin>, fv_scale: u8) -> anyhow::Result<Start> {
        let model = match origin {
            None => Model::builtin(),
            Some(Origin::Model(name)) => Model::scaled(name, fv_scale)?,
            Some(untrained) => {
                return Start::untrained(*untrained == Origin::Flat, &SettingsChanges::default());
            }
        };
        let settings = model.evaluator.graph().settings();
        let inherited = Family::all().filter(|&family| settings.uses(family)).collect();
        // What it learned earlier is now part of the start, in the share that it plays with.
        Ok(Start { model: Model { adaptation: None, ..model }, inherited })
    }

    /// Without an origin it is the built-in model, or material if the changes rule that out.
    pub fn new(origin: Option<&Origin>, changes: &SettingsChanges, fv_scale: u8) -> anyhow::Result<Start> {
        if let Some(untrained @ (Origin::Material | Origin::Flat)) = origin {
            return Start::untrained(*untrained == Origin::Flat, changes);
        }
        let Start { model, inherited: families } = Start::unchanged(origin, fv_scale)?;
        let (old, inherited) = (model.evaluator.graph().settings(), &model.evaluator);
        let is_bare_network = old.has_only_paths() && inherited.base().is_some();
        let roomy = if is_bare_network { changes.room_on(old) } else { old.clone() };
        if !changes.keeps_weights_of(&roomy) {
            ensure!(
                origin.is_none(),
                "--features, --decay, --hash-bits and --board-only cannot differ from the starting model's; use --from material"
            );
            return Start::untrained(false, changes);
        }
        let settings = changes.apply(&roomy)?;
        if settings == *old {
            return Ok(Start { model, inherited: families });
        }
        let mut weights = Evaluator::blank_weights(&settings);
        for family in families.iter().filter(|&&family| settings.uses(family)) {
            // A path's slot is the low bits of its key, so in a larger table each weight has several.
            let old_weights = inherited.weights()[family.range(old)].iter().cycle();
            weights[family.range(&settings)]
                .iter_mut()
                .zip(old_weights)
                .for_each(|(weight, &old)| *weight = old);
        }
        let graph = Graph::new(settings, inherited.graph().connectivity().clone());
        let evaluator = Evaluator::new(graph, weights).with_base(inherited.base().cloned());
        Ok(Start { model: Model { evaluator, ..model }, inherited: families })
    }

    fn untrained(flat: bool, changes: &SettingsChanges) -> anyhow::Result<Start> {
        let mut model = Model::material(changes.apply(&Settings::default())?);
        if flat {
            let kinds = || PieceKind::ALL.into_iter().filter(|&kind| kind != PieceKind::King);
            let mean = kinds().map(conventional_value).sum::<i32>() / kinds().count() as i32;
            let level = |weights: &mut [i16]| {
                kinds().for_each(|kind| {
                    weights[Family::Material.start() + kind.index()] = (mean * WEIGHT_STEPS) as i16
                })
            };
            model.evaluator.rewrite(level);
        }
        Ok(Start { model, inherited: Vec::new() })
    }

    /// The same model, but for an evaluator of the same shape that knows only material.
    pub fn afresh(self) -> Start {
        let mut settings = self.model.evaluator.graph().settings().clone();
        // These stand in for a base network, which material lacks.
        if self.model.evaluator.base().is_some() && settings.allows_king_paths() {
            settings.added.retain(|family| ![AddedFamily::KingPaths, AddedFamily::Network].contains(family));
            settings.added.extend([AddedFamily::KingPaths, AddedFamily::Network]);
        }
        let evaluator = Model::material(settings).evaluator;
        Start { model: Model { evaluator, ..self.model }, inherited: Vec::new() }
    }

    pub fn is_adapting(&self) -> bool {
        !self.inherited.is_empty()
    }

    /// The names of the families to freeze so that only new ones are trained.
    pub fn families_to_freeze(&self) -> anyhow::Result<Vec<String>> {
        let settings = self.model.evaluator.graph().settings();
        let old = if self.is_adapting() { &self.inherited[..] } else { &[Family::Material] };
        if Family::all().all(|family| old.contains(&family) || !settings.uses(family)) {
            bail!("--freeze leaves nothing to learn: name new features with --add");
        }
        Ok(old.iter().map(|family| family.name().into()).collect())
    }
}
