"""Libraries that only some calls need."""

from typing import Any

from cest_cli.runtime.errors import UsageError


def pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise UsageError("This needs pandas. Install it with: pip install pandas") from None
    return pandas
