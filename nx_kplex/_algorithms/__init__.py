"""Where `Estimate` was defined up to release 0.2. Only here so that its pickles still load."""
