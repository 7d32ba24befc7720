"""The local maxima of sampled curves."""

import numpy as np

from batten.model.arrays import Floats, Integers


def is_peak(values: Floats) -> np.ndarray:
    """Along the last axis. Either end may be one, and of a level run the first is."""
    beyond = np.full((*values.shape[:-1], 1), -np.inf)
    padded = np.concatenate([beyond, values, beyond], axis=-1)
    return np.asarray((values > padded[..., :-2]) & (values >= padded[..., 2:]))


def peaks_of(curve: Floats) -> Integers:
    """Their indices, from the highest."""
    found = np.flatnonzero(is_peak(curve))
    return np.asarray(found[np.argsort(-curve[found], kind="stable")])


def top_of(values: Floats) -> Floats:
    """The greatest along the last axis, from a parabola through the three highest samples."""
    flat, count = values.ravel(), values.shape[-1]
    best = flat.reshape(values.shape).argmax(axis=-1)
    at = np.arange(0, len(flat), count).reshape(best.shape) + best
    inside = (best > 0) & (best < count - 1)
    left, top, right = flat[at - inside], flat[at], flat[at + inside]
    bend = 2 * top - left - right
    return np.asarray(top + (right - left) ** 2 / (8 * np.maximum(bend, 1e-30)))


def prominent(curve: Floats, share: float) -> Integers:
    """The peaks, from the highest, that stand this share of their size above the lowest point
    between them and any higher one."""
    kept = list[int]()
    for peak in peaks_of(curve).tolist():
        dips = (curve[min(peak, other) : max(peak, other)].min() for other in kept)
        if curve[peak] - max(dips, default=-np.inf) > share * abs(curve[peak]):
            kept.append(peak)
    return np.array(kept)
