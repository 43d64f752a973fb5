"""The maximum independent set: its reduction rules, and the branching that follows them."""
