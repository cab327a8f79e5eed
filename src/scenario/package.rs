//! A package and its grid of balls.
//!
//! A package's own axes start at its centre. Seen from above its body, with the balls underneath,
//! ball A1 is at the upper left: column numbers grow along x, and row letters against y.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::ball::Pad;
use super::construction::Construction;
use super::limits;

/// JEDEC leaves out I, O, Q, S, X and Z.
const ROW_LETTERS: &[u8] = b"ABCDEFGHJKLMNPRTUVWY";

/// A ball grid array.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Package {
    /// The body's size, as [along x, along y]. Column numbers grow along x.
    #[schemars(inner(range(min = 0.2, max = 150)))]
    pub body_mm: [f64; 2],
    /// From the board to the top of the body, so the standoff is included. With `layers` or a
    /// `construction` it may be left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.1, max = 20))]
    pub height_mm: Option<f64>,
    /// The package's family, which stands for its usual `layers`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub construction: Option<Construction>,
    /// The die of that construction, as [along x, along y, thickness].
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(inner(range(min = 0.01, max = 150)))]
    pub die_mm: Option<[f64; 3]>,
    /// The body's layers, from the balls outward; one block of `body_material` if left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = limits::LAYERS))]
    pub layers: Vec<Layer>,
    /// The name of an isotropic material that stands for the whole body, or that surrounds its
    /// narrower layers.
    #[serde(default = "mould_compound")]
    pub body_material: String,
    /// The grid of balls, centred on the body.
    pub balls: BallGrid,
    /// A mounted ball's width at its equator.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.05, max = 3))]
    pub ball_diameter_mm: Option<f64>,
    /// The gap between the board and the body.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.03, max = 3))]
    pub standoff_mm: Option<f64>,
    /// The solder in one joint. In place of the diameter and the standoff, which then follow from
    /// it and the pads.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 5e-5, max = 15))]
    pub ball_volume_mm3: Option<f64>,
    /// The pad on the board.
    #[schemars(range(min = 0.03, max = 3))]
    pub pad_diameter_mm: f64,
    /// The pad on the package; as on the board if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 0.03, max = 3))]
    pub package_pad_diameter_mm: Option<f64>,
    /// The build of the pad on the board.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub board_pad: Option<Pad>,
    /// The build of the pad on the package.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub package_pad: Option<Pad>,
    /// The name of the balls' isotropic material.
    pub solder: String,
    /// The name of an isotropic material that fills the gap under the body.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub underfill: Option<String>,
    /// Where the figures come from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
}

/// One layer of a package's body.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Layer {
    /// A label, by which a dotted key can pick the layer. A die is one of `silicon`, or the one
    /// named "die".
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(length(min = 1, max = limits::NAME_CHARACTERS))]
    pub name: Option<String>,
    /// A material's name.
    pub material: String,
    /// The layer's thickness.
    #[schemars(range(min = 0.002, max = 10))]
    pub thickness_mm: f64,
    /// The size of a layer that is narrower than the body and centred in it, as [along x, along
    /// y].
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(inner(range(min = 0.1, max = 150)))]
    pub size_mm: Option<[f64; 2]>,
    /// The name of the material around it; `body_material` if left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub filler: Option<String>,
}

impl Layer {
    pub fn is_die(&self) -> bool {
        self.material.eq_ignore_ascii_case("silicon")
            || self
                .name
                .as_ref()
                .is_some_and(|name| name.eq_ignore_ascii_case("die"))
    }
}

fn mould_compound() -> String {
    "mould-compound".into()
}

impl Package {
    pub fn body_thickness_mm(&self) -> f64 {
        match self.height_mm {
            Some(height) if self.layers.is_empty() => height - self.ball().standoff,
            _ => self
                .described_layers()
                .iter()
                .map(|layer| layer.thickness_mm)
                .sum(),
        }
    }

    /// Those that it lists, or that its construction stands for. A simple body has none.
    pub fn described_layers(&self) -> Vec<Layer> {
        self.construction.map_or_else(
            || self.layers.clone(),
            |construction| construction.layers(self),
        )
    }

    pub fn has_die(&self) -> bool {
        self.stack().iter().any(Layer::is_die)
    }

