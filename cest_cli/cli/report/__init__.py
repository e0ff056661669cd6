"""Results as text, JSON and pictures, and progress while they are computed."""
