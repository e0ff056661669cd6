"""The inner loops of the search. Each runs compiled, or in NumPy where nothing is compiled."""
