"""Fitting a History to counts, and forecasting from it."""
