//! Tables and pictures for people.

pub mod comparison;
pub mod fit;
mod html;
mod inputs;
pub mod layout;
pub mod modes;
mod number;
mod plan;
pub mod plot;
pub mod regression;
pub mod rig;
pub mod run;
pub mod score;
pub mod study;
mod table;
pub mod thermal;
pub mod vibration;
pub mod weibull;

pub use number::{estimate, optional, percent, range, significant};
pub use table::TextTable;

fn title_or<'a>(name: &'a str, otherwise: &'a str) -> &'a str {
    if name.is_empty() { otherwise } else { name }
}
