//! Reads the files that a configuration names, and ties each to the scenario's probes and
//! components.

use solderlife_core::stats::Lifetime;

use super::survey;
use super::tests_file::{ConfigurationEntry, SurveyEntry, TraceEntry, TraceFile};
use crate::formats::lives::{self, LivesOptions};
use crate::formats::trace::{Quantity, load_pulse, load_response};
use crate::life::{Evidence, LifeUnit};
use crate::loads::drop::table_pulse::TablePulse;
use crate::measurement::Account;
use crate::rig::ScenarioWith;
use crate::rig::measured::{Configuration, MeasuredSurvey, MeasuredTrace, TestedComponent};
use crate::scenario::{Override, PulseInput, Scenario};
use crate::wording::{quoted, suggestion};
use crate::{Error, Input, Result};

/// Of a trace, in ms, unless the scenario has a duration.
const LONGEST_TRACE_MS: f64 = 20.0;

pub struct Reader<'a> {
    pub scenario_with: ScenarioWith<'a>,
    pub lives_options: LivesOptions,
    pub warnings: Vec<String>,
    pub accounts: Vec<Account>,
}

/// A file's own name, so that a saved scenario does not hold one machine's folders.
fn name_of(file: &Input) -> String {
    let path = file.path();
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}

fn find_probe(scenario: &Scenario, name: Option<&str>, file: &Input) -> Result<usize> {
    let names = || scenario.probes.iter().map(|probe| probe.name.as_str());
    let refuse = |problem: String, remedy: String| Err(Error::input(file, problem, remedy));
    match (name, scenario.probes.len()) {
        (_, 0) => refuse(
            "the scenario has no probe".into(),
            "add one to `probes`, at the sensor's place".into(),
        ),
        (None, 1) => Ok(0),
        (None, _) => refuse(
            "the scenario has several probes".into(),
            format!("name one: {}", names().collect::<Vec<_>>().join(", ")),
        ),
        (Some(name), _) => match names().position(|known| known.eq_ignore_ascii_case(name)) {
            Some(index) => Ok(index),
            None => refuse(
                format!("the scenario has no probe {}", quoted(name)),
                suggestion(name, names()),
            ),
        },
    }
}

