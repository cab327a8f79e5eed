//! Tables, pictures and pages for people, as far as several commands share them.

pub mod fit;
mod html;
pub mod inputs;
pub mod layout;
pub mod modes;
pub mod plan;
pub mod plot;
pub mod score;
mod table;
pub mod weibull;

pub use html::Page;
pub use table::TextTable;

pub use crate::number::{estimate, optional, percent, range, significant};

pub fn title_or<'a>(name: &'a str, otherwise: &'a str) -> &'a str {
    if name.is_empty() { otherwise } else { name }
}
