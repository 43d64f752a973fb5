"""What the searches for an optimum share: a protocol, heuristics, time limits and checkpoints."""
