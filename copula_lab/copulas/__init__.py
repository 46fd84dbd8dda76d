"""Copulas: a file for each group of families."""
