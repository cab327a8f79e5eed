//! Parses JSON, refusing repeated keys and documents past the limits.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::limits;
use crate::Error;
use crate::wording::quoted;

const SYNTAX_REMEDY: &str = "write plain JSON: keys and texts in straight double quotes, a \
                             decimal point in numbers, `/` in paths, commas between items but not \
                             after the last, and no comments";
const SIZE_REMEDY: &str = "check that this file is a scenario";

pub(super) fn parse(text: &str) -> crate::Result<Value> {
    if text.trim().is_empty() {
        return Err(Error::input(
            "",
            "the file is empty",
            "`init` writes a scenario to start from",
        ));
    }
    let values = Cell::new(0);
    let remedy = Cell::new(SYNTAX_REMEDY);
    let mut parser = serde_json::Deserializer::from_str(text);
    let parsed = Reader {
        depth: 0,
        values: &values,
        remedy: &remedy,
    }
    .deserialize(&mut parser);
    parsed
        .and_then(|value| parser.end().map(|()| value))
        .map_err(|error| {
            let message = error.to_string();
            let problem = message
                .rsplit_once(" at line ")
                .map_or(message.as_str(), |(problem, _)| problem);
            Error::input(
                format!("line {}, column {}", error.line(), error.column()),
                problem,
                remedy.get(),
            )
        })
}

/// Builds one value. The parser's errors hold only a message, so the remedy travels beside them.
#[derive(Clone, Copy)]
struct Reader<'a> {
    depth: usize,
    values: &'a Cell<usize>,
    remedy: &'a Cell<&'static str>,
}

impl Reader<'_> {
    fn refuse<E: de::Error>(self, problem: String, remedy: &'static str) -> E {
        self.remedy.set(remedy);
        E::custom(problem)
    }

    fn inner(self) -> Self {
        Self {
            depth: self.depth + 1,
            ..self
        }
    }
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<Value, D::Error> {
        self.values.set(self.values.get() + 1);
        if self.depth > limits::NESTING {
            return Err(self.refuse(
                format!("nesting is past the limit of {} levels", limits::NESTING),
                SIZE_REMEDY,
            ));
        }
        if self.values.get() > limits::VALUES {
            return Err(self.refuse(
                format!("the file is past the limit of {} values", limits::VALUES),
                SIZE_REMEDY,
            ));
        }
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        std::iter::from_fn(|| items.next_element_seed(self.inner()).transpose()).collect()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let mut object = Map::new();
        while let Some(key) = entries.next_key::<String>()? {
            if object.contains_key(&key) {
                let problem = format!("the key {} is given twice", quoted(&key));
                return Err(self.refuse(problem, "keep one of the two"));
            }
            object.insert(key, entries.next_value_seed(self.inner())?);
        }
        Ok(object.into())
    }
}
