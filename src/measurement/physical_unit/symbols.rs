//! The table of unit symbols, built from `symbols.txt`.

use std::collections::HashMap;

use super::grammar;
use super::value::{PhysicalUnit, Symbols};
use crate::measurement::spelling::folded;

/// Each spelling, with and without its prefixes. The first meaning of a spelling stands.
pub fn load() -> Symbols {
    let (mut symbols, mut prefixes, mut bases) = (Symbols::new(), HashMap::new(), 0..);
    let lines = include_str!("symbols.txt")
        .lines()
        .filter(|line| !line.starts_with('#'));
    for (spellings, rest) in lines.filter_map(|line| line.split_once(" = ")) {
        let (definition, taken) = rest.split_once('|').unwrap_or((rest, ""));
        let unit = match definition.trim() {
            "base" => PhysicalUnit::base(bases.next().unwrap_or_default()),
            derived => defined(derived, &symbols).expect("symbols.txt defines it"),
        };
        let spellings: Vec<_> = spellings.split(' ').collect();
        if let ["prefix", name, ..] = spellings[..] {
            prefixes.insert(name, (spellings[1..].to_vec(), unit));
            continue;
        }
        let bare = (vec![""], PhysicalUnit::ONE);
        let taken = taken.split_whitespace().map(|name| &prefixes[name]);
        for (starts, scale) in [&bare].into_iter().chain(taken) {
            for start in starts {
                for spelling in &spellings {
                    let symbol = folded(&format!("{start}{spelling}"));
                    symbols.entry(symbol).or_insert(unit.scaled(scale.size));
                }
            }
        }
    }
    symbols
}

fn defined(definition: &str, symbols: &Symbols) -> Option<PhysicalUnit> {
    let mut parts = definition.split(' ');
    let size: f64 = parts.next()?.parse().ok()?;
    let unit = parts.next().map_or(Some(PhysicalUnit::ONE), |unit| {
        grammar::parse(unit, symbols)
    })?;
    Some(PhysicalUnit {
        size: size * unit.size,
        zero: parts.next().map_or(Ok(0.0), str::parse).ok()?,
        ..unit
    })
}
