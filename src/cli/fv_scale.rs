//! The flag shared by the subcommands that name a model.

use std::path::Path;

use crate::eval::ForeignBase;
use crate::model::Model;

#[derive(clap::Args, Clone, Copy, Default)]
pub struct FvScale {
    /// For an nn.bin: what its output is divided by, such as 24 for Suisho 5 [default: 16]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=i64::from(ForeignBase::GREATEST_FV_SCALE)))]
    pub fv_scale: Option<u8>,
}

impl FvScale {
    pub fn get(self) -> u8 {
        self.fv_scale.unwrap_or(ForeignBase::DEFAULT_FV_SCALE)
    }

    pub fn load(self, name: &Path) -> anyhow::Result<Model> {
        Model::scaled(name, self.get())
    }
}
