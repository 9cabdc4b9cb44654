//! The flags shared by every subcommand that reads games.
