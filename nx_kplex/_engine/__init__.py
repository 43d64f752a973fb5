"""Runs planned searches."""
