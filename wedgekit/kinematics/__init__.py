"""Which modes of failure the orientations allow."""
