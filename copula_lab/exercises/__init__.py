"""Answer checks for the course's exercises: a module for each chapter."""

from .checker import Feedback, check

__all__ = ["Feedback", "check"]
