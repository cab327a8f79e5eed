//! DAQmx's scales, which turn raw counts into a channel's unit. Each names another as its input.

use super::metadata::Properties;

const MAX_CHAIN: usize = 16;
const MAX_COEFFICIENTS: usize = 16;
const RAW_INPUT: f64 = u32::MAX as f64;

/// Applies the scales of the first that has any: the channel, its group or the file. The error says
/// which scale cannot be applied.
pub fn apply(owners: &[&Properties], values: &mut [f64]) -> Result<(), String> {
    let has_scales = |owner: &&&Properties| {
        owner.texts.keys().any(|name| name.starts_with("NI_Scale[")) || is_scaled(owner)
    };
    let Some(owner) = owners
        .iter()
        .find(has_scales)
        .filter(|owner| !is_scaled(owner))
    else {
        return Ok(());
    };
    for coefficients in chain(owner)?.iter().rev() {
        for value in &mut *values {
            *value = coefficients
                .iter()
                .rev()
                .fold(0.0, |sum, coefficient| sum * *value + coefficient);
        }
    }
    Ok(())
}

fn is_scaled(owner: &Properties) -> bool {
    owner
        .texts
        .get("NI_Scaling_Status")
        .is_some_and(|status| status == "scaled")
}

/// The coefficients of each scale as a polynomial, from the last scale back to the raw data.
fn chain(Properties { numbers, texts }: &Properties) -> Result<Vec<Vec<f64>>, String> {
    let mut chain = Vec::new();

    let numbered = |name: &String| {
        name.strip_prefix("NI_Scale[")?
            .strip_suffix("]_Scale_Type")?
            .parse::<u32>()
            .ok()
    };
    let last = numbers.get("NI_Number_Of_Scales").map(|count| count - 1.0);
    let mut scale = last
        .or(texts.keys().filter_map(numbered).max().map(f64::from))
        .unwrap_or(RAW_INPUT);
    // A scale without a type is the converter itself.
    while let Some(kind) = texts.get(&format!("NI_Scale[{scale}]_Scale_Type")) {
        let number = |name: &str| {
            numbers
                .get(&format!("NI_Scale[{scale}]_{kind}_{name}"))
                .copied()
        };
        let coefficients = match kind.as_str() {
            // It means no scaling.
            "AdvancedAPI" => Some(vec![0.0, 1.0]),
            "Linear" => ["Y_Intercept", "Slope"].into_iter().map(number).collect(),
            "Polynomial" => Some(number("Coefficients_Size").map_or(4, |size| size as usize))
                .filter(|size| *size <= MAX_COEFFICIENTS)
                .and_then(|size| {
                    (0..size)
                        .map(|power| number(&format!("Coefficients[{power}]")))
                        .collect()
                }),
            _ => {
                return Err(format!(
                    "its scale is of the type {kind}; only linear and polynomial scales are \
                     applied"
                ));
            }
        };
        chain.push(coefficients.ok_or(format!("its scale {scale} is incomplete"))?);
        if chain.len() > MAX_CHAIN {
            return Err(format!(
                "its scales are chained past the limit of {MAX_CHAIN}"
            ));
        }
        scale = number("Input_Source").unwrap_or(RAW_INPUT);
    }
    Ok(chain)
}
