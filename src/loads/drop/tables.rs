//! The CSV files of a run. They are read back strictly, as they were written.

use csv::StringRecord;
use solderlife_core::solver::criteria::Criteria;

use crate::formats::output::{DataTable, unguarded};
use crate::life::Criterion;
use crate::loads::drop::lives::{DropResult, DropSolution};
use crate::loads::drop::solve::outcome::{
    BallHistory, BallLoad, BallSample, ComponentLoads, History, ProbeHistory,
};
use crate::{Error, Result};

pub const REMEDY: &str = "give a folder that `drop` wrote, with its files unchanged";
const TIME: &str = "time_ms";
const BALL_SAMPLE: [&str; 5] = [
    TIME,
    "axial_force_n",
    "shear_force_n",
    "plastic_strain",
    "send_mj_mm3",
];
const PEEL: &str = "peel_direction_deg";
const DEFLECTION: &str = "_deflection_mm";

pub fn balls(run: &DropSolution) -> DataTable {
    let criteria = Criterion::ALL.iter().map(|criterion| criterion.column());
    let mut table = DataTable::new(
        ["component", "ball", "x_mm", "y_mm", "n63"]
            .into_iter()
            .chain(criteria)
            .chain([PEEL]),
    );
    let calibration = &run.result.calibration;
    for component in &run.loads {
        for BallLoad {
            name,
            position_mm: [x, y],
            criteria,
            peel_direction_deg,
        } in &component.balls
        {
            table.text(&component.name).text(name).number(*x).number(*y);
            table.number(calibration.law().n63(calibration.criterion.of(*criteria)));
            for criterion in Criterion::ALL {
                table.number(criterion.of(*criteria));
            }
            table.number(*peel_direction_deg).end_row();
        }
    }
    table
}

/// Refuses balls that do not belong to this result.
pub fn read_balls(text: &str, result: &DropResult) -> Result<Vec<ComponentLoads>> {
    let sheet = Sheet::parse(text)?;
    let mut criteria = vec![Criteria::default(); sheet.rows.len()];
    for criterion in Criterion::ALL {
        for (ball, value) in criteria.iter_mut().zip(sheet.numbers(criterion.column())?) {
            *criterion.within(ball) = value;
        }
    }
    let x = sheet.numbers("x_mm")?;
    let y = sheet.numbers("y_mm")?;
    let name = sheet.column("ball")?;
    let peel_directions = sheet.numbers(PEEL).unwrap_or_default();
    let mut balls = sheet.rows.iter().enumerate().map(|(index, row)| BallLoad {
        name: row[name].to_owned(),
        position_mm: [x[index], y[index]],
        criteria: criteria[index],
        peel_direction_deg: peel_directions.get(index).copied(),
    });
    let mut components = Vec::new();
    for component in &result.components {
        let loads = ComponentLoads {
            name: component.name.clone(),
            balls: balls.by_ref().take(component.placement.balls).collect(),
        };
        if loads.balls.len() != component.placement.balls
            || loads.largest_criteria() != component.criteria
        {
            return Err(Error::input(
                "",
                format!("the balls of {} do not match result.json", component.name),
                REMEDY,
            ));
        }
        components.push(loads);
    }
    Ok(components)
}

/// Every column with its heading, for writing and for reading.
fn history_columns(history: &mut History) -> Vec<(String, &mut Vec<f64>)> {
    let mut columns = vec![(TIME.to_owned(), &mut history.time_ms)];
    for ProbeHistory {
        name,
        deflection_mm,
        acceleration_g,
        microstrain: [x, y, xy],
    } in &mut history.probes
    {
        let quantities = [
            DEFLECTION,
            "_acceleration_g",
            "_microstrain_x",
            "_microstrain_y",
            "_microstrain_xy",
        ];
        let headings = quantities.map(|quantity| format!("{name}{quantity}"));
        columns.extend(
            headings
                .into_iter()
                .zip([deflection_mm, acceleration_g, x, y, xy]),
        );
    }
    // Not `table_acceleration_g`, which a probe named "table" would have too.
    let whole_board = [
        ("pulse_g", &mut history.table_acceleration_g),
        ("external_work_mj", &mut history.external_work_mj),
        ("kinetic_energy_mj", &mut history.kinetic_energy_mj),
        ("internal_energy_mj", &mut history.internal_energy_mj),
        ("damping_loss_mj", &mut history.damping_loss_mj),
    ];
    columns.extend(whole_board.map(|(heading, values)| (heading.to_owned(), values)));
    columns
}

