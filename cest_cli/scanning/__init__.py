"""One problem on every line of a stream: bounds for all, searches for some, proofs for a few."""
