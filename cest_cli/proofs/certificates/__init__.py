"""The file that lets anyone check a bound. `docs/certificates.md` describes it."""
