//! Games of the library as KIF: one as a file, and several in a zip.

use std::io::{Cursor, Write};

use encoding_rs::SHIFT_JIS;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::App;
use super::http::{Reply, Request, missing};
use super::store::games::Search;
use crate::record::{self, Format, Game};

/// In CP932, which every program reads, unless that would lose a letter.
fn file(id: i64, game: &Game) -> (String, Vec<u8>) {
    let unicode = record::write(game, Format::Kifu);
    let is_lossy = SHIFT_JIS.encode(&String::from_utf8_lossy(&unicode)).2;
    match is_lossy {
        true => (format!("game-{id}.kifu"), unicode),
        false => (format!("game-{id}.kif"), record::write(game, Format::Kif)),
    }
}

pub fn games(app: &App, request: &Request) -> anyhow::Result<Reply> {
    let ids = request.fields::<Search>()?.ids(&app.database())?;
    let file = |id| app.game(id, request.language).map(|game| file(id, &game));
    match ids[..] {
        [] => Err(missing(request.language)),
        [id] => file(id).map(|(name, bytes)| Reply::file(name, bytes)),
        _ => {
            let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
            for id in ids {
                let (name, bytes) = file(id)?;
                archive.start_file(name, SimpleFileOptions::default())?;
                archive.write_all(&bytes)?;
            }
            Ok(Reply::file("musubi-games.zip".into(), archive.finish()?.into_inner()))
        }
    }
}
