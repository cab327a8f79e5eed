//! A table's columns, and the terms of a regression that are made from them.

use serde::{Deserialize, Serialize};

use crate::wording::{quoted, suggestion};
use crate::{Error, Result};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dataset(pub Vec<(String, Column)>);

#[derive(Clone, Debug, PartialEq)]
pub enum Column {
    Numbers(Vec<f64>),
    Labels(Vec<String>),
}

impl Dataset {
    pub fn rows(&self) -> usize {
        self.0.first().map_or(0, |(_, column)| match column {
            Column::Numbers(values) => values.len(),
            Column::Labels(labels) => labels.len(),
        })
    }

    pub fn column(&self, name: &str) -> Result<&Column> {
        let found = self
            .0
            .iter()
            .find(|(known, _)| known == name)
            .map(|(_, column)| column);
        found.ok_or_else(|| {
            Error::input(
                "header",
                format!("there is no column {}", quoted(name)),
                suggestion(name, self.0.iter().map(|(known, _)| known.as_str())),
            )
        })
    }

    pub fn numbers(&self, name: &str) -> Result<&[f64]> {
        match self.column(name)? {
            Column::Numbers(values) => Ok(values),
            Column::Labels(_) => Err(Error::input(
                format!("column {name}"),
                "it holds text where numbers are needed",
                "choose another column",
            )),
        }
    }

    /// In the order in which they first appear; none for a column of numbers.
    pub fn levels(&self, name: &str) -> Result<Vec<String>> {
        let (Column::Labels(labels), mut seen) =
            (self.column(name)?, std::collections::HashSet::new())
        else {
            return Ok(Vec::new());
        };
        Ok(labels
            .iter()
            .filter(|label| seen.insert(*label))
            .cloned()
            .collect())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Transform {
    Plain,
    Log,
    Power(f64),
    /// One in the rows with this label, and zero in the others.
    Level(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Factor {
    pub column: String,
    pub transform: Transform,
}

/// The product of its factors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Term(pub Vec<Factor>);

impl Factor {
    pub fn values(&self, data: &Dataset) -> Result<Vec<f64>> {
        let exponent = match (&self.transform, data.column(&self.column)?) {
            (Transform::Level(level), Column::Labels(labels)) => {
                return Ok(labels
                    .iter()
                    .map(|label| f64::from(label == level))
                    .collect());
            }
            (Transform::Plain | Transform::Level(_), _) => {
                return Ok(data.numbers(&self.column)?.into());
            }
            (Transform::Log, _) => None,
            (Transform::Power(exponent), _) => Some(*exponent),
        };
        let values = data.numbers(&self.column)?;
        if let Some(value) = values.iter().find(|value| **value <= 0.0) {
            let problem = format!("{value} has no logarithm or power");
            return Err(Error::input(
                format!("column {}", self.column),
                problem,
                "transform only columns of positive numbers",
            ));
        }
        Ok(values
            .iter()
            .map(|value| exponent.map_or(value.ln(), |exponent| value.powf(exponent)))
            .collect())
    }

    /// Without its transform, unless that is a level.
    fn name(&self) -> String {
        if let Transform::Level(level) = &self.transform {
            format!("{}={level}", self.column)
        } else {
            self.column.clone()
        }
    }

    pub fn formula(&self) -> String {
        match self.transform {
            Transform::Log => format!("ln({})", self.column),
            Transform::Power(exponent) => format!("{}^{exponent:.5}", self.column),
            Transform::Plain | Transform::Level(_) => self.name(),
        }
    }
}

impl Term {
    pub fn values(&self, data: &Dataset) -> Result<Vec<f64>> {
        let mut product = vec![1.0; data.rows()];
        for factor in &self.0 {
            product
                .iter_mut()
                .zip(factor.values(data)?)
                .for_each(|(product, value)| *product *= value);
        }
        if product.iter().all(|value| value.abs() < 1e150) {
            return Ok(product);
        }
        Err(Error::input(
            self.formula(),
            "its values are too large to fit",
            "give the column in a larger unit",
        ))
    }

    fn written(&self, factor: impl Fn(&Factor) -> String) -> String {
        match &self.0[..] {
            [first, second] if first == second => format!("{}^2", factor(first)),
            factors => factors.iter().map(factor).collect::<Vec<_>>().join("*"),
        }
    }

    /// Its key among a result's coefficients.
    pub fn name(&self) -> String {
        self.written(Factor::name)
    }

    pub fn formula(&self) -> String {
        self.written(Factor::formula)
    }
}

/// Terms that enter or leave a model together, such as the levels of one column.
#[derive(Clone, Debug, PartialEq)]
pub struct Effect {
    pub name: String,
    pub terms: Vec<Term>,
}

impl Effect {
    /// A column of labels gets a term for each but its first.
    pub fn of(data: &Dataset, column: &str, transform: Transform) -> Result<Self> {
        let levels = data.levels(column)?;
        if levels.len() == 1 {
            return Err(Error::input(
                format!("column {column}"),
                "it is constant",
                "leave it out, with option `predictors`",
            ));
        }
        let transforms = if levels.is_empty() {
            vec![transform]
        } else {
            levels.into_iter().skip(1).map(Transform::Level).collect()
        };
        Ok(Self {
            name: column.into(),
            terms: transforms
                .into_iter()
                .map(|transform| {
                    Term(vec![Factor {
                        column: column.into(),
                        transform,
                    }])
                })
                .collect(),
        })
    }

    pub fn times(&self, other: &Self) -> Self {
        let products = self.terms.iter().flat_map(|own| {
            other
                .terms
                .iter()
                .map(|term| Term([&own.0[..], &term.0].concat()))
        });
        Self {
            name: if self == other {
                format!("{}^2", self.name)
            } else {
                format!("{}*{}", self.name, other.name)
            },
            terms: products.collect(),
        }
    }

    pub fn is_numeric(&self) -> bool {
        self.terms
            .iter()
            .flat_map(|term| &term.0)
            .all(|factor| !matches!(factor.transform, Transform::Level(_)))
    }

    /// The squares of those that are numeric, and then the product of each pair.
    pub fn second_order(main: &[Self]) -> Vec<Self> {
        let squares = main
            .iter()
            .filter(|effect| effect.is_numeric())
            .map(|effect| effect.times(effect));
        squares
            .chain(
                main.iter().enumerate().flat_map(|(at, first)| {
                    main[at + 1..].iter().map(|second| first.times(second))
                }),
            )
            .collect()
    }
}
