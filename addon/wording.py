"""Small pieces of phrasing that reports, panels and commands share."""


def count(number: int, noun: str, plural: str | None = None) -> str:
    """A number with its noun.

    >>> count(1, "loop"), count(1200, "loop"), count(2, "mesh", "meshes")
    ('1 loop', '1,200 loops', '2 meshes')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
