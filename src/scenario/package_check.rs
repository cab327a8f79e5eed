//! Checks that a package can be built: its balls, its body and the layers in it.

use super::limits::SLACK_MM;
use super::package::row_name;
use super::{BallGrid, Package};
use crate::wording::{quoted, within};
use crate::{Error, Result};

const THINNEST_BODY_MM: f64 = 0.05;

pub(super) fn check_package(package: &Package, place: &str) -> Result<()> {
    let refuse =
        |key, problem: String, remedy: &str| Err(Error::input(within(place, key), problem, remedy));
    check_ball(package, place)?;
    let Package {
        balls: grid,
        body_mm,
        ..
    } = package;
    let ball = &((1e4 * package.ball().diameter).round() / 1e4);
    let ball_key = if package.ball_volume_mm3.is_some() {
        "ball_volume_mm3"
    } else {
        "ball_diameter_mm"
    };
    if *ball >= grid.pitch_mm {
        let problem = format!(
            "balls of {ball} mm overlap at a pitch of {} mm",
            grid.pitch_mm
        );
        return refuse(
            ball_key,
            problem,
            "make the balls smaller than `balls.pitch_mm`",
        );
    }
    let pads = package.pad_diameters_mm();
    if let Some((key, pad)) = ["pad_diameter_mm", "package_pad_diameter_mm"]
        .iter()
        .zip(pads)
        .find(|(_, p)| *p > ball + 1e-4)
    {
        let problem = format!("a pad of {pad} mm is wider than its ball of {ball} mm");
        return refuse(key, problem, "make it no larger than `ball_diameter_mm`");
    }
    check_construction(package, place)?;
    check_body(package, place)?;
    check_missing(grid, &within(place, "balls"))?;
    let sites = grid.occupied_sites();
    if sites.is_empty() {
        return refuse(
            "balls",
            "every ball is missing".into(),
            "leave at least one",
        );
    }
    let reach = |axis: usize| {
        sites
            .iter()
            .map(|&(r, c)| grid.local_mm(r, c)[axis].abs())
            .fold(0.0, f64::max)
    };
    let [x, y] = [0, 1].map(|axis| 2.0 * reach(axis) + pads[1]);
    if x > body_mm[0] + SLACK_MM || y > body_mm[1] + SLACK_MM {
        let problem = format!(
            "the pads span {x:.2} × {y:.2} mm, and the body only {} × {} mm",
            body_mm[0], body_mm[1]
        );
        return refuse(
            "body_mm",
            problem,
            "enlarge the body; its first size spans the columns, its second the rows",
        );
    }
    Ok(())
}

fn check_ball(package: &Package, place: &str) -> Result<()> {
    let refuse = |key: &str, problem: &str, remedy: &str| {
        Err(Error::input(within(place, key), problem, remedy))
    };
    for (key, value) in [
        ("ball_diameter_mm", package.ball_diameter_mm),
        ("standoff_mm", package.standoff_mm),
    ] {
        match (value, package.ball_volume_mm3) {
            (None, None) => {
                return refuse(
                    key,
                    "this key is missing",
                    "add it, or give `ball_volume_mm3`, or name a `preset`",
                );
            }
            (Some(_), Some(_)) => {
                return refuse(
                    key,
                    "it follows from `ball_volume_mm3`",
                    "remove one of them, or set this one to null",
                );
            }
            _ => {}
        }
    }
    if package.ball_volume_mm3.is_some() && package.ball().standoff < 0.03 {
        return refuse(
            "ball_volume_mm3",
            "so little solder leaves a gap under 0.03 mm",
            "give more, or smaller pads",
        );
    }
    for ((key, pad), opening) in ["board_pad", "package_pad"]
        .into_iter()
        .zip(package.pads())
        .zip(package.pad_diameters_mm())
    {
        if pad.rim_radius().is_some_and(|rim| 2.0 * rim < opening) {
            return refuse(
                key,
                "the copper is narrower than its opening",
                "raise `copper_diameter_mm`, or set `mask_defined` to false",
            );
        }
    }
    Ok(())
}

