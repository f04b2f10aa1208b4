"""What a user may say about a file where the file itself does not."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ImportOptions:
    """None leaves the matter to the file, or to the custom of its format."""

    axes: str | None = None  # a key of AXES, for waypoints and OBJ
    unit: str | None = None  # a key of METRES, for waypoints and OBJ
    encoding: str | None = None
    decimal: str | None = None  # "point" or "comma"
    columns: str | None = None  # such as "time,x,y,z"; it replaces the header
    accuracy: float | None = None  # a distance in metres, for curves that are no cubics
