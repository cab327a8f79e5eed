//! Spectra of acceleration, as shaker controllers and spreadsheets save them.

use super::table::{self, Table, bare_key, key};
use crate::scenario::Scenario;
use crate::scenario::limits::BREAKPOINTS;
use crate::scenario::vibration::{Level, SPECTRUM_REMEDY, fault_in};
use crate::{Error, Input, Result};

const G: f64 = 9.80665;
/// Of several columns of densities, the first with one of these words is taken: what the table did,
/// then what was asked.
const PREFERRED: [&str; 8] = [
    "control",
    "ctrl",
    "reference",
    "demand",
    "target",
    "profile",
    "nominal",
    "ref",
];
/// Columns that stand beside a spectrum and are none.
const OTHERS: [&str; 14] = [
    "slope", "dboct", "alarm", "abort", "toler", "limit", "upper", "lower", "drive", "area",
    "comment", "note", "noise", "error",
];
const DENSITIES: [&str; 6] = ["psd", "asd", "density", "level", "amplitude", "accel"];
const UNITS: &str = "the units are g²/Hz, (m/s²)²/Hz, m²/s³, g/√Hz and (m/s²)/√Hz; correct the \
                     heading, or give option `unit`";

/// Replaces each file in the scenario's `vibration` by its breakpoints, so that a result can be
/// repeated on its own. If `given`, that is read in place of each. Returns warnings.
pub fn read_into(scenario: &mut Scenario, given: Option<&Input>) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for (_, level) in scenario
        .vibration
        .iter_mut()
        .flat_map(|section| section.sequence_mut())
    {
        if let Some(file) = level.file.take() {
            let file = given.cloned().unwrap_or(file.into());
            let (psd_g2_hz, notes) = read(&file, level)?;
            warnings.extend(notes.into_iter().map(|note| format!("{file}: {note}")));
            *level = Level {
                psd_g2_hz,
                source: Some(file.to_string()),
                column: None,
                unit: None,
                ..level.clone()
            };
        }
    }
    Ok(warnings)
}

pub fn is_frequency(key: &str) -> bool {
    key.contains("freq") || ["f", "hz", "fhz", "fkhz", "khz", "xhz"].contains(&key)
}

fn read(input: &Input, level: &Level) -> Result<(Vec<[f64; 2]>, Vec<String>)> {
    table::read(input, is_frequency, |table| interpret(table, level))
}

fn interpret(table: &Table, level: &Level) -> Result<(Vec<[f64; 2]>, Vec<String>)> {
    let table = &table.with_bare_numbers();
    let mut notes = Vec::new();
    let frequency = frequency_column(table)?;
    let density = match &level.column {
        Some(name) => table.named(name)?,
        None => density_column(table, frequency, &mut notes)?,
    };
    let to_hz = frequency_unit_in_hz(table, frequency)?;
    let unit = match &level.unit {
        Some(given) => Unit::ending(given).ok_or_else(|| {
            Error::input(
                "option `unit`",
                format!("\"{given}\" is an unknown unit"),
                UNITS,
            )
        })?,
        None => density_unit(table, density, &mut notes)?,
    };
    let (mut points, mut rows) = (Vec::new(), Vec::new());
    // What follows the last frequency sums up.
    let count = table
        .rows
        .iter()
        .rposition(|row| !row.cells[frequency].starts_with(char::is_alphabetic))
        .map_or(0, |last| last + 1);
    for row in table.rows[..count]
        .iter()
        .filter(|row| !(row.cells[frequency].is_empty() && row.cells[density].is_empty()))
    {
        let hz = table.cell(row, frequency).number()? * to_hz;
        let value = table.cell(row, density).number()?;
        let is_step = points.last().is_some_and(|last: &[f64; 2]| last[0] == hz);
        let hz = if is_step { hz * (1.0 + 1e-6) } else { hz };
        // An analyser's first line is the mean.
        if hz != 0.0 || !points.is_empty() {
            points.push([
                hz,
                unit.in_g.powi(2)
                    * if unit.is_squared {
                        value
                    } else {
                        value * value.abs()
                    },
            ]);
            rows.push(row.line);
        }
    }
    // Analysers pad their range with zeros.
    points.truncate(
        points
            .iter()
            .rposition(|point| point[1] != 0.0)
            .map_or(points.len(), |last| last + 1),
    );
    if points.len() > BREAKPOINTS {
        return Err(Error::input(
            "",
            format!("the spectrum has more lines than the limit of {BREAKPOINTS}"),
            "save it with fewer",
        ));
    }
    match fault_in(&points) {
        Some((index, problem)) => Err(Error::input(
            format!("line {}", rows.get(index).unwrap_or(&1)),
            problem,
            SPECTRUM_REMEDY,
        )),
        None => Ok((points, notes)),
    }
}

