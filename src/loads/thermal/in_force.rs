//! The law of life that holds for one component, and the figures that it gives.

use solderlife_core::stats::Bounds;

use super::law::{Circumstances, ThermalCalibration};
use super::result::{ComponentCycles, MethodUsed};
use super::scatter;
use super::solve;
use super::solve::outcome::{Damage, SiteOutcome};
use crate::Result;
use crate::life::{Life, LifeUnit, Pad, Placement, Statistic};
use crate::scenario::thermal::{Law, Method};
use crate::scenario::{Component, JointKind, Scenario, Thermal};

/// Turns one component's damage into lives.
pub struct LawInForce<'a> {
    pub method: MethodUsed,
    pub law: Law,
    /// A lab's, which takes the place of `law`.
    pub own: Option<&'a ThermalCalibration>,
    pub circumstances: Circumstances,
    is_uncalibrated: bool,
    pad_diameters_mm: [f64; 2],
}

impl MethodUsed {
    pub fn of(section: &Thermal, site: &SiteOutcome) -> Self {
        match (site.closed_form, site.obstacle) {
            (Some(terms), _) => Self::ClosedForm(terms.form),
            (None, Some(_)) => Self::ForBalls(Method::Analytic),
            (None, None) => Self::ForBalls(section.method.unwrap_or_default()),
        }
    }
}

impl<'a> LawInForce<'a> {
    pub fn new(
        scenario: &Scenario,
        section: &Thermal,
        component: &Component,
        method: MethodUsed,
        rise_k: f64,
        calibration: Option<&'a ThermalCalibration>,
    ) -> Self {
        let package = scenario.package_of(component);
        let solder = &scenario.materials[&package.solder];
        let (law, calibration, like) = match method {
            MethodUsed::ForBalls(method) => {
                let law = section
                    .chosen_law()
                    .unwrap_or(Law::usual(solder.alloy(), method));
                (law, calibration, method)
            }
            // A closed form's damage has a meaning only in its own law.
            MethodUsed::ClosedForm(_) => (Law::Engelmaier, None, Method::Analytic),
        };
        // Engelmaier's constants come from ceramic chip carriers, so of the published laws only
        // those for balls count as fitted to a kind that is known here.
        let fitted_to = calibration.map_or(JointKind::Ball, |file| file.joint_kind);
        Self {
            method,
            law,
            own: calibration,
            circumstances: Circumstances::new(solder, like, section, rise_k),
            is_uncalibrated: package.kind() != fitted_to,
            pad_diameters_mm: package.pad_diameters_mm(),
        }
    }

    /// The pad that fails first and its life, by a published law or else by the one in force.
    fn first(&self, pads: [Damage; 2], law: Option<Law>) -> (Pad, Option<f64>) {
        let [on_board, on_package] = [Pad::Board, Pad::Package].map(|pad| {
            let damage = pads[pad as usize];
            let diameter_mm = self.pad_diameters_mm[pad as usize];
            match (law, self.own) {
                (None, Some(own)) => own.law.n63(damage.work),
                _ => law
                    .unwrap_or(self.law)
                    .cycles(damage, diameter_mm, &self.circumstances),
            }
        });
        if on_board.unwrap_or(f64::MAX) < on_package.unwrap_or(f64::MAX) {
            (Pad::Board, on_board)
        } else {
            (Pad::Package, on_package)
        }
    }

    /// The share of its life that a cycle uses, for a joint with this share of the pads' damage.
    pub fn wear(&self, pads: [Damage; 2], share: f64) -> f64 {
        let own = pads.map(|Damage { work, flow }| Damage {
            work: share * work,
            flow: share * flow,
        });
        self.first(own, None).1.map_or(0.0, f64::recip)
    }

    /// No test has been compared with a closed form, or with any law but a solder's usual one.
    fn interval(&self, life: f64) -> Option<Bounds> {
        match (self.own, self.method) {
            (Some(own), _) => scatter::calibrated_interval(life, own),
            (None, MethodUsed::ForBalls(method))
                if self.law == Law::usual(self.circumstances.alloy, method) =>
            {
                scatter::published_interval(life, method)
            }
            (None, _) => None,
        }
    }

    pub fn figures(
        &self,
        scenario: &Scenario,
        component: &Component,
        site: &SiteOutcome,
    ) -> ComponentCycles {
        let (ball, pads) = site.critical;
        let (critical_pad, life_cycles) = self.first(pads, None);
        let law = Some(self.law).filter(|_| self.own.is_none());
        let statistic = law.map_or(Statistic::N63, Law::statistic);
        let shape = self
            .own
            .and_then(|own| own.beta)
            .unwrap_or(scatter::USUAL_SHAPE);
        let life = Life::new(life_cycles, LifeUnit::Cycles, statistic, Some(shape));
        let damage = pads[critical_pad as usize];
        let has_work = site.closed_form.is_none();
        let suitable = Law::ALL
            .into_iter()
            .filter(|law| law.suits(self.circumstances.alloy) && (has_work || *law == self.law));
        ComponentCycles {
            name: component.name.clone(),
            rank: 0,
            uncalibrated: self.is_uncalibrated,
            method: Some(self.method),
            closed_form: site.closed_form,
            critical_ball: scenario
                .package_of(component)
                .sites()
                .swap_remove(ball)
                .name,
            life_cycles,
            law,
            statistic,
            interval_cycles: life_cycles.and_then(|life| self.interval(life)),
            n63_cycles: life.n63(),
            b10_cycles: life.quantile(0.1),
            b1_cycles: life.quantile(0.01),
            weibull_shape: Some(shape),
            critical_pad: has_work.then_some(critical_pad),
            work_mpa: has_work.then_some(damage.work),
            inelastic_strain: damage.flow,
            shear_strain_range: damage.shear_range(),
            initiation_cycles: life_cycles
                .filter(|_| law == Some(Law::Darveaux))
                .map(|_| self.circumstances.darveaux.cycles(damage.work, 0.0)[0]),
            lives_by_law: suitable
                .filter_map(|law| Some((law.key().into(), self.first(pads, Some(law)).1?)))
                .collect(),
            work_by_cycle_mpa: site.cycled.works.clone(),
            heating_k: site.heating_k,
            mirrored: site.is_mirrored,
            steps: site.cycled.steps,
            unknowns: site.unknowns,
            placement: Placement::of(scenario, component),
        }
    }
}

/// Gives a figure that grows with the harm that a component's pads take, by which the solver picks
/// the critical ball.
pub fn severity<'a>(
    scenario: &'a Scenario,
    calibration: Option<&'a ThermalCalibration>,
) -> Result<impl Fn(&Component, [Damage; 2]) -> f64 + 'a> {
    let section = solve::section(scenario)?;
    let method = MethodUsed::ForBalls(section.method.unwrap_or_default());
    Ok(move |component: &Component, pads| {
        let in_force = LawInForce::new(scenario, section, component, method, 0.0, calibration);
        in_force.wear(pads, 1.0)
    })
}
