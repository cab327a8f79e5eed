//! Holds the response to a sine to one oscillator's exact solution, and to integration in time.

use std::f64::consts::TAU;

use super::random::Oscillator;
use super::sine::{Harmonics, STEADY_HASTE, haste};
use crate::signal::sine::{Rate, Sine, Sweep};

const G_MM_S2: f64 = 9806.65;
const NATURAL_HZ: f64 = 100.0;
const PEAK_G: f64 = 3.0;
/// Of Wong and Yu's law, of a typical fit, and of Steinberg's rule.
const EXPONENTS: [f64; 3] = [1.0 / 0.5128, 4.0, 6.4];

fn mode(frequency_hz: f64, damping_ratio: f64) -> Oscillator {
    Oscillator {
        frequency_hz,
        damping_ratio,
        participation: 1.0,
    }
}

fn swept([from_hz, to_hz]: [f64; 2], rate: Rate, sweeps: f64) -> Sine {
    Sine {
        curve_peak_g: vec![[from_hz.min(to_hz), PEAK_G], [from_hz.max(to_hz), PEAK_G]],
        sweep: Some(Sweep {
            from_hz,
            to_hz,
            rate,
            sweeps,
        }),
    }
}

/// The textbook amplitude of the displacement from the base.
fn exact_mm(hz: f64, damping_ratio: f64) -> f64 {
    let ratio = hz / NATURAL_HZ;
    let static_mm = PEAK_G * G_MM_S2 / (TAU * NATURAL_HZ).powi(2);
    static_mm / (1.0 - ratio * ratio).hypot(2.0 * damping_ratio * ratio)
}

/// Integrates z″ + 2 ζ ω z′ + ω² z = −a sin φ, φ′ = 2π f(t) by the classical Runge-Kutta rule, and
/// gives the amplitude of each half cycle: half the range between successive turning points.
fn half_cycles_in_time(damping_ratio: f64, seconds: f64, hz_at: impl Fn(f64) -> f64) -> Vec<f64> {
    let (omega, step) = (TAU * NATURAL_HZ, 0.002 / NATURAL_HZ);
    let slope = |time: f64, state: nalgebra::Vector3<f64>| {
        let [z, velocity, phase] = state.into();
        let base = PEAK_G * G_MM_S2 * phase.sin();
        let acceleration = -base - 2.0 * damping_ratio * omega * velocity - omega * omega * z;
        nalgebra::Vector3::new(velocity, acceleration, TAU * hz_at(time))
    };
    let (mut state, mut turns) = (nalgebra::Vector3::zeros(), Vec::new());
    for time in (0..(seconds / step) as usize).map(|count| count as f64 * step) {
        let first = slope(time, state);
        let second = slope(time + step / 2.0, state + first * step / 2.0);
        let third = slope(time + step / 2.0, state + second * step / 2.0);
        let fourth = slope(time + step, state + third * step);
        let next = state + (first + 2.0 * (second + third) + fourth) * step / 6.0;
        if next.y * state.y < 0.0 {
            turns.push(next.x);
        }
        state = next;
    }
    let amplitude = |pair: &[f64]| (pair[1] - pair[0]).abs() / 2.0;
    turns.windows(2).map(amplitude).collect()
}

#[test]
fn one_mode_has_its_exact_deflection_and_acceleration() {
    let mut worst = 0.0_f64;
    for damping_ratio in [1e-4, 0.02, 0.5] {
        let modes = [mode(NATURAL_HZ, damping_ratio)];
        for hz in [5.0, 98.0, 100.0, 141.0, 2000.0] {
            let response = Harmonics::new(&modes, &Sine::dwell(hz, PEAK_G));
            let (ratio, friction) = (hz / NATURAL_HZ, 2.0 * damping_ratio * hz / NATURAL_HZ);
            let exact_g = PEAK_G * friction.hypot(1.0) / friction.hypot(1.0 - ratio * ratio);
            let cycles = response.cycles(&[1.0]);
            for ratio in [
                response.peak(&[1.0]) / exact_mm(hz, damping_ratio),
                response.peak_acceleration_g(&modes, &[1.0]) / exact_g,
                cycles.sum(|amplitude| amplitude) / (hz * exact_mm(hz, damping_ratio)),
            ] {
                assert!((ratio - 1.0).abs() < 1e-10, "{hz} Hz: {ratio}");
                worst = worst.max((ratio - 1.0).abs());
            }
        }
    }
    println!("one mode: greatest error against the exact response {worst:.1e}");
}