    /// Its layers, or the one that stands for a simple body. Each has its size and its filler.
    pub fn stack(&self) -> Vec<Layer> {
        let block = Layer {
            name: None,
            material: self.body_material.clone(),
            thickness_mm: self.body_thickness_mm(),
            size_mm: None,
            filler: None,
        };
        let mut layers = Some(self.described_layers())
            .filter(|layers| !layers.is_empty())
            .unwrap_or(vec![block]);
        for layer in &mut layers {
            layer.size_mm.get_or_insert(self.body_mm);
            layer
                .filler
                .get_or_insert_with(|| self.body_material.clone());
        }
        layers
    }

    /// On the board, then on the package.
    pub fn pad_diameters_mm(&self) -> [f64; 2] {
        [
            self.pad_diameter_mm,
            self.package_pad_diameter_mm.unwrap_or(self.pad_diameter_mm),
        ]
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BallGrid {
    /// Numbered from 1 along the package's x, empty ones included.
    #[schemars(range(min = 1, max = limits::GRID_LINES))]
    pub columns: usize,
    /// Lettered from A, empty ones included.
    #[schemars(range(min = 1, max = limits::GRID_LINES))]
    pub rows: usize,
    /// The distance between neighbouring balls.
    #[schemars(range(min = 0.1, max = 10))]
    pub pitch_mm: f64,
    /// The names of single balls that are absent, such as "E5".
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missing: Vec<String>,
    /// The numbers of empty columns.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = limits::GRID_LINES))]
    pub missing_columns: Vec<usize>,
    /// The letters of empty rows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(length(max = limits::GRID_LINES))]
    pub missing_rows: Vec<String>,
    /// Keeps only this many rings of balls, counted from the outside.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(range(min = 1, max = limits::GRID_LINES))]
    pub perimeter_rows: Option<usize>,
    /// With `perimeter_rows`, also keeps a centred block of [columns, rows].
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(inner(range(min = 1, max = limits::GRID_LINES)))]
    pub centre: Option<[usize; 2]>,
    /// Keeps every other ball, as on a chessboard, starting with A1.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub staggered: bool,
}

/// A ball that is present.
#[derive(Clone, Debug, PartialEq)]
pub struct Ball {
    pub name: String,
    /// Counted from 0.
    pub row: usize,
    /// Counted from 0.
    pub column: usize,
    /// In the package's own axes.
    pub local_mm: [f64; 2],
    /// Whether it is the first or last ball of its row or of its column.
    pub outer_ring: bool,
}

impl BallGrid {
    /// The balls, row by row from A1.
    pub fn present(&self) -> Vec<Ball> {
        let sites = self.occupied_sites();
        let (mut row_ends, mut column_ends) = (vec![None; self.rows], vec![None; self.columns]);
        for &(row, column) in &sites {
            row_ends[row].get_or_insert([column; 2])[1] = column;
            column_ends[column].get_or_insert([row; 2])[1] = row;
        }
        let is_end =
            |ends: Option<[usize; 2]>, index| ends.is_some_and(|ends| ends.contains(&index));
        let ball = |(row, column)| Ball {
            name: format!("{}{}", row_name(row), column + 1),
            row,
            column,
            local_mm: self.local_mm(row, column),
            outer_ring: is_end(row_ends[row], column) || is_end(column_ends[column], row),
        };
        sites.into_iter().map(ball).collect()
    }

    /// The row and column of each ball.
    pub(super) fn occupied_sites(&self) -> Vec<(usize, usize)> {
        let mut occupied = vec![vec![true; self.columns]; self.rows];
        for (row, column) in self.missing.iter().filter_map(|name| self.site_named(name)) {
            occupied[row][column] = false;
        }
        for row in self
            .missing_rows
            .iter()
            .filter_map(|letters| self.row_named(letters))
        {
            occupied[row].fill(false);
        }
        let columns =
            (0..self.columns).filter(|column| !self.missing_columns.contains(&(column + 1)));
        let sites = (0..self.rows).flat_map(|row| columns.clone().map(move |column| (row, column)));
        sites
            .filter(|&(row, column)| occupied[row][column] && self.is_in_pattern(row, column))
            .collect()
    }

    fn is_in_pattern(&self, row: usize, column: usize) -> bool {
        let depths = [
            column.min(self.columns - 1 - column),
            row.min(self.rows - 1 - row),
        ];
        let is_outer = self
            .perimeter_rows
            .is_none_or(|rings| depths[0].min(depths[1]) < rings);
        let is_central = |[columns, rows]: [usize; 2]| {
            2 * depths[0] + columns >= self.columns && 2 * depths[1] + rows >= self.rows
        };
        (is_outer || self.centre.is_some_and(is_central))
            && !(self.staggered && (row + column) % 2 == 1)
    }

