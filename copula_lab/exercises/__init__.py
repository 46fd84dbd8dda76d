"""Answer checks for the course's exercises: a module for each chapter."""

from .checker import Feedback, check
from .folding import folded

__all__ = ["Feedback", "check", "folded"]
