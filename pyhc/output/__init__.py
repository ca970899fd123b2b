"""What leaves the package as a file."""
