"""Where results are kept: one interface for a local folder and for an object store."""
