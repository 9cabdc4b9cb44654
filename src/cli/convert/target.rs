//! The formats of `--to`: text and packed data behind one face.

use std::io::{self, Write};
use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::record::packed::{GameFormat, PackedFormat, Packer, PositionFormat, Unscored};
use crate::record::{Format, Game, Writer};

const BUFFER_BYTES: usize = 1 << 20;

const PACKED: [(PackedFormat, &str); 4] = [
    (PackedFormat::Positions(PositionFormat::Psv), "Training positions for YaneuraOu: PackedSfenValue"),
    (PackedFormat::Positions(PositionFormat::Hcpe), "Training positions for Apery and dlshogi"),
    (PackedFormat::Games(GameFormat::Hcpe3), "Training games for dlshogi"),
    (PackedFormat::Games(GameFormat::Pack), "Training games for YaneuraOu's scripts: the smallest"),
];

#[derive(Clone, Copy)]
pub enum Target {
    Text(Format),
    Packed(PackedFormat),
}

impl ValueEnum for Target {
    fn value_variants<'a>() -> &'a [Target] {
        static ALL: LazyLock<Vec<Target>> = LazyLock::new(|| {
            let texts = Format::value_variants().iter().copied().map(Target::Text);
            texts.chain(PACKED.map(|(format, _)| Target::Packed(format))).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Target::Text(format) => format.to_possible_value(),
            Target::Packed(format) => {
                let (_, help) = PACKED.iter().find(|(known, _)| known == format)?;
                Some(PossibleValue::new(format.extension()).help(help))
            }
        }
    }
}

impl Target {
    pub fn extension(self) -> &'static str {
        match self {
            Target::Text(format) => format.extension(),
            Target::Packed(format) => format.extension(),
        }
    }

    pub fn encoder(self, unscored: Unscored) -> Encoder {
        match self {
            Target::Text(format) => Encoder::Text(Writer::new(format)),
            Target::Packed(format) => Encoder::Packed(Packer::new(format, unscored)),
        }
    }
}

pub enum Encoder {
    Text(Writer),
    Packed(Packer),
}

impl Encoder {
    pub fn write(&mut self, games: Vec<Game>, out: &mut impl Write) -> io::Result<()> {
        let mut bytes = Vec::new();
        for game in games {
            match self {
                Encoder::Text(writer) => writer.add(&game, &mut bytes),
                Encoder::Packed(packer) => packer.add(game, &mut bytes),
            }
            if bytes.len() >= BUFFER_BYTES {
                out.write_all(&bytes)?;
                bytes.clear();
            }
        }
        out.write_all(&bytes)
    }

    pub fn end_file(&mut self, out: &mut impl Write) -> io::Result<()> {
        let mut bytes = Vec::new();
        match self {
            Encoder::Text(writer) => writer.finish(&mut bytes),
            Encoder::Packed(packer) => packer.finish(&mut bytes),
        }
        out.write_all(&bytes)
    }
}
