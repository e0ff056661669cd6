"""The test of whether a list of edges is plain. Each way to fail it is an objection."""
