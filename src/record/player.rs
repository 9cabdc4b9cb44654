//! Players' names, to which sites add ratings, ranks and titles.

use super::Player;

const TITLES: [&str; 14] = [
    "名人", "竜王", "龍王", "王位", "王座", "棋王", "王将", "棋聖", "叡王", "女王", "女流", "アマ", "さん",
    "・",
];

pub fn rating(text: &str) -> Option<f32> {
    text.trim().parse().ok().filter(|rating: &f32| rating.is_finite())
}

/// Splits `name(1520)` and `name (R990)`.
fn split_rating(name: &str) -> Option<(&str, f32)> {
    let (name, number) = name.strip_suffix([')', '）'])?.rsplit_once(['(', '（'])?;
    Some((name, rating(number.strip_prefix('R').unwrap_or(number))?))
}

pub fn rating_in_name(name: &str) -> Option<f32> {
    split_rating(name).map(|(_, rating)| rating)
}

impl Player {
    /// The rating, unless the name already gives it.
    pub(super) fn rating_beside_name(&self) -> Option<f32> {
        self.rating.filter(|&rating| self.name.as_deref().and_then(rating_in_name) != Some(rating))
    }
}

/// A name without its rating, rank and titles: `羽生善治 九段` is `羽生善治`.
pub fn plain_name(name: &str) -> &str {
    let mut name = split_rating(name).map_or(name, |(name, _)| name).trim_end();
    while let Some(shorter) = without_title(name).map(str::trim_end).filter(|shorter| !shorter.is_empty()) {
        name = shorter;
    }
    name
}

fn without_title(name: &str) -> Option<&str> {
    let Some(counted) = name.strip_suffix(['段', '級', '冠']) else {
        return TITLES.iter().find_map(|title| name.strip_suffix(title));
    };
    // One numeral only: many given names end in another.
    counted.strip_suffix(|c| "初一二三四五六七八九十".contains(c)).or_else(|| {
        let rest = counted.trim_end_matches(char::is_numeric);
        (rest.len() < counted.len()).then_some(rest)
    })
}

/// A name without regard to case and spaces.
pub fn folded(name: &str) -> String {
    name.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratings_ranks_and_titles_come_off_a_name() {
        for (name, plain, rating) in [
            ("alice(1520)", "alice", Some(1520.0)),
            ("Lv19 ひよな(R990)", "Lv19 ひよな", Some(990.0)),
            ("加藤一二三九段", "加藤一二三", None),
            ("藤井聡太 竜王・名人", "藤井聡太", None),
            ("bob2 12級", "bob2", None),
            ("名人", "名人", None),
            ("x(nan)", "x(nan)", None),
        ] {
            assert_eq!((plain_name(name), rating_in_name(name)), (plain, rating));
        }
    }
}
