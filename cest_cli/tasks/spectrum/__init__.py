"""The whole spectrum of a small hypergraph or tensor. `run` is the way in.

    h_spectrum    the `polynomial` from the blocks of `macaulay`, and its real `roots`. Each of
                  those gets one of the `vectors`, or an `exclusion` that proves it has none.
                  Roots that lie close together need `refining`.
    z_spectrum    all complex solutions by `homotopy`, or else the real `vectors` that are found

Both work on the `forms` (T x^(k-1))_i, within the `limits`.
"""
