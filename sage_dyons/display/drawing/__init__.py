"""Pages, lines and labels measured in inches. Nothing here knows of dyons."""
