//! Tells how a text's characters were saved as bytes.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252,
};

use super::vocabulary::east_asian_words_in;
use crate::measurement::FileOptions;
use crate::{Error, Result};

/// A legacy encoding is judged by this many of the lines that are not plain ASCII.
const LINES_JUDGED: usize = 200;
/// Signs of units, which a wrong decoding is unlikely to produce.
const SIGNS: [&str; 9] = ["℃", "℉", "°C", "°F", "µs", "μs", "s²", "²/", "√Hz"];

/// The user's encoding, or else the likeliest.
pub fn choose(bytes: &[u8], options: &FileOptions) -> Result<&'static Encoding> {
    let Some(name) = &options.encoding else {
        return Ok(guess(bytes));
    };
    let label = match name.to_lowercase().as_str() {
        "cp932" | "shift-jis" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ => name,
    };
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let remedy =
            "use a name such as utf-8, utf-16le, windows-1252, gbk, big5, shift_jis or euc-kr";
        Error::input(
            "option `encoding`",
            format!("\"{name}\" is unknown"),
            remedy,
        )
    })
}

pub fn guess(bytes: &[u8]) -> &'static Encoding {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let unicode = marked.or_else(|| unmarked_utf16(bytes));
    unicode.unwrap_or_else(|| {
        if is_mostly_utf8(bytes) {
            UTF_8
        } else {
            legacy(bytes)
        }
    })
}

/// A damaged byte does not change a file's encoding. Legacy text is valid UTF-8 only by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    const RIGHT_FOR_EACH_WRONG: usize = 20;
    let wrong = || {
        bytes
            .utf8_chunks()
            .filter(|chunk| !chunk.invalid().is_empty())
            .count()
    };
    let right = || {
        bytes
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars())
            .filter(|sign| !sign.is_ascii())
            .count()
    };
    str::from_utf8(bytes).is_ok() || right() >= RIGHT_FOR_EACH_WRONG * wrong()
}

/// In UTF-16 every ASCII character has a zero byte, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(4096)].chunks_exact(2);
    let mostly_zero =
        |side: usize| 2 * pairs.clone().filter(|pair| pair[side] == 0).count() > pairs.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// A header is too short for statistics, so the words and signs that a decoding yields come first.
fn legacy(bytes: &[u8]) -> &'static Encoding {
    let lines = bytes
        .split_inclusive(|byte| *byte == b'\n')
        .filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines
        .take(LINES_JUDGED)
        .flat_map(|line| line.iter().take(2000))
        .copied()
        .collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    let recognised = |encoding: &&'static Encoding| {
        let (text, _) = encoding.decode_without_bom_handling(&sample);
        east_asian_words_in(&text) + SIGNS.iter().filter(|sign| text.contains(*sign)).count()
    };
    let statistical = detector.guess(None, Utf8Detection::Deny);
    // Of equals, the last is taken.
    let candidates = [
        EUC_JP,
        BIG5,
        EUC_KR,
        SHIFT_JIS,
        GBK,
        WINDOWS_1252,
        statistical,
    ];
    candidates
        .into_iter()
        .max_by_key(recognised)
        .unwrap_or(statistical)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_damaged_byte_leaves_a_text_in_utf8() {
        let bytes = ["22時10分,42.5 ℃\n".repeat(10).as_bytes(), b"\xff"].concat();
        assert_eq!(guess(&bytes), UTF_8);
    }

    #[test]
    fn one_short_header_tells_its_legacy_encoding() {
        for (header, encoding) in [
            ("时间,温度(℃)", GBK),
            ("時間,溫度", BIG5),
            ("落下回数,判定", SHIFT_JIS),
            ("수명,상태", EUC_KR),
            ("Prüfling;Stürze", WINDOWS_1252),
            ("Temp (°F)", WINDOWS_1252),
            ("t (µs),a (m/s²)", WINDOWS_1252),
        ] {
            let bytes = encoding.encode(header).0;
            assert_eq!(guess(&bytes).decode(&bytes).0, header);
        }
    }
}
