"""The curve maths. Needs numpy alone.

The names listed here are public, and stay as they are in later releases. The modules behind them
are not.
"""

from .analysis.classify import Classification, Kind, classify, inflections
from .bezier.bounds import bounds
from .bezier.evaluate import evaluate
from .bezier.intersect import intersections
from .bezier.length import length
from .bezier.nearest import nearest
from .bezier.split import split
from .errors import CurveError
from .splines.nurbs import Nurbs

__all__ = [
    "Classification",
    "CurveError",
    "Kind",
    "Nurbs",
    "bounds",
    "classify",
    "evaluate",
    "inflections",
    "intersections",
    "length",
    "nearest",
    "split",
]
