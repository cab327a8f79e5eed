//! Which of a file's variables are channels, and which are settings for them.

use crate::Result;
use crate::formats::binary::check_size;
use crate::formats::table::{Heading, Titles};
use crate::formats::trace::recording::{Channel, Recording};
use crate::formats::vocabulary::Topic;
use crate::measurement::physical_unit::Kind;
use crate::measurement::{Account, Separator};

pub const MAX_SETTINGS: usize = 2000;
/// Fewer numbers than this are settings, not samples.
const LEAST_SAMPLES: usize = 8;

#[derive(Clone)]
struct Held<T> {
    /// The name of the structure that holds it, with a point at its end; or empty.
    parent: String,
    item: T,
}

#[derive(Default)]
pub struct Variables {
    channels: Vec<Held<Channel>>,
    /// As lines such as `fs=51200`.
    settings: Vec<Held<String>>,
}

impl Variables {
    pub fn set(&mut self, parent: &str, name: &str, value: &str) {
        if self.settings.len() < MAX_SETTINGS {
            self.settings.push(Held {
                parent: parent.into(),
                item: format!("{name}={value}"),
            });
        }
    }

    /// The values are stored column by column. Samples run along the longer side.
    pub fn add_numbers(
        &mut self,
        parent: &str,
        name: &str,
        rows: usize,
        values: Vec<f64>,
    ) -> Result<()> {
        if let [value] = values[..] {
            self.set(parent, name, &format!("{value:e}"));
        }
        let columns = values.len().checked_div(rows).unwrap_or(0);
        let (count, samples) = (rows.min(columns), rows.max(columns));
        if samples < LEAST_SAMPLES {
            return Ok(());
        }
        check_size(self.channels.len() + count, 0)?;
        for index in 0..count {
            let mut channel = Channel::headed(self.channels.len() + 1, &Heading::new(name));
            if count > 1 {
                channel.name = format!("{name}({})", index + 1);
            }
            let (first, step) = if rows >= columns {
                (index * rows, 1)
            } else {
                (index, rows)
            };
            channel.values = values[first..]
                .iter()
                .step_by(step)
                .take(samples)
                .copied()
                .collect();
            self.channels.push(Held {
                parent: parent.into(),
                item: channel,
            });
        }
        Ok(())
    }

    /// A channel takes its times from a vector of its own length in its structure or an outer one.
    pub fn into_recording(mut self) -> Recording {
        self.settings
            .sort_by_key(|setting| std::cmp::Reverse(setting.parent.len()));
        let mut recording = Recording::default();
        let times: Vec<_> = self
            .channels
            .iter()
            .filter(|held| held.item.is_labelled_time())
            .cloned()
            .collect();
        while let Some(first) = self.channels.first() {
            let (parent, samples) = (first.parent.clone(), first.item.values.len());
            let is_alike = |held: &mut Held<Channel>| {
                held.parent == parent && held.item.values.len() == samples
            };
            let mut group: Vec<_> = self
                .channels
                .extract_if(.., is_alike)
                .map(|held| held.item)
                .collect();
            if !group.iter().any(Channel::is_labelled_time) {
                let is_outer = |held: &&Held<Channel>| {
                    parent.starts_with(&held.parent) && held.item.values.len() == samples
                };
                group.extend(times.iter().find(is_outer).map(|held| held.item.clone()));
            }
            self.apply_settings(&parent, &mut group);
            for mut channel in Recording::from_columns(group, Account::default()).channels {
                channel.name.insert_str(0, &parent);
                recording.channels.push(channel);
            }
        }
        recording
    }

    /// Those of the nearest structure that has them.
    fn apply_settings(&self, parent: &str, channels: &mut [Channel]) {
        let settings = self
            .settings
            .iter()
            .filter(|setting| parent.starts_with(&setting.parent));
        let titles = Titles::new(
            settings.map(|setting| setting.item.as_str()),
            Separator::None,
        );
        let (times, values): (Vec<_>, Vec<_>) = titles
            .labelled_units()
            .into_iter()
            .partition(|unit| unit.is(&[Kind::Time]));
        let interval_ms = titles.interval_ms();
        let stated_scale = titles.setting(Topic::Scale, Kind::Ratio);
        for channel in channels {
            let units = if channel.is_labelled_time() {
                &times
            } else {
                &values
            };
            if let (None, [unit]) = (&channel.unit, &units[..]) {
                channel.unit = Some(unit.clone());
            }
            channel.clock.interval_ms = interval_ms;
            channel.stated_scale = stated_scale;
        }
    }
}
