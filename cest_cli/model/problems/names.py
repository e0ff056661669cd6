"""What the options call each part. `cest --help` imports this, so it stays free of NumPy."""

TENSOR_NAMES = ("adjacency", "laplacian", "signless")
LETTERS = {"A": "adjacency", "L": "laplacian", "Q": "signless"}
NORM_NAMES = ("H", "Z")
END_NAMES = ("max", "min")
