"""Half-BPS series, Jacobi forms and Siegel forms. Nothing here knows of walls."""
