//! From the phases of a service to the runs that they need.

use serde_json::Value;

use super::log;
use crate::formats::stored::fingerprint;
use crate::life::{Load, Revision, VERSION, recorded};
use crate::loads::analysis::Reading;
use crate::loads::analysis_of;
use crate::scenario::service::Phase;
use crate::scenario::{Override, Scenario, Service};
use crate::wording::{quoted, within};
use crate::{Error, Result};

const HOURS_PER_YEAR: f64 = 24.0 * log::DAYS_PER_YEAR;

/// One run, and how much of it a phase has in a year. A counted log has several.
pub struct Exposure {
    /// The same for runs that have one solution.
    pub id: String,
    pub load: Load,
    pub scenario: Scenario,
    pub per_year: f64,
}

/// The scenario's section, if it has one.
pub fn section(scenario: &Scenario) -> Result<&Service> {
    let remedy = r#"add one such as "service": {"years": 5, "phases": [{"name": "falls", "load": "drop", "per_year": 2}]}"#;
    (scenario.service.as_ref())
        .ok_or_else(|| Error::input("service", "the scenario has no such section", remedy))
}

pub fn place_of(phase: &Phase) -> String {
    within("service.phases", &phase.name)
}

/// The scenario as it is in a phase, without the other loads' sections.
pub fn scenario_in(scenario: &Scenario, phase: &Phase) -> Result<Scenario> {
    let place = place_of(phase);
    if phase.load == Load::Service {
        let remedy = "give drop, vibration, thermal or bend";
        return Err(Error::input(
            within(&place, "load"),
            "a phase is one load",
            remedy,
        ));
    }
    let others = || {
        Load::ALL
            .into_iter()
            .filter(|load| *load != phase.load)
            .map(Load::section)
    };
    let mut document = recorded(scenario)?;
    if let Value::Object(sections) = &mut document {
        sections.retain(|key, _| others().all(|other| other != key));
    }
    let change = |(key, value): (&String, &Value)| {
        let refuse = |problem: &str, remedy| Error::input(quoted(key), problem, remedy);
        if others().any(|other| key.split('.').next() == Some(other)) {
            let problem = format!("this key has no effect on the load `{}`", phase.load);
            return Err(refuse(&problem, "remove it, or correct the phase's `load`"));
        }
        Override::checked(key, value.clone()).map_err(|remedy| refuse("this is not a key", remedy))
    };
    let changes: Result<Vec<_>> = phase.set.iter().map(change).collect();
    let own = changes.and_then(|changes| Scenario::changed(document, &changes));
    let own = own.map_err(|error| error.in_file(within(&place, "set")))?;
    if !analysis_of(phase.load).is_described(&own) {
        return Err(Error::input(
            place,
            format!(
                "this phase has no load, since the scenario has no section `{}`",
                phase.load
            ),
            "add that section, or give its keys in the phase's `set`",
        ));
    }
    Ok(own)
}

/// Refuses a phase that cannot be solved, or whose damage could not be added to the others'.
pub fn check(scenario: &Scenario, phase: &Phase) -> Result<()> {
    let (own, place) = (scenario_in(scenario, phase)?, place_of(phase));
    (analysis_of(phase.load).check(&own)).map_err(|error| error.in_file(&place))?;
    let unit = phase.load.life_unit().name();
    let without_file = |key| {
        let problem = "this key is for a log that is read from a file, and the phase names none";
        let remedy = "remove it, or give `thermal.file` in the phase's `set`";
        (key, problem.into(), remedy.into())
    };
    let (key, problem, remedy) = match phase.per_year {
        _ if joints_of(&own) != joints_of(scenario) => (
            "set",
            "it changes which parts or joints the board has".to_owned(),
            "damage adds for each joint, so keep them the same in every phase".to_owned(),
        ),
        None if !log::is_in(phase, &own) => (
            "per_year",
            "this key is missing".into(),
            format!("give the number of {unit} in a year"),
        ),
        Some(hours) if phase.load == Load::Vibration && hours > HOURS_PER_YEAR => (
            "per_year",
            format!("{hours} hours are more than a year has"),
            "give the hours of vibration in a year".into(),
        ),
        _ if phase.log.is_some() && phase.load != Load::Thermal => (
            "log",
            "only a thermal phase has a log".into(),
            "remove it".into(),
        ),
        _ if phase.counting.is_some() && !log::has_file(phase, &own) => without_file("counting"),
        _ if phase.representative_cycles.is_some() && !log::has_file(phase, &own) => {
            without_file("representative_cycles")
        }
        _ => return Ok(()),
    };
    Err(Error::input(within(&place, key), problem, remedy))
}