pub fn history(history: &History) -> DataTable {
    let mut copy = history.clone();
    let columns = history_columns(&mut copy);
    let mut table = DataTable::new(columns.iter().map(|(heading, _)| heading));
    for sample in 0..history.time_ms.len() {
        for (_, values) in &columns {
            table.number(values.get(sample).copied());
        }
        table.end_row();
    }
    table
}

pub fn read_history(text: &str) -> Result<History> {
    let sheet = Sheet::parse(text)?;
    let names = sheet
        .header
        .iter()
        .filter_map(|heading| unguarded(heading).strip_suffix(DEFLECTION));
    let probes = names
        .map(|name| ProbeHistory {
            name: name.into(),
            ..Default::default()
        })
        .collect();
    let mut history = History {
        probes,
        ..Default::default()
    };
    for (heading, values) in history_columns(&mut history) {
        *values = sheet.numbers(&heading)?;
    }
    Ok(history)
}

pub fn ball_histories(histories: &[BallHistory]) -> DataTable {
    let mut table = DataTable::new(["component", "ball"].into_iter().chain(BALL_SAMPLE));
    for BallHistory {
        component,
        ball,
        samples,
    } in histories
    {
        for &BallSample {
            time_ms,
            axial_force_n,
            shear_force_n,
            plastic_strain,
            send,
        } in samples
        {
            table
                .text(component)
                .text(ball)
                .number(time_ms)
                .number(axial_force_n)
                .number(shear_force_n);
            table.number(plastic_strain).number(send).end_row();
        }
    }
    table
}

pub fn read_ball_histories(text: &str) -> Result<Vec<BallHistory>> {
    let sheet = Sheet::parse(text)?;
    let component = sheet.column("component")?;
    let ball = sheet.column("ball")?;
    let columns = BALL_SAMPLE
        .iter()
        .map(|heading| sheet.numbers(heading))
        .collect::<Result<Vec<_>>>()?;
    let mut samples = (0..sheet.rows.len()).map(|row| {
        let [time_ms, axial_force_n, shear_force_n, plastic_strain, send] =
            std::array::from_fn(|at| columns[at][row]);
        BallSample {
            time_ms,
            axial_force_n,
            shear_force_n,
            plastic_strain,
            send,
        }
    });
    let histories = sheet
        .rows
        .chunk_by(|a, b| a[component] == b[component])
        .map(|rows| BallHistory {
            component: unguarded(&rows[0][component]).into(),
            ball: rows[0][ball].into(),
            samples: samples.by_ref().take(rows.len()).collect(),
        });
    Ok(histories.collect())
}

pub fn pulse(pulse: &[(f64, f64)]) -> DataTable {
    let mut table = DataTable::new([TIME, "acceleration_g"]);
    for &(time_ms, acceleration_g) in pulse {
        table.number(time_ms).number(acceleration_g).end_row();
    }
    table
}

pub fn read_pulse(text: &str) -> Result<Vec<(f64, f64)>> {
    let sheet = Sheet::parse(text)?;
    Ok(sheet
        .numbers(TIME)?
        .into_iter()
        .zip(sheet.numbers("acceleration_g")?)
        .collect())
}

/// Every row is as long as the header.
struct Sheet {
    header: StringRecord,
    rows: Vec<StringRecord>,
}

impl Sheet {
    fn parse(text: &str) -> Result<Self> {
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let header = reader.headers().cloned();
        let sheet = header.and_then(|header| {
            Ok(Self {
                header,
                rows: reader.records().collect::<csv::Result<_>>()?,
            })
        });
        sheet.map_err(|error| Error::input("", error, REMEDY))
    }

    fn column(&self, heading: &str) -> Result<usize> {
        let column = self
            .header
            .iter()
            .position(|found| unguarded(found) == heading);
        column
            .ok_or_else(|| Error::input("line 1", format!("there is no column {heading}"), REMEDY))
    }

    fn numbers(&self, heading: &str) -> Result<Vec<f64>> {
        let column = self.column(heading)?;
        let number = |(line, row): (usize, &StringRecord)| {
            let place = || {
                Error::input(
                    format!("line {line}, column {heading}"),
                    "this is not a number",
                    REMEDY,
                )
            };
            row[column]
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
                .ok_or_else(place)
        };
        (2..).zip(&self.rows).map(number).collect()
    }
}
