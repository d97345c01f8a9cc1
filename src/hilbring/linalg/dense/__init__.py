"""Matrices that have filled in: FLINT does the arithmetic, in calls short enough for Ctrl-C."""
