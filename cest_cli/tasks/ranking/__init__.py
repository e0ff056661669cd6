"""Centralities of vertices and edges, and the ranks that they give."""
