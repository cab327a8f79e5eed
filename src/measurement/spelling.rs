//! Removes the differences between ways of writing the same thing.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// ASCII and the common ideographs need no tables, which are slow.
fn has_one_form(text: &str) -> bool {
    text.is_ascii()
        || text
            .chars()
            .all(|sign| sign.is_ascii() || ('\u{4e00}'..='\u{9fff}').contains(&sign))
}

/// With one form of each sign: `［ｍ∕s²］` becomes `[m/s^2]`, and `℃` becomes `°C`.
pub fn normalised(text: &str) -> Cow<'_, str> {
    if has_one_form(text) {
        return text.into();
    }
    let (mut plain, mut was_raised) = (String::new(), false);
    for sign in text.chars() {
        let is_raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".contains(sign);
        plain.extend((is_raised && !was_raised).then_some('^'));
        was_raised = is_raised;
        plain.push(if "º˚゜".contains(sign) { '°' } else { sign });
    }
    let usual = |sign| match sign {
        '−' | '–' | '—' => Some('-'),
        '∕' | '⁄' => Some('/'),
        '·' | '⋅' | '・' | '×' => Some('*'),
        '’' => Some('\''),
        '〜' => Some('~'),
        '【' | '〔' => Some('['),
        '】' | '〕' => Some(']'),
        '\u{200b}' | '\u{feff}' => None,
        other => Some(other),
    };
    plain.nfkc().filter_map(usual).collect()
}

/// Also in lower case, and without accents.
pub fn folded(text: &str) -> String {
    if has_one_form(text) {
        return text.to_ascii_lowercase();
    }
    let lower = normalised(text).to_lowercase();
    lower
        .nfd()
        .filter(|sign| !is_combining_mark(*sign))
        .nfc()
        .collect()
}

/// Letters and digits alone: "SEND [mJ/mm³]" and "send_mj_mm3" are the same.
pub fn key(text: &str) -> String {
    folded(text).replace(|sign: char| !sign.is_alphanumeric(), "")
}

/// The [`key`] without its digits: "u" for "U8".
pub fn stem(text: &str) -> String {
    key(text).replace(char::is_numeric, "")
}

/// Whether a name that a user gives is any of these, by its [`key`].
pub fn is_among(name: &str, known: &[&str]) -> bool {
    let name = key(name);
    !name.is_empty() && known.iter().any(|known| key(known) == name)
}

/// Chinese, Japanese and Korean put no spaces between the words of a heading.
pub fn is_east_asian(sign: char) -> bool {
    sign >= '\u{3040}' && sign.is_alphabetic()
}

/// The [`key`] of each word. "TempF", "CH1" and "温度PV" are two words each.
pub fn words(text: &str) -> Vec<String> {
    let signs: Vec<char> = normalised(text).chars().collect();
    let are_one_word = |first: &char, second: &char| {
        first.is_alphanumeric()
            && second.is_alphanumeric()
            && first.is_numeric() == second.is_numeric()
            && is_east_asian(*first) == is_east_asian(*second)
            && !(first.is_lowercase() && second.is_uppercase())
    };
    let words = signs
        .chunk_by(are_one_word)
        .map(|word| key(&String::from_iter(word)));
    words.filter(|word| !word.is_empty()).collect()
}
