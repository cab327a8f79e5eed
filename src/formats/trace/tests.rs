//! Hand-built binary files, and every reader on damaged input.

use std::io::{Cursor, Read, Write};

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::*;

fn parse(bytes: Vec<u8>) -> Result<Recording> {
    super::parse(bytes, &TraceOptions::default())
}

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!(
        "{}/fixtures/traces/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn values(bytes: Vec<u8>) -> Vec<Vec<f64>> {
    parse(bytes)
        .unwrap()
        .channels
        .into_iter()
        .map(|channel| channel.values)
        .collect()
}

#[track_caller]
fn assert_refused(bytes: Vec<u8>, words: &str) {
    let error = parse(bytes).unwrap_err();
    assert!(
        error.exit_status() == 2 && error.to_string().contains(words),
        "{error}"
    );
}

/// A big-endian TDMS segment of channels named by one letter, each with the words of its index.
fn tdms_segment(contents: u32, channels: &[(char, &[u32])], samples: &[i16]) -> Vec<u8> {
    let mut metadata = if channels.is_empty() {
        Vec::new()
    } else {
        (channels.len() as u32).to_be_bytes().to_vec()
    };
    for (name, index) in channels {
        metadata.extend([&8_u32.to_be_bytes(), format!("/'g'/'{name}'").as_bytes()].concat());
        metadata.extend(index.iter().chain(&[0]).flat_map(|word| word.to_be_bytes()));
    }
    let data: Vec<u8> = samples
        .iter()
        .flat_map(|sample| sample.to_be_bytes())
        .collect();
    let lengths = [metadata.len() + data.len(), metadata.len()]
        .map(|length| (length as u64).to_be_bytes())
        .concat();
    [
        b"TDSm",
        &(contents | 0x40).to_le_bytes(),
        &4713_u32.to_be_bytes(),
        &lengths[..],
        &metadata,
        &data,
    ]
    .concat()
}

/// Two 16-bit values in each chunk.
const PAIR: &[u32] = &[20, 2, 1, 0, 2];

fn incremental_tdms() -> Vec<u8> {
    let daqmx = |offset| [0x1269, u32::MAX, 1, 0, 2, 1, 3, 0, offset, 0, 0, 1, 6];
    [
        tdms_segment(
            0x0e,
            &[('a', PAIR), ('b', PAIR)],
            &[9, -8, 1, 2, 7, -6, 3, 4],
        ),
        tdms_segment(0x28, &[], &[5, 5, -4, 6]),
        tdms_segment(0x0a, &[('a', &[u32::MAX]), ('b', &[0])], &[7, 8]),
        tdms_segment(
            0xae,
            &[('a', &daqmx(4)), ('b', &daqmx(0))],
            &[9, 0, 3, 10, 0, -2],
        ),
    ]
    .concat()
}

#[test]
fn tdms_chunks_interleaving_reused_metadata_and_daqmx_buffers_are_joined() {
    let a = vec![9.0, -8.0, 7.0, -6.0, 5.0, -4.0, 3.0, -2.0];
    assert_eq!(
        values(incremental_tdms()),
        [a, (1..=10).map(f64::from).collect()]
    );
}

#[test]
fn an_unfinished_tdms_file_gives_its_whole_values() {
    let mut bytes = tdms_segment(0x0e, &[('a', PAIR)], &[4, -3, 2, 1]);
    bytes[12..20].fill(0xff);
    bytes.pop();
    assert_eq!(values(bytes), [[4.0, -3.0, 2.0]]);
}

#[test]
fn a_header_that_claims_more_than_the_file_has_is_refused() {
    assert_refused(
        tdms_segment(0x0e, &[('a', &[20, 2, 1, 1 << 20, 0])], &[1, 2]),
        "claims more data",
    );
    assert_refused(incremental_tdms()[..100].to_vec(), "claims more data");
    for name in ["half-sine.uff", "half-sine-binary.uff"] {
        let mut bytes = fixture(name);
        let count = memchr::memmem::find(&bytes, b"       400").unwrap();
        bytes[count..count + 10].copy_from_slice(b" 999999999");
        assert_refused(bytes, "claims more data");
    }
}

#[test]
fn a_matlab_file_of_the_later_format_is_refused_with_its_remedy() {
    let mut bytes = fixture("half-sine.mat");
    bytes[125] = 2;
    assert_refused(bytes, "save -v7");
}

