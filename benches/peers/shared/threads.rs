//! What Linux knows of this process. A software driver works on threads of its own, so time is counted by thread.

use std::fs;

use super::Outcome;

pub fn thread_ids() -> Outcome<Vec<u32>> {
    fs::read_dir("/proc/self/task")?.map(|entry| Ok(entry?.file_name().to_string_lossy().parse()?)).collect()
}

pub(super) fn cpu_seconds(threads: &[u32]) -> Outcome<f64> {
    // The kernel brings a running thread's count up to date only when it schedules.
    std::thread::yield_now();
    let of_thread = |id: &u32| -> Outcome<f64> {
        let counts = fs::read_to_string(format!("/proc/self/task/{id}/schedstat"))?;
        Ok(counts.split(' ').next().unwrap_or_default().parse::<f64>()? / 1e9)
    };
    threads.iter().map(of_thread).sum()
}

pub(super) fn peak_bytes() -> Outcome<f64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    Ok(1024.0 * kibibytes.ok_or("the kernel does not report peak memory")?.parse::<f64>()?)
}
