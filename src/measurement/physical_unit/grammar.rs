//! From the text of a unit to its value.
//!
//! ```text
//! unit = term { [times | per] term }
//! term = [root] (symbol | power of ten | "(" unit ")") {power}
//! ```

use super::value::{PhysicalUnit, Symbols};
use crate::measurement::spelling::{folded, normalised};

const LONGEST: usize = 60;
/// Replaced before letter case is lost. `S/s` counts samples.
const IDIOMS: [(&str, &str); 15] = [
    ("**", "^"),
    ("^(1/2)", "^0.5"),
    ("^1/2", "^0.5"),
    (",000", "000"),
    ("'000", "x1000"),
    ("mps", "m/s"),
    ("Sa/s", "Hz"),
    ("kS/s", "kHz"),
    ("MS/s", "MHz"),
    ("GS/s", "GHz"),
    ("mHz", "0.001 Hz"),
    ("mPa", "0.001 Pa"),
    ("MJ/m^3", "MPa"),
    ("MJ/m3", "MPa"),
    (". ", "."),
];
/// They leave the unit as it is.
const FILLERS: [&str; 6] = ["rms", "pk", "peak", "of", "de", "eff"];

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Symbol(PhysicalUnit),
    Power(f32),
    Open,
    Close,
    Per,
    Root,
}

pub fn parse(text: &str, symbols: &Symbols) -> Option<PhysicalUnit> {
    let mut text = (text.len() <= LONGEST).then(|| normalised(text.trim()).into_owned())?;
    // A bare number names something, as in "Board (10)".
    if text
        .chars()
        .all(|sign| sign.is_ascii_digit() || "()[]".contains(sign))
    {
        return None;
    }
    if ["S/s", "samples/s", "Samples/s"].contains(&text.as_str()) {
        text = "Hz".into();
    }
    for (idiom, plain) in IDIOMS {
        text = text.replace(idiom, plain);
    }
    let tokens = tokens(&folded(&text), symbols)?;
    let mut rest = &tokens[..];
    unit(&mut rest).filter(|unit| rest.is_empty() && unit.size.is_normal())
}

fn tokens(mut text: &str, symbols: &Symbols) -> Option<Vec<Token>> {
    let (mut tokens, mut may_be_raised) = (Vec::new(), false);
    while let Some(sign) = text.chars().next() {
        let (token, length) = if let Some((power, length)) = power(text, may_be_raised) {
            (Some(Token::Power(power)), length)
        } else if sign.is_ascii_digit() {
            let (size, length) = power_of_ten(text).filter(|_| !may_be_raised)?;
            (Some(Token::Symbol(PhysicalUnit::ONE.scaled(size))), length)
        } else if is_in_word(sign) {
            word(text, symbols)?
        } else {
            let token = match sign {
                '(' | '[' | '{' => Some(Token::Open),
                ')' | ']' | '}' => Some(Token::Close),
                '/' | '_' => Some(Token::Per),
                '√' => Some(Token::Root),
                ' ' | '*' | '.' | '-' => None,
                _ => return None,
            };
            (token, sign.len_utf8())
        };
        may_be_raised = matches!(token, Some(Token::Symbol(_) | Token::Close));
        tokens.extend(token);
        text = &text[length..];
    }
    tokens.dedup_by(|second, first| [*first, *second] == [Token::Per; 2]);
    Some(tokens)
}

fn is_in_word(sign: char) -> bool {
    sign.is_alphabetic() || "°%'".contains(sign)
}

/// With its length. Without `^` it is one digit, right after a symbol; the 1 of "S1" is none.
fn power(text: &str, may_be_raised: bool) -> Option<(f32, usize)> {
    let marked = text.strip_prefix('^');
    let digits = marked.or(may_be_raised.then_some(text))?;
    let length = digits.find(|sign: char| !sign.is_ascii_digit() && !"-.".contains(sign));
    let digits = &digits[..length.unwrap_or(digits.len())];
    let power: f32 = digits.parse().ok()?;
    let is_usual = if marked.is_some() {
        power.abs() <= 12.0
    } else {
        power.abs() < 10.0 && power != 1.0
    };
    is_usual.then_some((power, digits.len() + usize::from(marked.is_some())))
}

/// With its length. Any other number is a remark, such as a sensor's range.
fn power_of_ten(text: &str) -> Option<(f64, usize)> {
    let leading = |length: usize| Some((text.get(..length)?.parse::<f64>().ok()?, length));
    let (size, length) = (1..=text.len()).rev().find_map(leading)?;
    ((size.log10().round() - size.log10()).abs() < 1e-9).then_some((size, length))
}

/// With its length. Two words may make one symbol, as "deg C" and "k cycles" do.
fn word(text: &str, symbols: &Symbols) -> Option<(Option<Token>, usize)> {
    let leading = |text: &'_ str| text.find(|sign| !is_in_word(sign)).unwrap_or(text.len());
    let (first, rest) = text.split_at(leading(text));
    let second = rest
        .strip_prefix([' ', '-', '_', '.'])
        .map_or("", |rest| &rest[..leading(rest)]);
    let joined = symbols
        .get_key_value(&format!("{first}{second}"))
        .filter(|_| !second.is_empty());
    let length = first.len() + joined.map_or(0, |_| 1 + second.len());
    let token = match (first, joined.or(symbols.get_key_value(first))) {
        // Nobody squares a millisecond: "ms2" and "m s-2" lack a stroke.
        (_, Some((symbol, _)))
            if symbol == "ms"
                && let Some((power, more)) = power(&text[length..], true) =>
        {
            let unit = symbols["m"].times(symbols["s"].to_the(-power.abs()));
            return Some((Some(Token::Symbol(unit)), length + more));
        }
        (_, Some((_, unit))) => Some(Token::Symbol(*unit)),
        ("per" | "pro", _) => Some(Token::Per),
        ("sqrt" | "rt" | "root", _) => Some(Token::Root),
        ("x", _)
            if rest
                .trim_start()
                .starts_with(|sign: char| sign.is_ascii_digit()) =>
        {
            None
        }
        _ if FILLERS.contains(&first) => None,
        _ => return None,
    };
    Some((token, length))
}

fn unit(tokens: &mut &[Token]) -> Option<PhysicalUnit> {
    let mut product = term(tokens)?;
    loop {
        product = product.times(match tokens {
            [] | [Token::Close, ..] => return Some(product),
            [Token::Per, rest @ ..] => {
                *tokens = rest;
                term(tokens)?.to_the(-1.0)
            }
            _ => term(tokens)?,
        });
    }
}

fn term(tokens: &mut &[Token]) -> Option<PhysicalUnit> {
    let mut term = match tokens.split_off_first()? {
        Token::Symbol(symbol) => *symbol,
        Token::Root => term(tokens)?.to_the(0.5),
        Token::Open => unit(tokens).filter(|_| tokens.split_off_first().is_some())?,
        _ => return None,
    };
    while let [Token::Power(power), rest @ ..] = tokens {
        (term, *tokens) = (term.to_the(*power), rest);
    }
    Some(term)
}
