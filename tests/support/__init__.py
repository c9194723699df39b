"""Cases, files and peers that several tests and the benchmarks share."""
