"""Qi's analytic connectivity: the least L x^k over x ≥ 0 with Σ x_i^k = 1 and some x_j = 0.

For one *held* vertex j it is a Perron problem on what is left without the edges at j. Every y > 0
bounds that below by min_i (d_i − (A y^(k-1))_i / y_i^(k-1)), with y_j = 0 in the product. So
`search` solves a few of the j, and for the others `held` only finds a y whose bound reaches the
best value. `true_value` narrows those that stay close to it, and `certificate` writes a y for each.
"""
