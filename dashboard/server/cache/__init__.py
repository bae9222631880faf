"""Results computed once and shared by all workers."""
