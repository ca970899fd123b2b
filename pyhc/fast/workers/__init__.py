"""Where work runs besides the calling thread: on threads of ours, an executor, or a Dask cluster."""