#[test]
fn a_workbook_that_unpacks_past_the_limit_is_refused() {
    let mut bytes = fixture("half-sine.xlsx");
    // The unpacked size in the first entry of the archive's directory.
    let size = memchr::memmem::find(&bytes, b"PK\x01\x02").unwrap() + 24;
    bytes[size..size + 4].copy_from_slice(&2_000_000_000_u32.to_le_bytes());
    assert_refused(bytes, "limit");
}

fn labview() -> Vec<u8> {
    let header = "LabVIEW Measurement,\n***End_of_Header***,\nChannels,1,\nY_Unit_Label,g,\n\
                  X_Dimension,Time,\nX0,0,\nDelta_X,0.01,\n***End_of_Header***,,\nX_Value,Table,\
                  Comment\n";
    [header.as_bytes(), &fixture("sled.csv")[60..]].concat()
}

/// Where to write, what, and whether to insert it instead.
type Edit = (Index, u8, bool);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let telling = proptest::sample::select(b"\0\xff\x7f\n\t ,;.-e019\"([".to_vec());
    proptest::collection::vec(
        (
            any::<Index>(),
            prop_oneof![any::<u8>(), telling],
            proptest::bool::weighted(0.2),
        ),
        0..6,
    )
}

/// Every other edit falls near the start, where the headers are.
fn damage(mut bytes: Vec<u8>, edits: &[Edit], cut: Option<Index>) -> Vec<u8> {
    for (number, (at, byte, insert)) in edits.iter().enumerate() {
        let at = at.index(if number % 2 == 0 {
            bytes.len().min(900)
        } else {
            bytes.len()
        });
        if *insert {
            bytes.insert(at, *byte)
        } else {
            bytes[at] = *byte
        }
    }
    bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
    bytes
}

/// Damage inside the archive, which its checksums would otherwise catch first.
fn with_damaged_sheet(edits: &[Edit], cut: Option<Index>) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(fixture("half-sine.xlsx"))).unwrap();
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).unwrap();
        let mut bytes = Vec::new();
        entry.read_to_end(&mut bytes).unwrap();
        let name = String::from_utf8_lossy(entry.name_raw());
        writer.start_file(&name, stored).unwrap();
        writer
            .write_all(&if name.ends_with("sheet2.xml") {
                damage(bytes, edits, cut)
            } else {
                bytes
            })
            .unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn assert_measured_or_refused(bytes: Vec<u8>) {
    let measure = || {
        let channel =
            Some(ChannelChoice::Name("CH1".into())).filter(|_| bytes.starts_with(b"Synthetic osc"));
        let options = TraceOptions {
            channel,
            sensitivity_mv_per_g: Some(1.0),
            ..TraceOptions::default()
        };
        Listing::of(parse(bytes.clone())?, &options);
        Trace::select(
            parse(bytes.clone())?,
            &options,
            Quantity::Acceleration,
            Content::Pulse,
        )?
        .measure()
    };
    match measure() {
        Ok(MeasuredPulse { figures, pulse, .. }) => {
            assert!(
                figures.peak_g > 0.0
                    && figures.velocity_change_m_s.is_finite()
                    && pulse.end_ms() > 0.0
            );
        }
        Err(error) => assert_eq!(error.exit_status(), 2),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(58), failure_persistence: None, ..Default::default() })]

    #[test]
    fn damaged_text_is_measured_or_refused(edits in edits(), cut: Option<Index>) {
        for bytes in [fixture("sled.csv"), fixture("scope.csv"), labview()] {
            assert_measured_or_refused(damage(bytes, &edits, cut));
        }
    }

    #[test]
    fn damaged_binary_files_are_measured_or_refused(edits in edits(), cut: Option<Index>) {
        let files = ["half-sine.tdms", "half-sine.uff", "half-sine-binary.uff", "half-sine.xlsx", "half-sine.mat", "half-sine.wav"].map(fixture);
        for bytes in files.into_iter().chain([incremental_tdms()]) {
            assert_measured_or_refused(damage(bytes, &edits, cut));
        }
        assert_measured_or_refused(with_damaged_sheet(&edits, cut));
    }

    #[test]
    fn any_short_record_is_measured_or_refused(runs in proptest::collection::vec((-3..30, 1..12_usize), 0..12)) {
        let rows: String = runs.into_iter().map(|(value, length)| format!("{}\n", value * value * value).repeat(length)).collect();
        assert_measured_or_refused(format!("dt = 1e-5\na (g)\n{rows}").into());
    }
}
