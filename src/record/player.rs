//! Players' names, to which sites add ratings, ranks and titles.

use super::Player;
use crate::system::text::narrow;

/// With the words that qualify them.
const TITLES: [&str; 47] = [
    "名人",
    "竜王",
    "龍王",
    "王位",
    "王座",
    "棋王",
    "王将",
    "棋聖",
    "叡王",
    "女王",
    "白玲",
    "清麗",
    "倉敷藤花",
    "十段",
    "新人王",
    "赤旗",
    "朝日",
    "銀河",
    "達人",
    "天王",
    "NHK杯",
    "ＮＨＫ杯",
    "JT杯",
    "ＪＴ杯",
    "選手権者",
    "覇者",
    "挑戦者",
    "永世",
    "名誉",
    "実力制",
    "クイーン",
    "女流",
    "奨励会員",
    "奨励会",
    "研修会員",
    "研修会",
    "指導",
    "棋士",
    "学生",
    "アマチュア",
    "アマ",
    "プロ",
    "先生",
    "さん",
    "くん",
    "氏",
    "・",
];
/// Of words that are not on that list.
const TITLE_ENDINGS: &str = "杯王者位聖冠帝将";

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

/// A name without regard to case, spaces and the width of Latin letters.
pub fn folded(name: &str) -> String {
    name.chars().filter(|c| !c.is_whitespace()).flat_map(folded_letter).collect()
}

fn folded_letter(letter: char) -> impl Iterator<Item = char> {
    narrow(letter).to_lowercase()
}

/// Whether `recorded` is the name `wanted`, perhaps with ratings, ranks and titles after it.
pub fn is_named(recorded: &str, wanted: &str) -> bool {
    let wanted = folded(wanted);
    let Some(rest) = after_name(recorded, &wanted) else { return false };
    let splits_a_word = wanted.ends_with(|c: char| c.is_ascii_alphanumeric())
        && rest.starts_with(|c: char| c.is_ascii_alphanumeric());
    folded(plain_name(recorded)) == wanted
        || !wanted.is_empty() && !splits_a_word && (is_titles(rest) || is_likely_title(&wanted, rest))
}

fn after_name<'a>(recorded: &'a str, mut wanted: &str) -> Option<&'a str> {
    let mut letters = recorded.chars();
    while !wanted.is_empty() {
        for letter in folded_letter(letters.find(|letter| !letter.is_whitespace())?) {
            wanted = wanted.strip_prefix(letter)?;
        }
    }
    Some(letters.as_str())
}

fn is_titles(mut text: &str) -> bool {
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || "/／、,兼".contains(c));
        let bracketed =
            || Some(text.strip_prefix(['(', '（', '[', '【'])?.split_once([')', '）', ']', '】'])?.1);
        let listed = || TITLES.iter().chain(&["前", "準"]).find_map(|title| text.strip_prefix(title));
        match bracketed().or_else(listed).or_else(|| after_rank(text)) {
            Some(rest) => text = rest,
            None => return text.is_empty(),
        }
    }
}

/// After `九段`, `十八世`, `第3期` or `5-dan`.
fn after_rank(text: &str) -> Option<&str> {
    let text = text.strip_prefix('第').unwrap_or(text);
    let unit = text.trim_start_matches(|c: char| c.is_numeric() || "初一二三四五六七八九十".contains(c));
    let count = &text[..text.len() - unit.len()];
    let is_number = count.chars().count() == 1 || count.contains('十') || count.starts_with(char::is_numeric);
    let unit = if count.is_ascii() { unit.trim_start_matches(['-', ' ']) } else { unit };
    let units = ["段", "級", "冠", "世", "期", "代", "dan", "Dan", "kyu", "Kyu"];
    units.iter().find_map(|known| unit.strip_prefix(known)).filter(|_| is_number)
}

/// New titles keep coming. A whole Japanese name is seldom the start of another that is a word longer.
fn is_likely_title(name: &str, rest: &str) -> bool {
    let word = folded(plain_name(rest));
    let is_japanese =
        name.starts_with(|c| matches!(c, '一'..='\u{9fff}')) && !name.contains(|c: char| c.is_ascii());
    let is_word =
        word.chars().count() >= 2 && !word.starts_with(|c: char| matches!(c, 'ぁ'..='ゖ') || c.is_numeric());
    let shortest_name = if word.ends_with(|c| TITLE_ENDINGS.contains(c)) { 3 } else { 4 };
    is_japanese && is_word && name.chars().count() >= shortest_name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_player_is_found_under_any_title() {
        for title in [
            "",
            "白玲",
            " 清麗",
            "倉敷藤花",
            "永世棋聖",
            "奨励会三段",
            "十八世名人",
            "前竜王",
            "（東京）",
            " 女流二段(1800)",
            "未来杯",
        ] {
            for name in ["山田花子", "山田 花", "Ann"]
                .into_iter()
                .filter(|name| !name.is_ascii() || title != "未来杯")
            {
                assert!(is_named(&format!("{name}{title}"), name), "{name}{title}");
            }
        }
        assert!(is_named("山田花子ダイヤモンド", "山田 花子") && is_named("Ａｎｎ 3-dan", "ann"));
        for (recorded, wanted) in [
            ("山田花子 九段", "山田"),
            ("山田花子九段", "山田花"),
            ("佐々木 太郎", "佐々木"),
            ("bob2 1級", "bob"),
            ("bobby", "bob"),
            ("bob", ""),
        ] {
            assert!(!is_named(recorded, wanted), "{recorded}");
        }
    }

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
