//! A program of one's own that runs a study on a Slurm cluster, and is its own worker.
//!
//! `cargo run --release --example study_on_a_cluster -- STUDY FOLDER`

use solderlife::commands::{self, Executor, Slurm, StudyOptions, Worker};
use solderlife::{Control, Findings, Input, Result};

fn main() -> Result<()> {
    // The nodes start this same program for each case, and there it ends here.
    let Some(worker) = Worker::this_program()? else {
        return Ok(());
    };

    let mut arguments = std::env::args().skip(1);
    let study = Input::from(&arguments.next().unwrap_or("screws".into()));
    let mut options = StudyOptions::default();
    options.out = arguments.next().map(Into::into);
    options.executor = Executor::Slurm(Slurm::new(worker));

    let control = Control::default().on_notice(|notice| eprintln!("{notice}"));
    let result = commands::study(&study, &options, &control)?.into_result()?;
    println!("{}", result.text());
    Ok(())
}
