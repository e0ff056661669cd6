"""What a table may mean: readings are proposed from its profile, then run, and then ranked."""