pub fn frequency_column(table: &Table) -> Result<usize> {
    let is_in_hz = |column: &usize| {
        let heading = table.heading_with_unit(*column).to_lowercase();
        heading
            .split(|c: char| !c.is_alphanumeric() && c != '/')
            .any(|word| ["hz", "khz"].contains(&word))
            && Unit::ending(&heading).is_none()
    };
    let named = table
        .header
        .iter()
        .position(|heading| is_frequency(&bare_key(heading)));
    let found = named
        .or_else(|| (0..table.header.len()).find(is_in_hz))
        .or((table.header.len() <= 2).then_some(0));
    found.ok_or_else(|| table.lacks("that is plainly the frequency", "head it `Frequency (Hz)`"))
}

fn density_column(table: &Table, frequency: usize, notes: &mut Vec<String>) -> Result<usize> {
    let holds = |column: usize, words: &[&str]| {
        words
            .iter()
            .any(|word| key(&table.heading_with_unit(column)).contains(word))
    };
    let all = (0..table.header.len())
        .filter(|&column| column != frequency && table.filled(column).next().is_some());
    let candidates: Vec<_> = all
        .filter(|&column| {
            !holds(column, &OTHERS) && !is_frequency(&bare_key(&table.header[column]))
        })
        .collect();
    let is_density = |column: &usize| {
        Unit::ending(&table.heading_with_unit(*column)).is_some()
            || holds(*column, &DENSITIES)
            || holds(*column, &PREFERRED)
    };
    let densities: Vec<_> = candidates.iter().copied().filter(is_density).collect();
    if let ([only], _) | (_, [only]) = (&candidates[..], &densities[..]) {
        return Ok(*only);
    }
    let plainest = |word: &&str| {
        densities
            .iter()
            .copied()
            .filter(|&column| holds(column, &[word]))
            .min_by_key(|&column| bare_key(&table.header[column]).len())
    };
    let preferred = PREFERRED.iter().find_map(plainest);
    let column = preferred.ok_or_else(|| {
        table.lacks(
            "that is plainly the spectrum",
            "name it with option `column`",
        )
    })?;
    notes.push(format!(
        "of several spectra, \"{}\" was taken; option `column` names another",
        table.header[column]
    ));
    Ok(column)
}

pub fn frequency_unit_in_hz(table: &Table, column: usize) -> Result<f64> {
    let heading = table.heading_with_unit(column);
    let is_khz = |unit: &String| {
        unit.split(' ')
            .next()
            .is_some_and(|first| key(first) == "khz")
    };
    match stated_unit(&heading) {
        _ if key(&heading).ends_with("khz") => Ok(1e3),
        None if !key(&heading).ends_with("hz") && table.title_units.iter().any(is_khz) => Ok(1e3),
        unit if unit.is_none_or(|unit| key(unit) == "hz") => Ok(1.0),
        _ => Err(unknown_unit(&heading, "give frequencies in Hz or kHz")),
    }
}