impl Reader<'_> {
    pub fn read(&mut self, entry: &ConfigurationEntry) -> Result<Configuration> {
        let change = |(key, value): (&String, &serde_json::Value)| {
            Override::checked(key, value.clone())
                .map_err(|remedy| Error::input(quoted(key), "this is not a key", remedy))
        };
        let changes = entry.set.iter().map(change).collect::<Result<Vec<_>>>()?;
        let mut scenario = (self.scenario_with)(&changes)?;
        let frequencies_hz: Vec<_> = entry
            .frequencies_hz
            .iter()
            .map(|&hz| (hz > 0.0).then_some(hz))
            .collect();
        if !frequencies_hz.iter().flatten().is_sorted() {
            return Err(Error::input(
                "the frequencies",
                "they do not rise",
                "list them from the first mode upward",
            ));
        }
        let mut configuration = Configuration {
            name: entry.name.clone(),
            changes,
            frequencies_hz,
            traces: entry
                .traces
                .iter()
                .map(|trace| self.trace(&scenario, trace))
                .collect::<Result<_>>()?,
            surveys: entry
                .surveys
                .iter()
                .map(|survey| self.survey(&scenario, survey))
                .collect::<Result<_>>()?,
            ..Configuration::default()
        };
        if let Some(file) = &entry.lives {
            configuration.lives = self.lives(&scenario, file, entry.sheet.clone())?;
            let table = TablePulse::resolve(&mut scenario, None)?;
            self.warnings.extend(table.warnings);
            self.accounts.extend(table.accounts);
            configuration.pulse = Some(table.pulse);
        }
        if configuration.is_empty() {
            return Err(Error::input(
                "",
                "there is no measurement to fit",
                "give frequencies, a trace, a survey or lives",
            ));
        }
        Ok(configuration)
    }

    fn note(&mut self, file: &Input, warnings: Vec<String>) {
        self.warnings.extend(
            warnings
                .into_iter()
                .map(|warning| format!("{file}: {warning}")),
        );
    }

    fn trace(&mut self, scenario: &Scenario, entry: &TraceEntry) -> Result<MeasuredTrace> {
        let TraceFile { file, options } = &entry.response;
        let probe = find_probe(scenario, entry.probe.as_deref(), file)?;
        let measured = load_response(file, options, Quantity::of(entry.quantity))?;
        self.note(file, measured.warnings);
        self.accounts.push(measured.account);
        let scenario_pulse = match scenario.drop.pulse.clone() {
            PulseInput::File { file, options } => Some(TraceFile {
                file: file.into(),
                options,
            }),
            _ => None,
        };
        let (pulse, start_ms) = match entry.pulse.clone().or(scenario_pulse) {
            None => (
                scenario
                    .drop
                    .pulse
                    .pulse()
                    .expect("only a file has no pulse of its own"),
                None,
            ),
            Some(table) => {
                let impact = load_pulse(&table.file, &table.options)?;
                self.note(&table.file, impact.warnings);
                self.accounts.extend(impact.read);
                let is_one_record =
                    table.file.is_same_as(file) && table.options.record == options.record;
                if is_one_record && impact.channel == measured.channel {
                    let problem = format!(
                        "{} is the table's pulse, and no response to it",
                        measured.channel
                    );
                    return Err(Error::input(
                        file,
                        problem,
                        "name the channel of the sensor on the board",
                    ));
                }
                let start_ms = impact.start_ms - measured.from_ms;
                if is_one_record
                    && !(-impact.pulse.end_ms()..measured.response.end_ms()).contains(&start_ms)
                {
                    let problem = "the pulse and the response are strongest in different impacts";
                    return Err(Error::input(file, problem, "choose one impact for both"));
                }
                (impact.pulse, is_one_record.then_some(start_ms))
            }
        };
        let recorded_ms = measured.response.end_ms() - start_ms.unwrap_or(0.0);
        Ok(MeasuredTrace {
            source: format!("{} ({})", name_of(file), measured.channel),
            probe,
            sensor: entry.quantity,
            pulse,
            response: measured.response,
            start_ms,
            filter: options.filter(),
            duration_ms: scenario
                .drop
                .duration_ms
                .unwrap_or(LONGEST_TRACE_MS)
                .min(recorded_ms),
        })
    }

    fn lives(
        &mut self,
        scenario: &Scenario,
        file: &Input,
        sheet: Option<String>,
    ) -> Result<Vec<TestedComponent>> {
        let names: Vec<_> = scenario
            .components
            .iter()
            .map(|component| component.name.as_str())
            .collect();
        let mut options = self.lives_options.clone();
        options.file_options.sheet = sheet.or(options.file_options.sheet);
        let tested = lives::read_tested(file, &options, &names, Some(LifeUnit::Drops))?;
        self.warnings.extend(tested.account.named_warnings());
        self.accounts.push(tested.account);
        let evidence: Vec<_> = tested
            .components
            .iter()
            .map(|(measured, _)| &measured.evidence)
            .collect();
        let n63s = Evidence::characteristic_lives(&evidence);
        let mut lives = Vec::new();
        for ((measured, component), life) in tested.components.into_iter().zip(n63s) {
            match life {
                Lifetime::Failed(n63) => lives.push(TestedComponent {
                    component,
                    measured,
                    n63,
                }),
                _ => self.note(
                    file,
                    vec![format!(
                        "{} is left out: only a bound on its N63 is known",
                        measured.name
                    )],
                ),
            }
        }
        if lives.is_empty() {
            return Err(Error::input(
                file,
                "no component has failed",
                "give lives that ended in failure",
            ));
        }
        Ok(lives)
    }

    fn survey(&mut self, scenario: &Scenario, entry: &SurveyEntry) -> Result<MeasuredSurvey> {
        let probe = find_probe(scenario, entry.probe.as_deref(), &entry.file)?;
        let ((frequencies_hz, transmissibilities), account) = survey::read(
            &entry.file,
            &entry.file_options,
            entry.column.as_deref(),
            &scenario.probes[probe].name,
        )?;
        self.warnings.extend(account.named_warnings());
        self.accounts.push(account);
        Ok(MeasuredSurvey {
            source: name_of(&entry.file),
            probe,
            frequencies_hz,
            transmissibilities,
        })
    }
}
