"""The search on a general symmetric tensor, which has no sweeps."""
