//! Numbers as people read them.

/// Rounds to `digits` significant digits, but keeps every digit before the point: 0.0123, 43.1,
/// 2297. Very large and very small values take an exponent.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return (value + 0.0).to_string();
    }
    let after_first = digits.saturating_sub(1);
    let scientific = format!("{value:.after_first$e}");
    // Read after rounding, which can carry into the next power of ten.
    match scientific
        .rsplit_once('e')
        .and_then(|(_, exponent)| exponent.parse::<i32>().ok())
    {
        Some(exponent @ -4..=6) => format!(
            "{value:.*}",
            (after_first as i32 - exponent).max(0) as usize
        ),
        _ => scientific,
    }
}

/// To three digits even before the point, because an estimate deserves no more: 43.1, 2300, 130000.
pub fn estimate(value: f64) -> String {
    significant(format!("{value:.2e}").parse().unwrap_or(value), 3)
}

/// An [`estimate`], or a dash.
pub fn optional(value: Option<f64>) -> String {
    value.map_or("-".into(), estimate)
}

pub fn range([lower, upper]: [f64; 2]) -> String {
    format!("{} to {}", estimate(lower), estimate(upper))
}

/// A fraction, to a tenth of a per cent, or to a thousandth where that would show as zero.
pub fn percent(fraction: f64) -> String {
    format!(
        "{:.*} %",
        if fraction.abs() < 5e-4 { 3 } else { 1 },
        100.0 * fraction
    )
}

/// A probability, to the digits that it deserves.
pub fn chance(probability: f64) -> String {
    match 100.0 * probability {
        ..0.001 => "under 0.001 %".into(),
        percent @ ..99.0 => format!("{} %", significant(percent, 2)),
        _ => "over 99 %".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_digits_at_every_size() {
        let shown = [0.012345, -43.149, 99.96, 2297.2, 1.234e9, 1.5e-7, -0.0]
            .map(|value| significant(value, 3));
        assert_eq!(
            shown,
            ["0.0123", "-43.1", "100", "2297", "1.23e9", "1.50e-7", "0"]
        );
        assert_eq!(
            [43.149, 2297.2, 129_907.0].map(estimate),
            ["43.1", "2300", "130000"]
        );
    }
}
