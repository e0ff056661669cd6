"""One algorithm a file, each behind the interface in `registry`."""
