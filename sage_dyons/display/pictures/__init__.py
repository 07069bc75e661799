"""The pictures, with a file or a folder for each, and what they have in common."""
