use std::io::{self, Write};
use std::path::PathBuf;

use super::progress::Console;
use super::{language, note};
use crate::app::{App, Instance, Server, default_home};
use crate::record::counted;
use crate::system::language::say;
use crate::workflow::games;

/// Play, review, practise and learn in the browser
#[derive(clap::Args, Default)]
#[command(after_help = "\
Examples:
  engine app
  engine app my-games
  engine app --port 8080 --no-open --home my-library

The first line of standard output is the address. Only this computer can reach it.")]
pub struct Args {
    /// Games to add to the library: files, folders or archives, in any format
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The port to listen on; 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 0)]
    port: u16,
    /// Do not open the browser
    #[arg(long)]
    no_open: bool,
    /// The folder of the library [default: the system's folder for app data]
    #[arg(long, value_name = "DIR")]
    home: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    games::ensure_present(&args.paths)?;
    let home = args.home.clone().map_or_else(default_home, Ok)?;
    match Instance::claim(&home)? {
        Instance::Running(address) => {
            writeln!(io::stdout(), "{address}")?;
            if !args.paths.is_empty() {
                let games = App::open(&home)?.import(&args.paths, &Console::default())?;
                note(format_args!("read {}", counted(games as usize, "game")));
            }
            args.open(&address);
            Ok(())
        }
        Instance::First(_lock) => {
            let app = App::open(&home)?;
            let server = Server::bind(app.clone(), args.port)?;
            if !args.paths.is_empty() {
                app.import_meanwhile(args.paths.clone())?;
            }
            writeln!(io::stdout(), "{}", server.address())?;
            note(say!(
                language::current(),
                "Musubi is running at that address. To end it, choose Quit there, or close this window.",
                "Musubi はこのアドレスで動いています。終了するには、画面の「終了」を選ぶか、このウィンドウを閉じてください。"
            ));
            args.open(&server.address());
            server.serve()
        }
    }
}

impl Args {
    fn open(&self, address: &str) {
        let page = if self.paths.is_empty() { "" } else { "library" };
        if !self.no_open && open::that_detached(format!("{address}{page}")).is_err() {
            note("No browser could be started: open the address yourself.");
        }
    }
}
