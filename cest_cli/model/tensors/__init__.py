"""T x^(k-1) and the quotient T x^k / B x^k, without forming the tensor.

Vectors come as n × lanes arrays, one column for each independent run. Weights are in units of the
whole hypergraph's mean weight, so w̄ = 1 in every formula here.
"""
