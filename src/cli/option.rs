//! A USI option as the value of a flag.

pub fn parse_option(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        // A line break would send the engine a second command.
        _ if text.contains(char::is_control) => Err("an option must be one line"),
        Some((name, value)) if !name.is_empty() => Ok((name.to_owned(), value.to_owned())),
        _ => Err("expected NAME=VALUE"),
    }
}
