"""From a source to clean lines and fields."""
