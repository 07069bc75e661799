"""Long work: counting it, showing its progress, and sharing it between workers."""
