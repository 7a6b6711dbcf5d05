"""Random numbers inside kernels."""

import numpy as np

from .jit import inlined


def new_state(seed: int | None) -> np.ndarray:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64)


@inlined
def uniform(state: np.ndarray) -> float:
    """The SplitMix64 generator. NumPy's own do not promise the same stream in every version."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return ((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53
