"""Sage outside the main thread: loading it there, and the processes that compute for it."""
