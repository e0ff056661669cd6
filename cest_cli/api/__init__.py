"""The public functions. They and the commands hand the same objects to `tasks` and `solver`."""
