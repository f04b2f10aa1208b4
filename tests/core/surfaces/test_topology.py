from itertools import product

import numpy as np
import pytest

from curvewright.core.errors import CurveError
from curvewright.core.surfaces.topology import quad_grid


def quads_of(numbers, closed=(False, False)):
    numbers = np.pad(numbers, [(0, int(closed[0])), (0, int(closed[1]))], "wrap")
    corners = numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]
    return np.stack(corners, axis=-1).reshape(-1, 4)


def grid_of(quads, vertex_count=None):
    quads = np.asarray(quads)
    return quad_grid(np.full(len(quads), 4), quads.ravel(), vertex_count or quads.max() + 1)


def loops(quads):
    """Faces as cycles, whichever corner each starts at."""
    return {tuple(np.roll(quad, -quad.argmin())) for quad in quads}


@pytest.mark.parametrize("closed", list(product([False, True], repeat=2)))
@pytest.mark.parametrize("shape", [(3, 3), (4, 7)])
def test_a_shuffled_grid_is_found_with_its_faces_and_their_side(rng, closed, shape):
    for _ in range(10):
        quads = rng.permutation(quads_of(rng.permutation(np.prod(shape)).reshape(shape), closed))
        quads = np.array([np.roll(quad, rng.integers(4)) for quad in quads])
        found = grid_of(quads)
        assert loops(quads_of(found.vertices, found.closed)) == loops(quads)


def test_flipped_faces_do_not_spoil_a_grid(rng):
    quads = quads_of(np.arange(30).reshape(5, 6))
    flipped = np.where(rng.random((len(quads), 1)) < 0.5, quads[:, ::-1], quads)
    found = quads_of(grid_of(flipped).vertices)
    assert set(map(frozenset, found)) == set(map(frozenset, quads))


SHEET = quads_of(np.arange(16).reshape(4, 4))
CUBE = [[0, 1, 3, 2], [2, 3, 7, 6], [6, 7, 5, 4], [4, 5, 1, 0], [2, 6, 4, 0], [7, 3, 1, 5]]


@pytest.mark.parametrize(
    ("quads", "vertex_count", "cause"),
    [
        (CUBE, None, "3 faces meet at vertex 0"),
        (np.delete(SHEET, 4, axis=0), None, "3 faces meet at vertex 5 on the border"),
        (SHEET, 17, "0 faces meet at vertex 16"),
        (np.vstack([SHEET, SHEET + 16]), None, "several pieces"),
        ([[0, 1, 2, 3], [0, 1, 4, 5], [0, 1, 6, 7]], None, "more than two faces"),
        ([[0, 2, 3, 1], [2, 4, 5, 3], [4, 1, 0, 5]], None, "twist"),
        ([[0, 1, 2, 3], [2, 4, 5, 6]], None, "several pieces"),
    ],
)
def test_what_is_no_grid_is_refused_with_the_cause(quads, vertex_count, cause):
    with pytest.raises(CurveError, match=cause):
        grid_of(quads, vertex_count)


def test_random_quads_end_in_a_grid_or_a_refusal(rng):
    for _ in range(500):
        quads = np.array([rng.permutation(8)[:4] for _ in range(rng.integers(1, 6))])
        quads = np.unique(quads, return_inverse=True)[1].reshape(-1, 4)
        try:
            found = grid_of(quads)
        except CurveError:
            continue
        made = quads_of(found.vertices, found.closed)
        assert set(map(frozenset, made)) == set(map(frozenset, quads))
