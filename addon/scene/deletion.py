"""Telling whether the user has deleted an object that our settings point at."""

from bpy.types import Object


def is_deleted(obj: Object | None) -> bool:
    """While anything points at an object, deleting it only takes it out of its collections."""
    return obj is None or not (obj.visible_get() or obj.users_collection)
