"""The search that `auto` falls back on where no theorem gives the vector.

Every problem here is a maximum: of f itself, or of −f. From the top down:

    generations   the main loop, which ends when `schedule` has seen enough
    planning      which attempts a generation makes, given the `elite` so far
    running       one attempt: candidates from the module of its strategy, and then CEST
    strategies    `spread`, `local`, `dense_groups` and `guesses`, by where good vectors live
    tactics       annealing, decoding, disturbing and polishing, each within a budget
    chains        sixteen chains or more on one `region`, in the lanes of the `kernels`

Effort is counted as *work* and not in seconds, so that a seed fixes the result. Its unit is about
a nanosecond of one core.
"""
