//! Holds a document to the scenario's schema, with messages for people.
//!
//! Keys, types and ranges are thus declared once, on the types. Only the keywords that those
//! produce are known here.

use serde_json::{Map, Value};

use crate::wording::{described, listed, quoted, suggestion, within};
use crate::{Error, Result};

/// Also tidies what has only one meaning: a null is a key left out, 4.0 is 4, and a choice may be
/// in either case.
pub(super) fn conform(value: &mut Value, schema: &Value, place: &str) -> Result<()> {
    if *schema == true || schema["additionalProperties"] == true && value.is_object() {
        return Ok(());
    }
    let choices = choices(schema);
    let forms = forms(schema);
    let is_spelled_out = forms
        .iter()
        .flat_map(|form| types(form))
        .any(|name| name != "string" && has_type(value, name));
    if !choices.is_empty() && !is_spelled_out {
        return choose(value, &choices, place);
    }
    let fitting = forms
        .iter()
        .filter(|form| types(form).any(|name| has_type(value, name)));
    let Some(form) = fitting.rev().max_by_key(|form| keys_in_common(value, form)) else {
        let mut expected: Vec<_> = forms
            .iter()
            .flat_map(|form| types(form))
            .filter_map(type_in_words)
            .collect();
        expected.dedup();
        let remedy = match value {
            Value::String(text) if text.parse::<f64>().is_ok() => {
                "write the number without quotes".into()
            }
            _ => format!("give {}. {}", expected.join(" or "), description(schema)),
        };
        let problem = format!(
            "expected {}, found {}",
            expected.join(" or "),
            described(value)
        );
        return Err(Error::input(place, problem, remedy.trim_end()));
    };
    match value {
        Value::Object(object) => conform_object(object, form, &forms, place),
        Value::Array(items) => {
            check_count(
                items.len(),
                "items",
                [&form["minItems"], &form["maxItems"]],
                schema,
                place,
            )?;
            let mut items = items.iter_mut().enumerate();
            items.try_for_each(|(index, item)| conform(item, &form["items"], &within(place, index)))
        }
        Value::String(text) => check_count(
            text.chars().count(),
            "characters",
            [&form["minLength"], &form["maxLength"]],
            schema,
            place,
        ),
        Value::Number(_) => conform_number(value, form, place),
        Value::Bool(_) | Value::Null => Ok(()),
    }
}

fn conform_object(
    object: &mut Map<String, Value>,
    form: &Value,
    forms: &[&Value],
    place: &str,
) -> Result<()> {
    object.retain(|_, value| !value.is_null());
    check_count(
        object.len(),
        "entries",
        [&Value::Null, &form["maxProperties"]],
        form,
        place,
    )?;
    let any_key = form
        .get("additionalProperties")
        .filter(|schema| schema.is_object());
    if let Some(key) = object
        .keys()
        .find(|key| any_key.is_none() && !knows(form, key))
    {
        return Err(stray_key(key, object, form, forms, place));
    }
    for (key, value) in object.iter_mut() {
        conform(
            value,
            any_key.unwrap_or(&form["properties"][key]),
            &within(place, key),
        )?;
    }
    match texts(&form["required"]).find(|key| !object.contains_key(*key)) {
        Some(key) => {
            let or_preset = if knows(form, "preset") {
                ", or name a `preset`"
            } else {
                ""
            };
            let remedy = format!(
                "add it{or_preset}. {}",
                description(&form["properties"][key])
            );
            Err(Error::input(
                within(place, key),
                "this key is missing",
                remedy.trim_end(),
            ))
        }
        None => Ok(()),
    }
}

/// A key of another form, or of none.
fn stray_key(
    key: &str,
    object: &Map<String, Value>,
    form: &Value,
    forms: &[&Value],
    place: &str,
) -> Error {
    if let Some(own_form) = forms.iter().find(|other| knows(other, key)) {
        let rival = object
            .keys()
            .find(|other| knows(form, other) && !knows(own_form, other));
        let problem = format!(
            "this key cannot be combined with {}",
            rival.map_or("the others".into(), |r| quoted(r))
        );
        let remedy = format!(
            "remove one of them; {} belongs with {}",
            quoted(key),
            listed(keys(own_form))
        );
        return Error::input(within(place, key), problem, remedy);
    }
    let undecided = !object.keys().any(|other| knows(form, other));
    let candidates = if undecided { forms } else { &[form] };
    Error::input(
        within(place, key),
        "unknown key",
        suggestion(key, candidates.iter().flat_map(|form| keys(form))),
    )
}

