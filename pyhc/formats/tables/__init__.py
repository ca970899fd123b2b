"""From a table to its cells, the roles of its columns, and the doubts that it may raise."""
