//! Finds the encoding of a text.

use std::borrow::Cow;

use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};

/// How much of a file is looked at to choose an encoding.
const SAMPLE_BYTES: usize = 16 << 10;
const LINES_DECLARING: usize = 8;
/// The commonest in names. They settle it when a name reads well both as kanji and as half-width katakana.
const NAME_KANJI: &str = "一三上下中丸久之也二井今代伊佐保俊信健優光内利前加勇勝北千南博原古口吉和善土坂堀塚増大天太夫子宏安宮将小尾山岡岩島崎川平幸広康\
                          彦後志恵戸斎新明星智月有木本村松林柳根桜森横橋正武水永江池沢河治浅浦浩深清渡瀬熊生田男直真石福秀秋稲竹羽美聡良花英菅菊藤行裕\
                          西誠谷豊近辺遠郎部酒里野金鈴長関阿隆雄青須高";

/// A declared encoding wins over a guess, but not over proof: it survives when a file is saved in another.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0;
    }
    if let Some(encoding) = unmarked_utf16(bytes) {
        return encoding.decode_without_bom_handling(bytes).0;
    }
    // Two half-width katakana can pass for one short character of UTF-8, but not for Japanese.
    let is_proved = |text: &str| text.is_ascii() || text.contains(|letter| letter >= '\u{2000}');
    match UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) if is_proved(&text) || declared_encoding(bytes).is_none() => text,
        _ => likeliest_encoding(bytes).decode_without_bom_handling(bytes).0,
    }
}

/// Whether a file that starts with `head` is something other than text.
pub fn is_binary(head: &[u8]) -> bool {
    let text = decode(head);
    let controls = text.trim_end_matches('\0').bytes().filter(|byte| matches!(byte, 0..=8 | 14..=25)).count();
    controls * 50 > text.len() || text.starts_with('\0')
}

/// In UTF-16 the ASCII characters, which every record has, leave zeros in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = sample(bytes).as_chunks::<2>();
    let is_ascii = |unit: u16| matches!(unit, 0x0a | 0x0d | 0x20..0x7f);
    let little = units.iter().filter(|&&unit| is_ascii(u16::from_le_bytes(unit))).count();
    let big = units.iter().filter(|&&unit| is_ascii(u16::from_be_bytes(unit))).count();
    // Read backwards, the full-width space U+3000 is an ASCII `0`; but a line break is never a kanji.
    let breaks =
        |read: fn([u8; 2]) -> u16| units.iter().filter(|&&unit| matches!(read(unit), 0x0a | 0x0d)).count();
    let is_little = (breaks(u16::from_le_bytes), little) >= (breaks(u16::from_be_bytes), big);
    (little.max(big) * 50 > units.len()).then_some(if is_little { UTF_16LE } else { UTF_16BE })
}

fn sample(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SAMPLE_BYTES)]
}

/// As in `'CSA encoding=SHIFT_JIS` and `#KIF version=2.0 encoding=UTF-8`.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(sample(bytes)).to_ascii_lowercase();
    super::text::lines(&head).take(LINES_DECLARING).find_map(|(_, line)| {
        let remark = line.strip_prefix(['#', '\'']).filter(|remark| !remark.starts_with(['*', '$']))?;
        let value = remark.split_once("coding")?.1.trim_start().strip_prefix(['=', ':'])?;
        match value.split_whitespace().next()?.trim_matches('"') {
            "cp932" | "shiftjis" => Some(SHIFT_JIS),
            "eucjp" | "euc_jp" => Some(EUC_JP),
            label => Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible()),
        }
    })
}

/// UTF-8 is among the candidates, for files with a few damaged bytes. CP932, the commonest, wins a tie.
fn likeliest_encoding(bytes: &[u8]) -> &'static Encoding {
    const DAMAGE_WEIGHT: usize = 3;
    let (declared, rest) = (declared_encoding(bytes), &bytes[Encoding::ascii_valid_up_to(bytes)..]);
    let implausibility = |encoding: &&'static Encoding| {
        let text = encoding.decode_without_bom_handling(sample(rest)).0;
        // A sample may end inside a character.
        let text = if rest.len() > SAMPLE_BYTES {
            text.trim_end_matches(char::REPLACEMENT_CHARACTER)
        } else {
            &text
        };
        let damage = DAMAGE_WEIGHT * text.matches(char::REPLACEMENT_CHARACTER).count();
        // The format's own words outweigh any amount of odd text in names and comments.
        let lacks_words = !["手合割", "手数--", "先手", "後手"].iter().any(|word| text.contains(word));
        let is_declared = declared == Some(*encoding);
        (
            lacks_words,
            damage + if is_declared { 0 } else { oddness(text) },
            !is_declared,
            !is_mostly_names(text),
        )
    };
    declared.into_iter().chain([SHIFT_JIS, EUC_JP, UTF_8]).min_by_key(implausibility).unwrap_or(SHIFT_JIS)
}