    pub fn local_mm(&self, row: usize, column: usize) -> [f64; 2] {
        let middle = |count: usize| (count - 1) as f64 / 2.0;
        [
            (column as f64 - middle(self.columns)) * self.pitch_mm,
            (middle(self.rows) - row as f64) * self.pitch_mm,
        ]
    }

    pub(super) fn site_named(&self, name: &str) -> Option<(usize, usize)> {
        let (letters, number) = name.split_at(name.find(|letter: char| letter.is_ascii_digit())?);
        let column = number
            .parse::<usize>()
            .ok()?
            .checked_sub(1)
            .filter(|column| *column < self.columns)?;
        Some((self.row_named(letters)?, column))
    }

    pub(super) fn row_named(&self, letters: &str) -> Option<usize> {
        let index = |letter: u8| {
            ROW_LETTERS
                .iter()
                .position(|known| *known == letter.to_ascii_uppercase())
        };
        let row = match *letters.as_bytes() {
            [only] => index(only)?,
            [first, second] => (index(first)? + 1) * ROW_LETTERS.len() + index(second)?,
            _ => return None,
        };
        (row < self.rows).then_some(row)
    }
}

/// A to Y, then AA to AY, BA and so on, for a `row` counted from 0.
pub fn row_name(row: usize) -> String {
    let round = row / ROW_LETTERS.len();
    let letter = row % ROW_LETTERS.len();
    round
        .checked_sub(1)
        .into_iter()
        .chain([letter])
        .map(|index| char::from(ROW_LETTERS[index]))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(written: &str) -> BallGrid {
        serde_json::from_str(written).unwrap()
    }

    #[test]
    fn row_letters_skip_the_six_that_jedec_leaves_out() {
        assert_eq!(
            [0, 7, 8, 13, 14, 15, 19, 20, 39, 40]
                .map(row_name)
                .join(" "),
            "A H J P R T Y AA AY BA"
        );
    }

    #[test]
    fn every_ball_is_found_by_its_name_in_either_case() {
        let largest = grid(r#"{"columns": 100, "rows": 100, "pitch_mm": 1}"#);
        for ball in largest.present() {
            assert_eq!(
                largest.site_named(&ball.name.to_lowercase()),
                Some((ball.row, ball.column))
            );
        }
        for name in ["", "A", "1", "A0", "A101", "I1", "EA1", "AAA1", "A1B", "É1"] {
            assert_eq!(largest.site_named(name), None, "{name}");
        }
    }

    #[test]
    fn patterns_give_the_ball_counts_of_well_known_packages() {
        let count = |size: usize, pattern: &str| {
            grid(&format!(
                r#"{{"columns": {size}, "rows": {size}, "pitch_mm": 1, {pattern}}}"#
            ))
            .present()
            .len()
        };
        assert_eq!(
            [
                count(26, r#""perimeter_rows": 4"#),
                count(35, r#""perimeter_rows": 5"#)
            ],
            [352, 600]
        );
        assert_eq!(
            [
                count(20, r#""perimeter_rows": 4, "centre": [4, 4]"#),
                count(25, r#""staggered": true"#)
            ],
            [272, 313]
        );
    }

    #[test]
    fn a1_is_at_the_upper_left() {
        let balls = grid(r#"{"columns": 3, "rows": 2, "pitch_mm": 0.5}"#).present();
        assert_eq!(
            (balls[0].name.as_str(), balls[0].local_mm),
            ("A1", [-0.5, 0.25])
        );
        assert_eq!(
            (balls[5].name.as_str(), balls[5].local_mm),
            ("B3", [0.5, -0.25])
        );
    }

    #[test]
    fn the_outer_ring_follows_the_balls_that_are_present() {
        let written = r#"{"columns": 5, "rows": 5, "pitch_mm": 1,
            "missing_rows": ["A"], "missing_columns": [3], "missing": ["C1"]}"#;
        let balls = grid(written).present();
        let inner: Vec<_> = balls
            .iter()
            .filter(|ball| !ball.outer_ring)
            .map(|ball| &ball.name)
            .collect();
        assert_eq!(balls.len(), 15);
        assert_eq!(inner, ["C4", "D2", "D4"]);
    }
}
