"""Positive fixed points, on which the bounds of Collatz and Wielandt and of Hölder rest."""
