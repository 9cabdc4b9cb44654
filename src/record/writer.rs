//! Files of games in the text formats.

use super::{Format, Game, csa, jkf, kif, usi};

/// ASCII waits this long to see whether the file needs its encoding declared.
const UNDECLARED_BYTES: usize = 16 << 20;

/// Makes one file of many games, a game at a time.
pub struct Writer {
    format: Format,
    has_games: bool,
    /// The start of a CSA file, whose first line depends on what follows.
    undeclared: Option<Vec<u8>>,
}

impl Writer {
    pub fn new(format: Format) -> Writer {
        Writer { format, has_games: false, undeclared: (format == Format::Csa).then(Vec::new) }
    }

    pub fn add(&mut self, game: &Game, out: &mut Vec<u8>) {
        let mut bytes: Vec<u8> = match self.format {
            Format::Usi => usi::write(game).into(),
            Format::Csa if self.has_games => format!("{}{}", csa::SEPARATOR, csa::write(game)).into(),
            Format::Csa => csa::write(game).into(),
            Format::Kif => kif::to_cp932(&kif::write(game)),
            Format::Kifu => format!("{}{}", kif::UTF8_DECLARATION, kif::write(game)).into(),
            Format::Jkf => jkf::write(game).into(),
        };
        self.has_games = true;
        if let Some(held) = self.undeclared.take_if(|held| !bytes.is_ascii() || held.len() > UNDECLARED_BYTES)
        {
            out.extend(csa::UTF8_DECLARATION.as_bytes());
            out.extend(held);
        }
        self.undeclared.as_mut().unwrap_or(out).append(&mut bytes);
    }

    /// Ends the file. The next game begins another.
    pub fn finish(&mut self, out: &mut Vec<u8>) {
        out.extend(std::mem::replace(self, Writer::new(self.format)).undeclared.unwrap_or_default());
    }
}

/// The bytes of a file that holds `game`.
pub fn write(game: &Game, format: Format) -> Vec<u8> {
    write_all([game], format)
}

/// The bytes of one file that holds all of `games`.
pub fn write_all<'a>(games: impl IntoIterator<Item = &'a Game>, format: Format) -> Vec<u8> {
    let (mut writer, mut bytes) = (Writer::new(format), Vec::new());
    games.into_iter().for_each(|game| writer.add(game, &mut bytes));
    writer.finish(&mut bytes);
    bytes
}
