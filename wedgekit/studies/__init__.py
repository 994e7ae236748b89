"""Many solves: survey screening, sweeps, support, reliability and displacement."""
