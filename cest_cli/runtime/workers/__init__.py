"""Local threads and Dask workers, behind the one interface in `pool`."""
