"""The entry point of `cest` and of `python -m cest_cli`."""

import os
import threading

from cest_cli.runtime.machine import ONE_BLAS_THREAD


def main() -> None:
    # BLAS threads would fight the kernels' threads. This must be said before NumPy loads.
    for name, value in ONE_BLAS_THREAD.items():
        os.environ.setdefault(name, value)
    from cest_cli.cli.group import cest

    try:
        cest(prog_name="cest")
    except SystemExit as ending:
        # All is written and flushed. Python would wait for a factorisation that was given up, or
        # for a frozen scheduler.
        if threading.active_count() > 1 and isinstance(ending.code, int):
            os._exit(ending.code)
        raise


if __name__ == "__main__":
    main()
