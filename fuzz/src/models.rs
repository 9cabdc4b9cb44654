//! Model files: whole, and one section at a time within a sound model.

use std::io::Read;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use musubi::eval::nnue::ForeignNetwork;
use musubi::eval::{Base, Evaluator, ForeignBase, Settings};
use musubi::model::{Adaptation, Model, Style};
use musubi::shogi::{History, Position};

/// A model's magic and version; its length and checksum follow, and then the deflated body.
const PREFIX: usize = 12;
const HEADER: usize = PREFIX + 8 + 4;
/// Longer sections are seeded by their starts.
const SEED_BYTES: usize = 2000;

static MATERIAL: LazyLock<Vec<u8>> = LazyLock::new(|| Model::named(Path::new("material")).unwrap().to_bytes());

/// Each section's name and bytes.
type Sections = Vec<[Vec<u8>; 2]>;

/// A model that is quick to open, in which the sections of others are tried. It has no table of pairs to fold.
static HOST: LazyLock<Sections> = LazyLock::new(|| {
    let model = || Model::material(Settings { path_nodes: 2, hash_bits: 8, ..Settings::paths_only() });
    let adaptation = Some(Adaptation::between(&model(), &model()));
    sections_of(&Model { adaptation, ..model() }.to_bytes())
});
static DONORS: LazyLock<Sections> = LazyLock::new(|| {
    let files: [&[u8]; 3] = [
        include_bytes!("../../tests/fixtures/version-3.model"),
        include_bytes!("../../tests/fixtures/persona.model"),
        include_bytes!("../../data/builtin.model"),
    ];
    let mut all: Sections = HOST.iter().cloned().chain(files.into_iter().flat_map(sections_of)).collect();
    all.sort_by(|a, b| a[0].cmp(&b[0]));
    all.dedup_by(|a, b| a[0] == b[0]);
    all
});

fn body_of(file: &[u8]) -> Vec<u8> {
    let mut body = Vec::new();
    flate2::read::DeflateDecoder::new(&file[HEADER..]).read_to_end(&mut body).unwrap();
    body
}

/// A body is blocks, each after its length: the count of sections, and then their names and bytes.
fn sections_of(file: &[u8]) -> Sections {
    let body = body_of(file);
    let mut rest = &body[..];
    let mut block = || {
        let length = u64::from_le_bytes(rest.split_off(..8)?.try_into().ok()?);
        Some(rest.split_off(..length as usize)?.to_vec())
    };
    block();
    std::iter::from_fn(|| Some([block()?, block()?])).collect()
}

/// In a sound frame of the latest version, so that it gets past the checksum.
fn open_body(body: &[u8]) {
    let mut stored = Vec::new();
    for piece in body.chunks(u16::MAX.into()).chain([&[][..]]) {
        let length = piece.len() as u16;
        stored.extend([&[piece.is_empty().into()], &length.to_le_bytes()[..], &(!length).to_le_bytes(), piece].concat());
    }
    let (length, checksum) = (stored.len() as u64, crc32fast::hash(&stored));
    let prefix = &include_bytes!("../../data/builtin.model")[..PREFIX];
    if let Ok(mut model) = Model::from_bytes(&[prefix, &length.to_le_bytes(), &checksum.to_le_bytes(), &stored].concat()) {
        model.restyle(Style::NONE);
        model.evaluator.evaluate(&Position::start());
        model.policy.inspect(|policy| _ = policy.predict_next(&History::new(Position::start())));
    }
}

/// The input is tried as a file, and as a body.
pub fn file(bytes: &[u8]) {
    let _ = Model::from_bytes(bytes);
    open_body(bytes);
}

/// The first byte chooses a section, and the rest takes its place.
pub fn section(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let name = &DONORS[usize::from(choice) % DONORS.len()][0];
    let others = HOST.iter().filter(|section| section[0] != *name);
    let blocks: Vec<&[u8]> = others.flatten().map(Vec::as_slice).chain([name, bytes]).collect();
    let count = (blocks.len() as u64 / 2).to_le_bytes();
    let framed = |block: &[u8]| [&(block.len() as u64).to_le_bytes(), block].concat();
    open_body(&[&count[..]].into_iter().chain(blocks).map(framed).collect::<Vec<_>>().concat());
}

/// Into the corpus, which is the working folder.
pub fn write_file_seeds() {
    std::fs::write("body", body_of(&MATERIAL)).unwrap();
    std::fs::write("file", &*MATERIAL).unwrap();
}

pub fn write_section_seeds() {
    for (choice, [name, bytes]) in (0..).zip(&*DONORS) {
        let seed = [&[choice], &bytes[..bytes.len().min(SEED_BYTES)]].concat();
        std::fs::write(&*String::from_utf8_lossy(name), seed).unwrap();
    }
}

/// The narrowest K-P network's first layer is this long, which is more than an input may be.
const ROW_BYTES: usize = 2 * 16 * 1711;

/// The input is tried as an `nn.bin`, and as one whose first layer is left out after the 16 bytes of a header.
pub fn network(bytes: &[u8]) {
    let _ = ForeignNetwork::from_bytes(bytes);
    let Some((header, layers)) = bytes.split_at_checked(16) else { return };
    let rows: Vec<u8> = bytes.iter().copied().cycle().take(ROW_BYTES).collect();
    if let Ok(network) = ForeignNetwork::from_bytes(&[header, &rows, layers].concat()) {
        let base = ForeignBase { network: Arc::new(network), file: "nn.bin".into(), fv_scale: 1 };
        Evaluator::of_base(Base::Foreign(base)).evaluate(&Position::start());
    }
}

/// K-P 16x2-4-4.
pub fn write_network_seed() {
    let header = [0x7AF3_2F16, 0, 0, 0x3F57_17FF ^ 32].map(u32::to_le_bytes).concat();
    std::fs::write("k-p", [header, vec![3; 4 + 2 * 4 * (4 + 32) + 4 + 32]].concat()).unwrap();
}
