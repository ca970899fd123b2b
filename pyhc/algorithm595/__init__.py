"""Martello's Algorithm 595: what its two writings, `pyhc.python` and `pyhc.fortran`, share."""