fn check_construction(package: &Package, place: &str) -> Result<()> {
    let refuse = |key: &str, problem: &str, remedy: &str| {
        Err(Error::input(within(place, key), problem, remedy))
    };
    let (construction, [x, y, thickness]) = match (package.construction, package.die_mm) {
        (Some(_), _) if !package.layers.is_empty() => {
            return refuse(
                "construction",
                "it stands for `layers`, which are given too",
                "remove one of them",
            );
        }
        (None, Some(_)) => {
            return refuse(
                "die_mm",
                "it needs a `construction`",
                "add one, such as \"laminate\", or put the die among `layers`",
            );
        }
        (Some(construction), Some(die)) => (construction, die),
        (_, None) => return Ok(()),
    };
    if x > package.body_mm[0] + SLACK_MM || y > package.body_mm[1] + SLACK_MM {
        return refuse(
            "die_mm",
            "the die is wider than the body",
            "give [along x, along y, thickness], within `body_mm`",
        );
    }
    if x.min(y) < thickness {
        return refuse(
            "die_mm",
            "the die is thicker than it is wide",
            "give [along x, along y, thickness], all in mm",
        );
    }
    let body = package.body_thickness_mm();
    if thickness + construction.least_beside_die_mm() > body + SLACK_MM {
        let problem = format!("a die of {thickness} mm does not fit in a body of {body:.3} mm");
        return refuse(
            "die_mm",
            &problem,
            "thin the die, or raise `height_mm`, which includes the standoff",
        );
    }
    Ok(())
}

fn check_body(package: &Package, place: &str) -> Result<()> {
    let refuse = |key: &str, problem: String, remedy: &str| {
        Err(Error::input(within(place, key), problem, remedy))
    };
    let standoff = package.ball().standoff;
    let thickness = package.body_thickness_mm();
    let from_the_board = "give the height from the board to the top of the body";
    match (package.height_mm, package.layers.is_empty()) {
        (None, true) if package.construction.is_none() => {
            return refuse(
                "height_mm",
                "this key is missing".into(),
                &format!("{from_the_board}, or give a `construction` or `layers`"),
            );
        }
        (Some(height), true) if thickness < THINNEST_BODY_MM - SLACK_MM => {
            return refuse(
                "height_mm",
                format!("{height} mm leaves no room for a body above a standoff of {standoff} mm"),
                from_the_board,
            );
        }
        (Some(height), false) if (standoff + thickness - height).abs() > 0.01 * height => {
            let problem = format!(
                "the standoff and the layers add up to {:.3} mm, not {height}",
                standoff + thickness
            );
            return refuse(
                "height_mm",
                problem,
                "correct one of them, or set the height to null",
            );
        }
        (_, false) if thickness < THINNEST_BODY_MM - SLACK_MM => {
            return refuse(
                "layers",
                format!("they add up to {thickness:.3} mm"),
                "give a body of at least 0.05 mm",
            );
        }
        _ => {}
    }
    let is_too_wide =
        |size: [f64; 2]| (0..2).any(|axis| size[axis] > package.body_mm[axis] + SLACK_MM);
    match package
        .layers
        .iter()
        .position(|layer| layer.size_mm.is_some_and(is_too_wide))
    {
        Some(index) => refuse(
            &format!("layers.{index}.size_mm"),
            "the layer is wider than the body".into(),
            "keep it within `body_mm`",
        ),
        None => Ok(()),
    }
}

fn check_missing(grid: &BallGrid, place: &str) -> Result<()> {
    let is_off_centre = |[columns, rows]: [usize; 2]| {
        (grid.columns + columns) % 2 == 1 || (grid.rows + rows) % 2 == 1
    };
    if grid
        .centre
        .is_some_and(|block| grid.perimeter_rows.is_none() || is_off_centre(block))
    {
        let remedy = "give `perimeter_rows` too, and counts that are even or odd as the grid's are";
        return Err(Error::input(
            within(place, "centre"),
            "this block is not the centre of a perimeter array",
            remedy,
        ));
    }
    let stray_ball = grid
        .missing
        .iter()
        .find(|name| grid.site_named(name).is_none());
    let stray_row = grid
        .missing_rows
        .iter()
        .find(|letters| grid.row_named(letters).is_none());
    let stray_column = grid
        .missing_columns
        .iter()
        .find(|column| !(1..=grid.columns).contains(column));
    let (key, stray) = match (stray_ball, stray_row, stray_column) {
        (Some(name), ..) => ("missing", format!("ball {}", quoted(name))),
        (_, Some(letters), _) => ("missing_rows", format!("row {}", quoted(letters))),
        (.., Some(column)) => ("missing_columns", format!("column {column}")),
        _ => return Ok(()),
    };
    let (last_row, last_column) = (row_name(grid.rows - 1), grid.columns);
    let remedy = format!(
        "its rows are A to {last_row}, without I, O, Q, S, X and Z, and its columns 1 to \
         {last_column}"
    );
    Err(Error::input(
        within(place, key),
        format!("the grid has no {stray}"),
        remedy,
    ))
}
