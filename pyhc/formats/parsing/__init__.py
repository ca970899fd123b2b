"""What the formats' parsers share: their result, their faults, and the numbering of labels."""