fn conform_number(value: &mut Value, form: &Value, place: &str) -> Result<()> {
    let number = value.as_f64().unwrap_or_default();
    let least = form["minimum"].as_f64().unwrap_or(f64::MIN);
    let most = form["maximum"].as_f64();
    if number < least || most.is_some_and(|most| number > most) {
        let range = most.map_or(format!("of at least {least}"), |most| {
            format!("from {least} to {most}")
        });
        let remedy = format!("give a value {range}. {}", description(form));
        return Err(Error::input(
            place,
            format!("{value} is out of range"),
            remedy.trim_end(),
        ));
    }
    if types(form).any(|name| name == "integer") {
        // No count here is negative; one past the type's range saturates, and is refused where it
        // is used.
        *value = (number as usize).into();
    }
    Ok(())
}

fn check_count(
    count: usize,
    unit: &str,
    bounds: [&Value; 2],
    schema: &Value,
    place: &str,
) -> Result<()> {
    let needed = match bounds.map(|bound| bound.as_u64().map(|bound| bound as usize)) {
        [Some(least), Some(most)] if least == most && count != least => format!("exactly {least}"),
        [Some(least), _] if count < least => format!("at least {least}"),
        [_, Some(most)] if count > most => format!("no more than the limit of {most}"),
        _ => return Ok(()),
    };
    let remedy = format!("give {needed}. {}", description(schema));
    Err(Error::input(
        place,
        format!("the number of {unit} is {count}"),
        remedy.trim_end(),
    ))
}

fn choose(value: &mut Value, choices: &[&str], place: &str) -> Result<()> {
    let given = value.as_str().unwrap_or_default();
    let Some(choice) = choices
        .iter()
        .find(|choice| choice.eq_ignore_ascii_case(given))
    else {
        let problem = format!("{} is not one of the choices", described(value));
        return Err(Error::input(
            place,
            problem,
            suggestion(given, choices.iter().copied()),
        ));
    };
    *value = (*choice).into();
    Ok(())
}

/// The alternatives that a schema allows; itself if it has none.
fn forms(schema: &Value) -> Vec<&Value> {
    match schema["anyOf"].as_array().or(schema["oneOf"].as_array()) {
        Some(alternatives) => alternatives.iter().flat_map(forms).collect(),
        None => vec![schema],
    }
}

fn choices(schema: &Value) -> Vec<&str> {
    forms(schema)
        .into_iter()
        .flat_map(|form| texts(&form["enum"]).chain(texts(&form["const"])))
        .collect()
}

/// A keyword's one text, or its list of them.
fn texts(keyword: &Value) -> impl Iterator<Item = &str> {
    keyword
        .as_array()
        .map_or(std::slice::from_ref(keyword), Vec::as_slice)
        .iter()
        .filter_map(Value::as_str)
}

fn types(form: &Value) -> impl Iterator<Item = &str> {
    texts(&form["type"])
}

fn keys(form: &Value) -> impl Iterator<Item = &str> {
    form["properties"]
        .as_object()
        .into_iter()
        .flat_map(Map::keys)
        .map(String::as_str)
}

fn knows(form: &Value, key: &str) -> bool {
    form["properties"].get(key).is_some()
}

fn keys_in_common(value: &Value, form: &Value) -> usize {
    keys(form).filter(|key| !value[key].is_null()).count()
}

fn description(schema: &Value) -> &str {
    schema["description"].as_str().unwrap_or_default()
}

fn has_type(value: &Value, name: &str) -> bool {
    match name {
        "object" => value.is_object(),
        "array" => value.is_array(),
        "string" => value.is_string(),
        "boolean" => value.is_boolean(),
        "number" => value.is_number(),
        "integer" => value.as_f64().is_some_and(|number| number.fract() == 0.0),
        _ => false,
    }
}

fn type_in_words(name: &str) -> Option<&'static str> {
    match name {
        "object" => Some("an object in { }"),
        "array" => Some("a list in [ ]"),
        "string" => Some("a text in double quotes"),
        "boolean" => Some("true or false"),
        "number" => Some("a number"),
        "integer" => Some("a whole number"),
        _ => None,
    }
}
