"""The parts of results, which are read by attribute or by key, as SciPy's results are."""

from typing import Any

from cest_cli.runtime.messages import Message


class Record(dict[str, Any]):
    """A JSON object whose fields are attributes too. A subclass declares their types."""

    def __getattr__(self, name: str) -> Any:
        try:
            return _as_records(self[name])
        except KeyError:
            raise AttributeError(f"{type(self).__name__} has no field {name!r}") from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return [*self, *super().__dir__()]

    def to_dict(self) -> dict[str, Any]:
        """Return the object as the command's JSON has it."""
        return plain(self)


class ByKey:
    """This base class lets the attributes of a result be read by key too."""

    __iter__: Any = None  # Python would otherwise try the keys 0, 1, 2 and so on.

    def __contains__(self, name: str) -> bool:
        return hasattr(self, name)

    def __getitem__(self, name: str) -> Any:
        try:
            return getattr(self, name)
        except AttributeError:
            raise KeyError(name) from None


def field_of(fields: Any, key: Any) -> Any:
    """Return a field of a named tuple by its name, or else by its place."""
    if isinstance(key, str):
        return fields._asdict()[key]
    return tuple.__getitem__(fields, key)


def _as_records(value: Any) -> Any:
    if type(value) is dict:
        return Record(value)
    if type(value) is list and value and type(value[0]) is dict:
        return list(map(Record, value))
    return value


def plain(value: Any) -> Any:
    """Return the value as the command's JSON has it: in plain containers, and naming flags."""
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    return str(Message(value)) if isinstance(value, Message) else value
