"""The two ways in which a certificate can fail."""


class Malformed(Exception):
    """The file breaks the format's rules, or asks for absurd sizes."""


class Refuted(Exception):
    """The certificate does not prove what it says."""


def require(condition: object, failure: str) -> None:
    if not condition:
        raise Refuted(failure)
