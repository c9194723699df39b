# For `wattworth run --profile slurm`. To change it, copy this folder to profiles/slurm in your study.
executor: slurm
jobs: 200
local-cores: 1
retries: 2
latency-wait: 60 # seconds that a shared file system may take to show a finished job's output

# The Slurm plugin never submits a preempted job again, but waits for it. So Slurm must put it back in the queue.
slurm-requeue: true
slurm-status-command: squeue # works without an accounting database
slurm-init-seconds-before-status-checks: 10

# Memory is in MB and time in minutes. A retry asks for more, in case the job ran out.
default-resources:
  mem_mb: 1000 * attempt
  runtime: 15 * attempt
  # slurm_partition: short
  # slurm_account: energy

set-resources:
  shared: {mem_mb: 2000 * attempt, runtime: 15 * attempt}
  weather: {mem_mb: 2000 * attempt, runtime: 15 * attempt}
  calendar: {mem_mb: 1000 * attempt, runtime: 10 * attempt}
  irradiance: {mem_mb: 1000 * attempt, runtime: 15 * attempt}
  pv: {mem_mb: 1000 * attempt, runtime: 15 * attempt}
  wind: {mem_mb: 1000 * attempt, runtime: 10 * attempt}
  load: {mem_mb: 2000 * attempt, runtime: 15 * attempt}
  prices: {mem_mb: 2000 * attempt, runtime: 15 * attempt}
  outages: {mem_mb: 1000 * attempt, runtime: 10 * attempt}
  evaluate: {mem_mb: 2000 * attempt, runtime: 60 * attempt}
  appraise: {mem_mb: 2000 * attempt, runtime: 30 * attempt}
  tables: {mem_mb: 4000 * attempt, runtime: 30 * attempt}
  compare: {mem_mb: 4000 * attempt, runtime: 15 * attempt}
  figures: {mem_mb: 1000 * attempt, runtime: 15 * attempt}
  pages: {mem_mb: 2000 * attempt, runtime: 15 * attempt}
  proposals: {mem_mb: 2000 * attempt, runtime: 15 * attempt}
  report: {mem_mb: 2000 * attempt, runtime: 15 * attempt}
  workbook: {mem_mb: 4000 * attempt, runtime: 30 * attempt}