fn density_unit(table: &Table, column: usize, notes: &mut Vec<String>) -> Result<Unit> {
    let heading = table.heading_with_unit(column);
    if let Some(unit) = Unit::ending(&heading) {
        return Ok(unit);
    }
    if stated_unit(&heading).is_some()
        || ["hz", "db"]
            .iter()
            .any(|unit| key(&heading).ends_with(unit))
    {
        return Err(unknown_unit(&heading, UNITS));
    }
    let mut known: Vec<_> = table
        .title_units
        .iter()
        .filter_map(|unit| Unit::ending(unit))
        .collect();
    known.dedup();
    match (
        &known[..],
        table.title_units.iter().find(|unit| unit.contains('/')),
    ) {
        ([only], _) => Ok(*only),
        (_, Some(unit)) => {
            let problem = format!(
                "the title gives \"{unit}\", which does not settle the unit of \"{heading}\""
            );
            Err(Error::input("header", problem, UNITS))
        }
        (_, None) => {
            notes.push(
                "the file states no unit, so g²/Hz is assumed; give option `unit` to say so or to \
                 change it"
                    .into(),
            );
            Ok(Unit {
                in_g: 1.0,
                is_squared: true,
            })
        }
    }
}

fn unknown_unit(heading: &str, remedy: &str) -> Error {
    Error::input(
        "header",
        format!("the unit of \"{heading}\" is unknown"),
        remedy,
    )
}

/// What a heading holds in brackets.
fn stated_unit(heading: &str) -> Option<&str> {
    heading.split_once(['(', '[']).map(|(_, unit)| unit)
}

#[derive(Clone, Copy, PartialEq)]
struct Unit {
    /// Of the acceleration.
    in_g: f64,
    /// A density of power, and not of amplitude.
    is_squared: bool,
}

