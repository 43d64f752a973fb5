"""The searches, compiled once per instruction set and bitset width."""
