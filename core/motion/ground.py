"""Terrain as a solid: all that lies below it."""

import numpy as np

from ..arrays import Floats, Ints


def with_curtains(vertices: Floats, triangles: Ints, bottom: float) -> tuple[Floats, Ints]:
    """The terrain with a curtain hung from each edge of its outline, down to the height `bottom`.

    No path can then get under the terrain without crossing a face, not even from the side, so a
    proof of distance is also a proof of staying above. Seen from above with all triangles wound
    alike, an inner edge is run both ways and cancels; what remains is the outline.
    """
    a, b, c = vertices[triangles.T, :2]
    winding = np.sign((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0])
    first, second = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    count = len(vertices)
    keys = np.minimum(first, second) * count + np.maximum(first, second)
    edges, edge = np.unique(keys, return_inverse=True)
    balance = np.bincount(edge, np.repeat(winding, 3) * np.sign(second - first))
    outline = np.stack(np.divmod(edges[balance != 0], count))

    hung, lower = np.unique(outline.ravel(), return_inverse=True)
    hem = vertices[hung]
    hem[:, 2] = np.minimum(hem[:, 2], bottom)
    (p, q), (below_p, below_q) = outline, lower.reshape(2, -1) + count
    curtains = np.column_stack([p, q, below_q, p, below_q, below_p]).reshape(-1, 3)
    return np.vstack([vertices, hem]), np.vstack([triangles, curtains])
