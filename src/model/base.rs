//! A model's base network in its file: ours whole, and another engine's by reference.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail, ensure};
use serde::{Deserialize, Serialize};

use super::{FormatError, Sections};
use crate::eval::nnue::{ForeignNetwork, Network};
use crate::eval::{Base, ForeignBase};
use crate::system::text::Shown;

const OWN: &str = "nnue";
const FOREIGN: &str = "base";

#[derive(Serialize, Deserialize)]
struct Reference {
    fingerprint: u32,
    fv_scale: u8,
    /// Where it was when the model was learned.
    file: String,
}

/// The network in `path`, unless its first bytes say that it is some other kind of file.
pub fn read_foreign(path: &Path, fv_scale: u8) -> anyhow::Result<Option<ForeignBase>> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.by_ref().take(4).read_to_end(&mut bytes)?;
    if !ForeignNetwork::is_announced_by(&bytes) {
        return Ok(None);
    }
    file.take(ForeignNetwork::LARGEST_FILE as u64).read_to_end(&mut bytes)?;
    let network = Arc::new(ForeignNetwork::from_bytes(&bytes)?);
    Ok(Some(ForeignBase { network, file: std::path::absolute(path)?, fv_scale }))
}

/// `with_place` also stores where a foreign network's file is.
pub fn put(base: &Base, with_place: bool, sections: &mut Sections) {
    match base {
        Base::Own(network) => sections.put_bytes(OWN, network.to_bytes()),
        Base::Foreign(ForeignBase { network, file, fv_scale }) => {
            let file = if with_place { file.to_string_lossy().into() } else { String::new() };
            sections
                .put(FOREIGN, &Reference { fingerprint: network.fingerprint(), fv_scale: *fv_scale, file });
        }
    }
}

/// `folder` is the model's, if it is from a file.
pub fn get(sections: &Sections, folder: Option<&Path>) -> anyhow::Result<Option<Base>> {
    if sections.has(OWN) {
        let network = Network::from_bytes(sections.bytes(OWN)?).ok_or(FormatError::Section(OWN))?;
        return Ok(Some(Base::Own(Arc::new(network))));
    }
    if !sections.has(FOREIGN) {
        return Ok(None);
    }
    let Reference { fingerprint, fv_scale, file } = sections.get(FOREIGN)?;
    ensure!((1..=ForeignBase::GREATEST_FV_SCALE).contains(&fv_scale), FormatError::Section(FOREIGN));
    // The model may come from a system with the other kind of separator.
    let name = file.rsplit(['/', '\\']).next().context(FormatError::Section(FOREIGN))?;
    let beside = folder.into_iter().flat_map(|folder| [folder.join(name), folder.join("eval").join(name)]);
    for path in beside.chain([PathBuf::from(&file)]).filter(|path| path.is_file()) {
        if let Ok(Some(base)) = read_foreign(&path, fv_scale)
            && base.network.fingerprint() == fingerprint
        {
            return Ok(Some(Base::Foreign(base)));
        }
    }
    bail!(
        "it was learned on top of the network {} (CRC-32 {fingerprint:08x}), which is gone or has changed; put that file back, or beside the model",
        Path::new(&file).shown()
    )
}
