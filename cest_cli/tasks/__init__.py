"""Jobs of many solves. Each takes settings that are already built, for `cli` and `api` alike."""
