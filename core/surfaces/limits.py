"""Sizes past which a job is refused at once, rather than left to fill the memory."""

from ..errors import CurveError

MOST_FACES = 2_000_000
TOO_FINE = "Ask for a coarser accuracy: a larger distance"

# Twice as many a side take 2 GB to mesh adaptively.
MOST_GRID_POINTS = 513**2

# Blender joins the rows of a NURBS surface in a time that grows with their square.
MOST_NATIVE_POINTS = 100_000


def require_few_faces(count: float, way_out: str) -> None:
    """Refuse a mesh that is known, or foreseen, to have too many faces."""
    if count > MOST_FACES:
        raise CurveError(f"the mesh would pass the limit of {MOST_FACES:,} faces. {way_out}")


def require_few_points(count: int, limit: int, way_out: str) -> None:
    """Refuse a grid of too many points."""
    if count > limit:
        raise CurveError(f"a grid of {count:,} points passes the limit of {limit:,}. {way_out}")
