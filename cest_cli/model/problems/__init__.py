"""Which eigenvalue is wanted: a tensor, a norm and an end.

Each of the three is a string, which is its name in the JSON, with properties. Code asks about the
properties and never about the name, so no theorem can apply where its conditions fail.
"""
