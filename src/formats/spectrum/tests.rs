use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

fn parse(text: &str) -> Result<(Vec<[f64; 2]>, Vec<String>)> {
    let (level, mut account) = (Level::default(), Account::default());
    let points = interpret(
        &Table::parse(text, &level.file_options)?,
        &level,
        &mut account,
    )?;
    Ok((points, account.warnings))
}

/// All synthetic.
const SAVED: &[(&str, usize)] = &[
    ("Frequency,PSD\n20 Hz,0.01\n2 kHz,0.04\n", 1),
    ("Hz,PSD (mg²/Hz)\n20,1e4\n2000,4e4\n", 0),
    (
        "Fréquence (Hz);Tolérance haute;Consigne (g²/Hz x 1e-3)\n20;99;10\n2000;99;40\n",
        0,
    ),
    (
        "Hz,g2/Hz\n20-2000,3.010299956639812 dB/decade\n2000,0.04\n",
        0,
    ),
    (
        "Hz,g/√Hz\n20,0.1\n20 to 2000,+3.010299956639812 dB/dec\n",
        0,
    ),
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
        0,
    ),
    (
        "From (Hz),To (Hz),PSD (g²/Hz)\n20,,0.01\n20,2000,+3.010299956639812 dB/dec\n",
        0,
    ),
    (
        "Hz,Drive (V²/Hz),Hz,Control (g²/Hz)\n5,1,20,0.01\n50,1,2000,0.04\n",
        0,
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
    for &(text, warnings) in SAVED {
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
        ("Hz,g2/Hz\n20,1\n20-200,+6 dB/oct\n200,1\n", "does not join"),
        ("Hz,Abort (g2/Hz)\n20,1\n200,1\n", "option `column`"),
        ("Frequency,PSD\nHz,dB\n20,1\n200,1\n", "unknown"),
        ("Frequency (orders),g2/Hz\n20,1\n200,1\n", "Hz or kHz"),
        (
            "Hz,Ch1 (g2/Hz),Ch2 (g2/Hz)\n20,1,2\n200,1,2\n",
            "option `column`",
        ),
        ("No.,X,Y\n1,20,1\n2,200,1\n", "plainly the frequency"),
        ("Hz,PSD dB\n20,1\n200,1\n", "unknown"),
        ("Y unit: V²/Hz\nHz,PSD\n20,1\n200,1\n", "no density"),
        (
            "Unit: g²/Hz\nY unit: m²/s³\nHz,PSD\n20,1\n200,1\n",
            "does not settle",
        ),
        ("Frequency (Hz),PSD\n20,1\n2 kHz,1\n", "in another unit"),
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
