//! Time and memory. What only Linux reports is shown as unknown elsewhere.

use std::fs;
use std::time::Instant;

/// What a piece of work took, in seconds.
#[derive(Clone, Copy)]
pub struct Cost {
    pub wall: f64,
    /// Over all threads; NaN if unknown.
    pub cpu: f64,
}

pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Cost) {
    let (start, cpu_before) = (Instant::now(), cpu_seconds());
    let result = work();
    let cpu = cpu_seconds().zip(cpu_before).map_or(f64::NAN, |(after, before)| after - before);
    (result, Cost { wall: start.elapsed().as_secs_f64(), cpu })
}

/// The mean cost of one call, over enough calls that the processor clock's 10 ms ticks do not matter.
pub fn measure_repeated(mut work: impl FnMut() -> crate::Outcome) -> crate::Outcome<Cost> {
    let (calls, cost) = measure(|| -> crate::Outcome<f64> {
        let (start, mut calls) = (Instant::now(), 0.0);
        while start.elapsed().as_secs_f64() < 1.5 {
            work()?;
            calls += 1.0;
        }
        Ok(calls)
    });
    calls.map(|calls| Cost { wall: cost.wall / calls, cpu: cost.cpu / calls })
}

fn cpu_seconds() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    // After the program's name come eleven other fields, then user and system time in hundredths of a second.
    let ticks = stat.rsplit(')').next()?.split_whitespace().skip(11).take(2);
    ticks.map(|ticks| ticks.parse::<f64>().ok().map(|ticks| ticks / 100.0)).sum()
}

/// The most memory that this process has held, in millions of bytes; NaN if unknown.
pub fn peak_megabytes() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    kibibytes.unwrap_or(f64::NAN) * 1024.0 / 1e6
}
