//! `estimate`: acceleration factors, and ratios between designs.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::print;
use super::values::named_numbers;
use crate::commands::{self, AccelerationLaw, EstimateOptions};
use crate::{Input, Result};

const EXAMPLES: &str = "Examples:
  solderlife estimate norris-landzberg --test low_c=-40,high_c=125,period_min=60 \\
    --field low_c=20,high_c=60,cycles_per_day=2 --life 1500
  solderlife estimate shirgaokar --from die_mm=8,body_mm=15 --to die_mm=6,body_mm=15

Keys: low_c, high_c, range_k, period_min, cycles_per_day, dwell_min, cte_mismatch_ppm_k, dnp_mm,
standoff_mm, pad_diameter_mm, ball_volume_mm3, die_mm, body_mm, balls";

/// Scale a thermal-cycling life from test to field, or from one design to another
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    law: AccelerationLaw,
    /// The test's cycle, or the first design
    #[arg(long, visible_alias = "from", value_name = "KEY=VALUE,…", value_parser = named_numbers)]
    test: BTreeMap<String, f64>,
    /// The cycle in service, or the second design
    #[arg(long, visible_alias = "to", value_name = "KEY=VALUE,…", value_parser = named_numbers)]
    field: BTreeMap<String, f64>,
    /// A file from `regress --form … --save`, or a published set: tin-lead, sac-pan or sac305 for
    /// Norris-Landzberg; tin-lead, copper-core or no-core for Goldmann; log-linear,
    /// copper-core or no-core for Shirgaokar [default: the first]
    #[arg(long, value_name = "NAME_OR_FILE")]
    constants: Option<PathBuf>,
    /// The life in the test, in cycles
    #[arg(long, value_name = "CYCLES")]
    life: Option<f64>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let options = EstimateOptions {
            test: self.test,
            field: self.field,
            constants: self.constants.map(Input::from),
            life: self.life,
        };
        print::findings(&commands::estimate(self.law, &options)?, self.json)
    }
}