#[test]
fn a_sweeps_damage_is_that_of_the_cycles_counted_in_time() {
    // Two octaves in two minutes, up and then down to 71 Hz.
    let logarithmic = |time: f64| 200.0 / 2_f64.powf((time / 60.0 - 2.0).abs());
    // Down in 75 s, and up again to 80 Hz, short of the resonance.
    let linear = |time: f64| 50.0 + 2.0 * (time - 75.0).abs();
    let up = swept([50.0, 200.0], Rate::OctavesPerMin(1.0), 1.75);
    let down = swept([200.0, 50.0], Rate::HzPerS(2.0), 1.2);
    for (name, sine, seconds, hz_at) in [
        ("logarithmic", up, 210.0, logarithmic as fn(f64) -> f64),
        ("linear", down, 90.0, linear),
    ] {
        let cycles = Harmonics::new(&[mode(NATURAL_HZ, 0.02)], &sine).cycles(&[1.0]);
        let halves = half_cycles_in_time(0.02, seconds, hz_at);
        for exponent in EXPONENTS {
            let damage = |amplitude: f64| amplitude.powf(exponent);
            let counted = halves.iter().copied().map(damage).sum::<f64>() / 2.0;
            let ratio = seconds * cycles.sum(damage) / counted;
            println!("{name} sweep, exponent {exponent:.2}: damage over that in time {ratio:.4}");
            assert!((ratio - 1.0).abs() < 0.01);
        }
    }
}

#[test]
fn the_tones_resolve_a_resonance_at_any_damping() {
    let sine = swept([20.0, 2000.0], Rate::HzPerS(1.0), 1.0);
    let mut worst = 0.0_f64;
    for damping_ratio in [1e-4, 1e-3, 0.02, 0.5] {
        let cycles = Harmonics::new(&[mode(NATURAL_HZ, damping_ratio)], &sine).cycles(&[1.0]);
        // The midpoint rule, with ten points in the narrowest resonance.
        let lines = (0..990_000).map(|line| 20.0 + 0.002 * (f64::from(line) + 0.5));
        let lines: Vec<_> = lines.map(|hz| (hz, exact_mm(hz, damping_ratio))).collect();
        for exponent in EXPONENTS.into_iter().chain([1.2, 12.0]) {
            let sum: f64 = lines.iter().map(|(hz, mm)| hz * mm.powf(exponent)).sum();
            let ratio = cycles.sum(|mm| mm.powf(exponent)) / (sum / lines.len() as f64);
            assert!((ratio - 1.0).abs() < 1e-3, "{damping_ratio}: {ratio}");
            worst = worst.max((ratio - 1.0).abs());
        }
    }
    println!("damping 0.0001 to 0.5, exponents 1.2 to 12: greatest error in damage {worst:.1e}");
}

#[test]
fn the_blocks_keep_the_damage_of_many_resonances_under_any_exponent() {
    let sine = swept([5.0, 2000.0], Rate::OctavesPerMin(1.0), 1.0);
    let shape = [1.0, -2.0, 9.0, 9.0, -40.0, 300.0];
    for damping_ratio in [1e-4, 0.02] {
        let modes = [60.0, 170.0, 171.0, 420.0, 900.0, 1500.0].map(|hz| mode(hz, damping_ratio));
        let response = Harmonics::new(&modes, &sine);
        let (cycles, amplitudes) = (response.cycles(&shape), response.amplitudes(&shape));
        for exponent in (10..=120).map(|tenths| f64::from(tenths) / 10.0) {
            let whole: f64 = (response.tones().iter().zip(&amplitudes))
                .map(|(tone, mm)| tone.share * tone.hz * mm.powf(exponent))
                .sum();
            let ratio = cycles.sum(|mm| mm.powf(exponent)) / whole;
            assert!((ratio - 1.0).abs() < 1e-3, "{exponent}: {ratio}");
        }
    }
}

#[test]
fn a_resonance_builds_up_unless_the_sweep_is_hasty() {
    let damping_ratio = 0.005;
    let share_of_steady_peak = |wanted: f64| {
        let hz_per_s = wanted / haste(1.0, NATURAL_HZ, damping_ratio);
        let hz_at = |time| 70.0 + hz_per_s * time;
        let halves = half_cycles_in_time(damping_ratio, 60.0 / hz_per_s, hz_at);
        halves.into_iter().fold(0.0, f64::max) / exact_mm(NATURAL_HZ, damping_ratio)
    };
    let shares = [STEADY_HASTE, 3.0 * STEADY_HASTE].map(share_of_steady_peak);
    println!("peak over the steady one, at the limit of haste and at three times it: {shares:.3?}");
    assert!(shares[0] > 0.9 && shares[1] < 0.9);
}
