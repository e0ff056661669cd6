"""Many jobs: planning them, doing them, and the results file that lets them resume."""
