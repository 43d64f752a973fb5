"""Graphs as arrays."""