impl Unit {
    /// The one that ends a text, however its powers and brackets are written.
    fn ending(text: &str) -> Option<Self> {
        let text = text
            .to_lowercase()
            .replace('²', "2")
            .replace('³', "3")
            .replace('√', "sqrt")
            .replace("**", "");
        let words: Vec<String> = text.split([' ', '(', '[', '_', ',']).map(key).collect();
        (0..words.len()).find_map(|first| {
            let (in_g, is_squared) = match words[first..]
                .concat()
                .replace("rms", "")
                .replace("per", "")
                .as_str()
            {
                "g2hz" | "gn2hz" | "gghz" => (1.0, true),
                "ms22hz" | "m2s4hz" | "m2s3" => (1.0 / G, true),
                "gsqrthz" | "grthz" => (1.0, false),
                "ms2sqrthz" | "ms2rthz" => (1.0 / G, false),
                _ => return None,
            };
            Some(Self { in_g, is_squared })
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn parse(text: &str) -> Result<(Vec<[f64; 2]>, Vec<String>)> {
        interpret(&Table::parse(text, is_frequency)?, &Level::default())
    }

    /// All synthetic.
    const SAVED: [(&str, usize); 17] = [
        ("frequency_hz,psd_g2_hz\n20,0.01\n2000,0.04\n", 0),
        (
            "Test: board 7\nLines: 400\n\nFrequency (Hz);PSD (g²/Hz)\n0;0\n20;0,01\n2000;4E-2\n",
            0,
        ),
        (
            "Freq\tSlope\tAmplitude\nHz\tdB/oct\tg^2/Hz\n20\t\t0.01\n2000\t0.9\t0.04\n",
            0,
        ),
        (
            "No.,f [kHz],ASD [(m/s²)²/Hz]\n1,0.02,0.961703842225\n2,2,3.8468153689\n",
            0,
        ),
        ("Hz,g/√Hz\n20,0.1\n2000,0.2\n", 0),
        (
            "Frequency,Level\n[Hz],[m2/s3]\n20,0.961703842225\n2000,3.8468153689\n",
            0,
        ),
        (
            "Frequency (Hz),Demand (G²/Hz),Control (G²/Hz),Abort+ \
             (G²/Hz)\n20,1,0.01,4\n2000,1,0.04,4\n",
            1,
        ),
        (
            "Point,Breakpoint (Hz),PSD (g²/Hz)\n1,20,0.01\n2,2000,0.04\n",
            0,
        ),
        (
            "Center Frequency,Ctrl Noise (g²/Hz),Ctrl \
             (g²/Hz)\n20,1,0.01\n2000,1,0.04\n25000,1,0\n\nGrms,,6\n",
            0,
        ),
        (
            "Hz,Ref +3dB (g²/Hz),Ref (g²/Hz)\n20,1,0.01\n2000,1,0.04\n",
            1,
        ),
        ("Frequency,PSD\n20 Hz,1e-2 g²/Hz\n2000 Hz,0.04 g²/Hz\n", 0),
        (
            "Frequency (kHz);Level\n0,02kHz;0,1 g/√Hz\n2kHz;0,2 g/√Hz\n",
            0,
        ),
        (
            "Frequency unit,kHz\nY \
             units,(m/s²)²/Hz\nFrequency,PSD\n0.02,0.961703842225\n2,3.8468153689\n",
            0,
        ),
        (
            "# X unit: kHz, Y unit: g/√Hz\nFrequency\tPSD\n0.02\t0.1\n2\t0.2\n",
            0,
        ),
        (
            "Unit: (m/s²)²/Hz\nX unit: kHz\nFrequency (Hz),PSD (g²/Hz)\n20,0.01\n2000,0.04\n",
            0,
        ),
        ("20 0.01\n2000 0.04\n", 1),
        ("Frequency,PSD\n20,0.01\n2000,0.04\n", 1),
    ];

    #[test]
    fn a_spectrum_reads_the_same_however_it_is_saved() {
        for (text, warnings) in SAVED {
            let (points, notes) = parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
            let errors = points
                .as_flattened()
                .iter()
                .zip([20.0, 0.01, 2000.0, 0.04])
                .map(|(found, expected)| found / expected - 1.0);
            assert!(
                points.len() == 2
                    && errors.map(f64::abs).sum::<f64>() < 1e-9
                    && notes.len() == warnings,
                "{text}: {points:?} {notes:?}"
            );
        }
    }

    #[test]
    fn a_wrong_spectrum_is_refused_with_its_place() {
        for (text, message) in [
            (
                "Hz,g2/Hz\n200,0.01\n20,0.04\n",
                "line 3: the spectrum is not sorted",
            ),
            (
                "Hz,g2/Hz\n20,-0.01\n200,0.04\n",
                "line 2: the density -0.01 is negative",
            ),
            ("Hz,PSD (V²/Hz)\n20,1\n200,1\n", "unknown"),
            ("Hz,PSD (mg²/Hz)\n20,1\n200,1\n", "unknown"),
            ("Frequency,PSD\nHz,dB\n20,1\n200,1\n", "unknown"),
            ("Frequency (rad/s),g2/Hz\n20,1\n200,1\n", "Hz or kHz"),
            (
                "Hz,Ch1 (g2/Hz),Ch2 (g2/Hz)\n20,1,2\n200,1,2\n",
                "option `column`",
            ),
            ("No.,X,Y\n1,20,1\n2,200,1\n", "plainly the frequency"),
            ("Hz,PSD dB\n20,1\n200,1\n", "unknown"),
            ("Y unit: V²/Hz\nHz,PSD\n20,1\n200,1\n", "does not settle"),
            (
                "Unit: g²/Hz\nY unit: m²/s³\nHz,PSD\n20,1\n200,1\n",
                "does not settle",
            ),
            (
                "Frequency,PSD\n20 Hz,1\n2 kHz,1\n",
                "\"20 Hz\" is not a number",
            ),
            ("Hz,g2/Hz\n20,1\n", "no energy"),
        ] {
            let error = parse(text).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn an_altered_file_gives_a_spectrum_or_a_refusal(file in 0..SAVED.len(), at in 0..90_usize, insert in "[-0-9,;.e\n(²]{0,3}", cut in 0..40_usize) {
            let text = SAVED[file].0.chars();
            let text: String = text.clone().take(at).chain(insert.chars()).chain(text.skip(at + cut)).collect();
            prop_assert!(parse(&text).map_or_else(|error| error.exit_status() == 2, |(points, _)| solderlife_core::signal::random::Psd(points).rms() > 0.0));
        }
    }
}
