"""
Pages, lines and labels measured in inches. Nothing here knows of dyons.

Sage's graphics cannot tell how much room a label takes, so they cannot keep labels apart.
"""