fn is_mostly_names(text: &str) -> bool {
    const LETTERS_COUNTED: usize = 40;
    let letters = || text.chars().filter(|letter| !letter.is_ascii()).take(LETTERS_COUNTED);
    2 * letters().filter(|&letter| NAME_KANJI.contains(letter)).count() > letters().count()
}

/// EUC-JP taken for CP932 turns into half-width katakana, but seldom into any that can be pronounced.
fn oddness(text: &str) -> usize {
    let is_kana = |letter| matches!(letter, 'ｦ'..='ﾟ');
    let is_kanji = |letter| matches!(letter, '一'..='\u{9fff}');
    let mut before = [' '; 2];
    let weigh = |letter: char| {
        let [earlier, last] = before;
        before = [last, letter];
        usize::from(match letter {
            '\u{e000}'..='\u{f8ff}' => return 3,
            '｡'..='､' | 'ｦ' => true,
            '･' => !is_kana(last) || earlier == '･',
            'ﾞ' => !matches!(last, 'ｳ' | 'ｶ'..='ﾄ' | 'ﾊ'..='ﾎ'),
            'ﾟ' => !matches!(last, 'ﾊ'..='ﾎ'),
            'ｧ'..='ｫ' => !"ｲｳｸｼﾁﾂﾃﾄﾌﾞ".contains(last),
            'ｬ'..='ｮ' => !"ｷｼﾁﾆﾋﾐﾘﾃﾌﾞﾟ".contains(last),
            'ｯ' | 'ｰ' | 'ﾝ' => !is_kana(last),
            _ => is_kana(letter) && is_kanji(last) || is_kanji(letter) && is_kana(last),
        })
    };
    text.chars().map(weigh).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_encoding_is_found_from_the_content() {
        for text in ["先手：羽生善治\n", "N+表\nN-ソ\n+7776FU\n", "▲７六歩　△３四歩\n", "手合割：平手　　\n"]
        {
            let units = || text.encode_utf16();
            let encoded: [Vec<u8>; 7] = [
                text.into(),
                format!("\u{feff}{text}").into(),
                SHIFT_JIS.encode(text).0.into(),
                EUC_JP.encode(text).0.into(),
                units().flat_map(u16::to_le_bytes).collect(),
                units().flat_map(u16::to_be_bytes).collect(),
                [0xfeff].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect(),
            ];
            for bytes in encoded {
                assert_eq!(decode(&bytes), text, "{bytes:x?}");
                assert!(!is_binary(&bytes));
            }
        }
    }

    #[test]
    fn a_name_that_looks_like_another_encoding_does_not_decide() {
        let text = format!("手合割：平手\n先手：{}\n", "ｻ".repeat(80));
        assert_eq!(decode(&SHIFT_JIS.encode(&text).0), text);
    }

    #[test]
    fn a_damaged_byte_costs_only_itself() {
        let bytes = ["先手：".as_bytes(), b"\xff", "\n後手：藤井聡太".as_bytes()].concat();
        assert_eq!(decode(&bytes), "先手：\u{fffd}\n後手：藤井聡太");
    }

    #[test]
    fn half_width_katakana_is_told_from_euc_jp() {
        for (encoding, names) in
            [(SHIFT_JIS, "ｸﾛｶﾜ ﾔﾏﾀﾞ ｼｮｳｷﾞﾀﾛｳ ｱｵｷ･ﾊﾅｺ ｽｰﾊﾟｰ"), (EUC_JP, "羽生 藤井 さくら ソフト 渡辺明")]
        {
            for text in names.split(' ').map(|name| format!("N+{name}\n")) {
                assert_eq!(decode(&encoding.encode(&text).0), text);
            }
        }
    }

    #[test]
    fn a_declaration_wins_over_a_guess_but_not_over_proof() {
        for (declared, actual, name) in [
            ("EUC-JP", EUC_JP, "表"),
            ("SHIFT_JIS", SHIFT_JIS, "ｱｩﾀｸ"),
            ("CP932", SHIFT_JIS, "ﾃｽ"),
            ("SHIFT_JIS", UTF_8, "羽生"),
            ("UTF-8", SHIFT_JIS, "羽生"),
        ] {
            let text = format!("'CSA encoding={declared}\nN+{name}\n");
            assert_eq!(decode(&actual.encode(&text).0), text);
        }
    }
}
