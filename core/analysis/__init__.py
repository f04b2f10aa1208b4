"""What a curve really does: kinds of segment, inflections, continuity and faults."""
