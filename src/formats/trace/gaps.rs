//! Samples that are overloaded or missing.

use std::ops::Range;

use solderlife_core::signal::ImpactScan;
use solderlife_core::signal::sampling::fill_gaps;

use crate::{Error, Result};

/// A record with a larger share of lost samples is refused.
const MOST_LOST: f64 = 0.2;

pub struct Gaps {
    gaps: Vec<Range<usize>>,
    /// Of the whole record.
    samples: usize,
}

impl Gaps {
    /// Interpolates over them.
    pub fn fill(values: &mut [f64]) -> Result<Self> {
        let (samples, gaps) = (values.len(), fill_gaps(values));
        match described(&gaps) {
            Some(problem) if lost(&gaps) as f64 > MOST_LOST * samples as f64 => {
                let remedy = "record again with a wider range, or check option `channel`";
                Err(Error::input("", problem, remedy))
            }
            _ => Ok(Self { gaps, samples }),
        }
    }

    /// Returns whether any lies within the `impact`. The survey is of the record after it was made
    /// even, with `even_samples` in it.
    pub fn warn(
        self,
        even_samples: usize,
        survey: &ImpactScan,
        impact: usize,
        warnings: &mut Vec<String>,
    ) -> bool {
        let stretch = even_samples as f64 / self.samples as f64;
        let peak = survey.impacts[impact].peak as f64;
        let widths_from_peak = |sample: usize| (sample as f64 * stretch - peak) / survey.width;
        let is_within = |gap: &Range<usize>| {
            widths_from_peak(gap.start) < 1.0 && widths_from_peak(gap.end) > -1.0
        };
        let (within, away): (Vec<_>, Vec<_>) = self.gaps.into_iter().partition(is_within);
        if let Some(lost) = described(&away) {
            warnings.push(format!(
                "{lost}, away from the pulse; the record is interpolated there"
            ));
        }
        if let Some(lost) = described(&within) {
            warnings.push(format!(
                "clipping: {lost}, within the pulse, so the true peak may be higher"
            ));
        }
        !within.is_empty()
    }
}

fn lost(gaps: &[Range<usize>]) -> usize {
    gaps.iter().map(Range::len).sum()
}

fn described(gaps: &[Range<usize>]) -> Option<String> {
    let first = gaps.first()?.start + 1;
    Some(match lost(gaps) {
        1 => format!("sample {first} is overloaded or missing"),
        count => format!("{count} samples from sample {first} on are overloaded or missing"),
    })
}
