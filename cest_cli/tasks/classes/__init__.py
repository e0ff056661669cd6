"""Every member of a class of uniform hypergraphs, once for each isomorphism type.

The method is McKay's canonical augmentation (Isomorph-free exhaustive generation, 1998), one edge
at a time. `augmentation.children` is its step, and `enumeration` shares the tree among the cores.
"""
