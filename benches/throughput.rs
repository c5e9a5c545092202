//! Each stage's throughput on all cores. `elem/s` counts what the benchmark's name ends in.

use std::time::Duration;

use benches::{Amount, Fixture, Result, WORKLOADS};
use criterion::{Criterion, SamplingMode, Throughput};

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let fixture = Fixture::make(folder.path())?;
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for workload in WORKLOADS {
        let task = (workload.prepare)(&fixture)?;
        let (unit, amount) = match task.amount {
            Amount::Pixels(pixels) => ("pixels", pixels),
            Amount::Pages(pages) => ("pages", pages),
        };
        let mut group = criterion.benchmark_group(workload.name);
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(amount));
        group.bench_function(unit, |bencher| {
            bencher.iter(|| task.run().expect("only work that succeeds is timed"));
        });
        group.finish();
    }
    Ok(())
}