/// Each component's name, with those of its joints.
fn joints_of(scenario: &Scenario) -> Vec<(&str, Vec<String>)> {
    let components = scenario.components.iter().map(|component| {
        let sites = scenario.package_of(component).sites().into_iter();
        (
            component.name.as_str(),
            sites.map(|site| site.name).collect(),
        )
    });
    components.collect()
}

/// The phase with the contents of its files in place of their names.
pub fn read_phase(scenario: &Scenario, phase: &Phase) -> Result<(Phase, Reading)> {
    let (named, mut phase) = (scenario_in(scenario, phase)?, phase.clone());
    let mut own = named.clone();
    let reading = match log::count(&phase, &mut own)? {
        Some((counted, reading)) => {
            phase.log = Some(counted);
            reading
        }
        None => analysis_of(phase.load).read_inputs(&mut own, None)?,
    };
    if own != named {
        (phase.counting, phase.representative_cycles) = (None, None);
        record_in_set(&mut phase, [scenario, &named, &own])?;
    }
    Ok((phase, reading))
}

/// Makes the phase's `set` lead from the `whole` scenario to the one whose files are `read`, in
/// place of the one that has them `named`. Every other key still follows the whole scenario.
fn record_in_set(phase: &mut Phase, [whole, named, read]: [&Scenario; 3]) -> Result<()> {
    let section = phase.load.section();
    let of = |scenario| recorded(scenario).map(|mut document| document[section].take());
    let (whole, named, read) = (of(whole)?, of(named)?, of(read)?);
    let is_in_section = |key: &str| key.split('.').next() == Some(section);
    let given: Vec<_> = (phase.set.keys().filter(|key| is_in_section(key)))
        .map(|key| key.split('.').nth(1).map(String::from))
        .collect();
    phase.set.retain(|key, _| !is_in_section(key));
    if whole.is_null() || given.contains(&None) {
        phase.set.insert(section.into(), read);
        return Ok(());
    }
    let keys = [&whole, &read].into_iter().filter_map(Value::as_object);
    for key in keys.flat_map(|keys| keys.keys()) {
        if read[key] != whole[key] || read[key] != named[key] || given.contains(&Some(key.clone()))
        {
            phase.set.insert(within(section, key), read[key].clone());
        }
    }
    Ok(())
}

/// A phase's file is read with keys that stand beside it, where a load's own command has options.
pub fn with_keys(mut error: Error) -> Error {
    if let Error::Input { remedy, .. } = &mut error {
        *remedy = remedy.replace("option ", "the key ");
    }
    error
}

/// Of a phase whose files have been read.
pub fn exposures(scenario: &Scenario, phase: &Phase) -> Result<Vec<Exposure>> {
    let own = scenario_in(scenario, phase)?;
    let runs = match &phase.log {
        Some(counted) => log::runs(&own, counted, phase.per_year)
            .map_err(|error| error.in_file(within(&place_of(phase), "log")))?,
        None => vec![(own, phase.per_year.unwrap_or_default())],
    };
    let exposure = |(scenario, per_year): (Scenario, f64)| {
        Ok(Exposure {
            id: id_of(&scenario, phase.load)?,
            load: phase.load,
            scenario,
            per_year,
        })
    };
    runs.into_iter().map(exposure).collect()
}

fn id_of(scenario: &Scenario, load: Load) -> Result<String> {
    let unnamed = Scenario {
        name: String::new(),
        notes: None,
        ..scenario.clone()
    };
    let inputs = format!(
        "{VERSION} {} {}",
        Revision::current(load),
        recorded(&unnamed)?
    );
    Ok(format!("{load}-{}", fingerprint(inputs.as_bytes())))
}
