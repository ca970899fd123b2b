"""What a table of arcs needs: its separator, header and columns."""
