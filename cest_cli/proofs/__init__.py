"""Bounds that no vector can pass, exact values, and the certificates that show both."""
