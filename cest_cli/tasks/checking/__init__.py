"""Putting a certificate before the checker, with what the user says that it must be about."""
