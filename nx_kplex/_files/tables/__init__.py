"""Deciding how a table is read: its delimiter, header and columns, and what is ambiguous."""
