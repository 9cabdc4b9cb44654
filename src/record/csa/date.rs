//! Dates in CSA's form.

/// `2024/01/02 09:05:00` for `2024年1月2日(火) 9:05`. `None` for what is not plainly a date.
pub fn normalised(text: &str) -> Option<String> {
    let is_separator =
        |letter: char| letter.is_whitespace() || "/-.:：T()（）年月日時分秒火水木金土曜".contains(letter);
    let fields = text.split(is_separator).filter(|field| !field.is_empty());
    let number = |field: &str| field.parse().ok().filter(|_| !field.starts_with('+'));
    let numbers: Vec<u32> = fields.map(number).collect::<Option<_>>()?;
    let (&[year @ 1000..=9999, month @ 1..=12, day @ 1..=31], time) = numbers.split_first_chunk()? else {
        return None;
    };
    let date = format!("{year}/{month:02}/{day:02}");
    let (hour, minute, second) = match *time {
        [] => return Some(date),
        [hour, minute] => (hour, minute, 0),
        [hour, minute, second] => (hour, minute, second),
        _ => return None,
    };
    (hour < 24 && minute < 60 && second < 60).then(|| format!("{date} {hour:02}:{minute:02}:{second:02}"))
}
