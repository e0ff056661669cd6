"""Far bounds from sums of squares. `docs/method.md` has the proof, and `prover` the main loop."""
